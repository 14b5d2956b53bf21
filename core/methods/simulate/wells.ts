/** Looks for a well that the runs would never find, in a model whose states are not listed. */
import { Refusal } from '../../diagnostics';
import type { Span } from '../../statistics/bounds';
import { shorten } from '../../text';
import type { TaskControl } from '../method';
import { DIRECTIONS } from '../paths/displace';
import type { Job } from './job';
import { runKey } from './run-key';
import type { Walker } from './walkers/walker';

/** Where a displaced path still was after `steps`, with `observable` far from its usual values all along. */
export interface Well {
  observable: number;
  value: number;
  state: string;
  steps: number;
}

const MOST_SLICES = 10;
const LOOKS = 64;

/** `usual` holds, by observable, the values that it has most of the time. */
export function findWell(
  job: Job,
  walker: Walker,
  usual: Map<number, Span>,
  control: TaskControl,
): Well | undefined {
  const [lane] = walker.lanes;
  if (!lane.displace || usual.size === 0) return undefined;
  const patience = Math.min(job.layout.stepsPerRun, MOST_SLICES * walker.stepsPerSlice);
  const stride = Math.ceil(patience / LOOKS);
  try {
    for (const direction of DIRECTIONS) {
      lane.start(runKey(job.key, 0));
      if (!lane.displace(direction, patience)) continue;
      let astray = [...usual];
      for (let look = 1; look <= LOOKS && astray.length > 0; look++) {
        if (control.shouldStop(1)) return undefined;
        // The stride varies, so as not to fall in step with a period.
        const steps = stride + (look % 7);
        walker.advance(1, { steps: lane.steps + steps, time: Infinity, counted: false }, steps);
        const values = lane.values();
        astray = astray.filter(([i, { low, high }]) => values[i] < low || values[i] > high);
      }
      if (astray.length === 0) continue;
      const [[observable]] = astray;
      return {
        observable,
        value: lane.values()[observable],
        state: shorten(lane.stateName()),
        steps: lane.steps,
      };
    }
  } catch (thrown) {
    // A fault out there is for a real run to report.
    if (!(thrown instanceof Refusal)) throw thrown;
  }
  return undefined;
}
