import { csvField, csvLine } from '../../report/csv';
import type { Work } from '../../work';
import type { Output } from '../method';
import type { Job } from './job';
import { goalAt } from './layout';
import { runKey } from './run-key';
import type { Walker } from './walkers/walker';

const BUFFER_CHARACTERS = 2 ** 16;
const REMEMBERED_STATES = 2 ** 16;

/** Writes runs as CSV by walking them again from their keys, so no path is ever held in memory. */
export class TraceWriter {
  private readonly rewards: number;
  /** The end of the line of each state met, as far as they are remembered. */
  private readonly lineEnds = new Map<number, string>();

  constructor(
    private readonly job: Job,
    private readonly walker: Walker,
    private readonly output: Output,
    private readonly work: Work,
  ) {
    const names = job.observables.filter(({ isReward }) => isReward).map(({ name }) => name);
    this.rewards = names.length;
    const own = [...(job.layout.runs > 1 ? ['run'] : []), job.isDiscrete ? 'step' : 'time', 'state'];
    output.write(csvLine([...own, ...names.map((name) => (own.includes(name) ? `reward ${name}` : name))]));
  }

  /** A row for the initial state, one after each step, and one that closes a stay which `--time` cuts short. */
  write(firstRun: number, count: number): void {
    const { job, walker } = this;
    const [lane] = walker.lanes;
    const goal = goalAt(job.layout, job.layout.length, false);
    let text = '';
    for (let run = firstRun; run < firstRun + count; run++) {
      const prefix = job.layout.runs > 1 ? `${run + 1},` : '';
      lane.start(runKey(job.key, run));
      for (let steps = -1, time = -1; lane.steps > steps || lane.time > time; walker.advance(1, goal, 1)) {
        ({ steps, time } = lane);
        text += prefix + lane.time + this.lineEnd();
        if (text.length < BUFFER_CHARACTERS) continue;
        this.output.write(text);
        text = '';
        this.work.checkpoint('Writing the trace');
      }
    }
    this.output.write(text);
  }

  private lineEnd(): string {
    const [lane] = this.walker.lanes;
    const state = lane.state();
    let line = state === undefined ? undefined : this.lineEnds.get(state);
    if (line !== undefined) return line;
    line = `,${[csvField(lane.stateName()), ...lane.values().subarray(0, this.rewards)].join(',')}\n`;
    if (state !== undefined && this.lineEnds.size < REMEMBERED_STATES) this.lineEnds.set(state, line);
    return line;
  }
}
