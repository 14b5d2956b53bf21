/** Coupling from the past (Propp and Wilson, 1996) on a listed chain. */
import { limitReached, type Limits } from '../../../limits';
import { deriveKey, type Key } from '../../../random/key';
import { Stream } from '../../../random/stream';
import type { Draw, Interrupt, Sampler } from '../family';
import { fitsWhole, recordSample, type SampleRecord } from './diagram';
import { Past } from './past';
import { nextOnPath, PATH_MOVE, type PathTable } from './path';
import { CHUNK, type CompiledRule, Trajectories } from './trajectories';

export interface ListedSetup extends CompiledRule {
  family: 'listed';
  /** The model's number for each of the rule's states. */
  original: Uint32Array;
  /** How far back a sample starts. */
  horizon: number;
  /** Start from the last draw that sends all states to one, in place of doubling the horizon. */
  regenerates: boolean;
  /** Under `--stop-on`: the values on which the trajectories must agree. */
  levels?: Float64Array;
  rewards: Float64Array[];
  length: number;
  path?: PathTable;
  limits: Limits;
}

export class ListedSampler implements Sampler<SampleRecord> {
  private readonly trajectories: Trajectories;
  private readonly past: Past;
  private pathRandom = new Stream(new Uint32Array(8));
  private isAtRegeneration = false;
  private interrupt: Interrupt = () => false;

  constructor(private readonly setup: ListedSetup) {
    this.trajectories = new Trajectories(setup);
    this.past = new Past(this.trajectories);
  }

  begin(key: Key): void {
    this.past.fresh.set(key);
    this.isAtRegeneration = false;
    if (this.setup.path) this.pathRandom = new Stream(deriveKey(key, 'path'));
  }

  sample(draw: Draw, interrupt: Interrupt, horizon = this.setup.horizon): boolean {
    this.interrupt = interrupt;
    this.trajectories.watch(this.shouldStop);
    this.past.clear();
    const ended = this.setup.regenerates ? this.fromRegeneration(draw) : this.byDoubling(draw, horizon);
    return ended && this.fill(draw, this.setup.original[this.trajectories.states[0]]);
  }

  trace(draw: Draw, interrupt: Interrupt): SampleRecord | undefined {
    const { table, horizon } = this.setup;
    // Any first horizon gives an exact sample, and a picture teaches most if it starts from 1.
    if (!this.sample(draw, interrupt, fitsWhole(table.size, horizon) ? 1 : horizon)) return undefined;
    this.trajectories.watch(interrupt);
    return recordSample(this.setup, this.trajectories, this.past);
  }

  private readonly shouldStop = (work: number): boolean => {
    if (work <= this.setup.limits.couplingWork) return this.interrupt();
    const what =
      'A sample took too long, and leaving it out would bias the others. ' +
      'Try another --coupling, or use solve or regenerative';
    throw limitReached('couplingWork', this.setup.limits, what);
  };

  private byDoubling(draw: Draw, firstHorizon: number): boolean {
    const { trajectories, past } = this;
    const { levels } = this.setup;
    for (let steps = firstHorizon; ; steps = past.horizon) {
      trajectories.start();
      past.open();
      if (!trajectories.run(past.freshAddress, steps)) return false;
      past.close(steps);
      for (let later = past.count - 2; later >= 0; later--)
        if (!trajectories.run(past.replay(later), past.lengths[later])) return false;
      const hasEnded = levels ? trajectories.agreeOn(levels) : trajectories.count === 1;
      if (levels) draw.time = past.horizon;
      else if (past.count === 1) {
        // The first attempt, run on past time 0 if need be, gives a coupling time at little cost.
        if (!trajectories.runUntilMet(past.freshAddress)) return false;
        draw.time = trajectories.time;
      }
      if (hasEnded) return true;
    }
  }

  /** The draws from one regeneration up to the next have the law of those since the last before time 0. */
  private fromRegeneration(draw: Draw): boolean {
    const { trajectories, past } = this;
    this.isAtRegeneration ||= this.seekRegeneration(0) !== undefined;
    past.open();
    const steps = this.isAtRegeneration ? this.seekRegeneration(1) : undefined;
    if (steps === undefined) return false;
    past.close(steps);
    draw.time = steps;
    trajectories.count = 1;
    return trajectories.run(past.replay(0), steps);
  }

  private seekRegeneration(skip: number): number | undefined {
    const { trajectories, past } = this;
    for (let steps = 0; !trajectories.isStopped(); skip = 0) {
      const skipped = trajectories.kernel.seekRegeneration(past.freshAddress, skip, CHUNK);
      steps += skipped;
      trajectories.work += skipped;
      if (skipped < CHUNK) return steps;
    }
    return undefined;
  }

  private readonly chargeMove = (): boolean => {
    this.trajectories.work += PATH_MOVE;
    return this.trajectories.isStopped();
  };

  private fill({ cells, rewards }: Draw, first: number): boolean {
    const { path, length, rewards: values } = this.setup;
    if (cells.length > 0) cells[0] = first;
    for (let i = 0; i < values.length; i++) rewards[i] = values[i][first];
    if (!path) return true;
    for (let position = 1; position < length; position++) {
      const state = nextOnPath(path, cells[position - 1], this.pathRandom, this.chargeMove);
      if (state === undefined) return false;
      cells[position] = state;
      for (let i = 0; i < values.length; i++) rewards[i] += (values[i][state] - rewards[i]) / (position + 1);
    }
    return true;
  }
}
