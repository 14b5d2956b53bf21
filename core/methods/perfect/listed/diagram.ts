/** Replays a sample's draws, to show what every trajectory did. */
import { Stream } from '../../../random/stream';
import type { DrawnMap, SummaryDiagram } from '../../../report/perfect';
import { forPicture } from '../../../report/pictures';
import type { Past } from './past';
import type { CompiledRule, Trajectories } from './trajectories';

type Summary = Pick<SummaryDiagram, 'times' | 'survivors' | 'trajectories'>;

/** A coupling diagram with its states still as numbers. */
export type SampleRecord = { attempts: number[]; state: number } & ({ steps: DrawnMap[] } | Summary);

const MOST_LANES = 32;
const MOST_STEPS = 256;
const MOST_ARROWS = 4096;
const SUMMARY_TIMES = 80;
const SUMMARY_LANES = 24;

export function fitsWhole(size: number, steps: number): boolean {
  return size <= MOST_LANES && steps <= MOST_STEPS && size * steps <= MOST_ARROWS;
}

/** Undefined if interrupted. */
export function recordSample(
  rule: CompiledRule,
  trajectories: Trajectories,
  past: Past,
): SampleRecord | undefined {
  let horizon = 0;
  const attempts = past.lengths.slice(0, past.count).map((steps) => (horizon += steps));
  const state = trajectories.states[0];
  if (!fitsWhole(rule.table.size, horizon)) {
    const summary = summarise(rule, trajectories, past);
    return summary && { attempts, state, ...summary };
  }
  const steps = [];
  for (let stretch = past.count - 1; stretch >= 0; stretch--) {
    past.replay(stretch);
    for (let step = 0; step < past.lengths[stretch]; step++)
      steps.push(drawWholeMap(rule, trajectories, past.replaying));
  }
  return { attempts, state, steps };
}

/** Takes one draw from the generator, and shows where it sends every state. */
export function drawWholeMap(
  { table }: CompiledRule,
  { kernel, states }: Trajectories,
  generator: Uint32Array,
): DrawnMap {
  const u = new Stream(generator).uniform();
  kernel.spread(states.byteOffset, table.size);
  kernel.move(generator.byteOffset, states.byteOffset, table.size, 1);
  return {
    ...(!(table.layout === 'slots' && table.independent) && { u: forPicture(u) }),
    image: [...states],
  };
}

function summarise(rule: CompiledRule, trajectories: Trajectories, past: Past): Summary | undefined {
  const { size } = rule.table;
  const { kernel, states } = trajectories;
  const laneCount = Math.min(size, SUMMARY_LANES);
  let lanes = Array.from({ length: laneCount }, (_, i) =>
    Math.round((i * (size - 1)) / (laneCount - 1 || 1)),
  );
  const summary: Summary = { times: [], survivors: [], trajectories: lanes.map(() => []) };
  let elapsed = 0;
  const record = (): void => {
    trajectories.merge();
    const enclosed = states[trajectories.count - 1] - states[0] + 1;
    summary.times.push(elapsed - past.horizon);
    summary.survivors.push(rule.monotone ? enclosed : trajectories.count);
    lanes.forEach((state, lane) => summary.trajectories[lane].push(state));
  };

  trajectories.start();
  record();
  const marks = summaryTimes(past.horizon);
  const saved = new Uint32Array(8);
  for (let stretch = past.count - 1; stretch >= 0; stretch--) {
    const generator = past.replay(stretch);
    for (const end = elapsed + past.lengths[stretch]; elapsed < end;) {
      const next = Math.min(end, elapsed + 2 ** 16, marks.find((mark) => mark > elapsed) ?? end);
      saved.set(past.replaying);
      const moved = new Map<number, number>();
      for (const state of new Set(lanes)) {
        moved.set(state, kernel.walk(generator, state, next - elapsed));
        past.replaying.set(saved);
      }
      lanes = lanes.map((state) => moved.get(state) ?? state);
      if (!trajectories.run(generator, next - elapsed)) return undefined;
      elapsed = next;
      if (marks.includes(elapsed)) record();
    }
  }
  return summary;
}

/** Evenly spaced, and also geometrically, for the first steps where most trajectories merge. */
function summaryTimes(horizon: number): number[] {
  const shares = Array.from({ length: SUMMARY_TIMES }, (_, i) => (i + 1) / SUMMARY_TIMES);
  const times = shares.flatMap((share) => [horizon * share, horizon ** share].map(Math.round));
  return [...new Set(times)].sort((a, b) => a - b);
}
