/** Coupling from the past (Propp and Wilson, 1996) on a listed chain. */
import { limitReached, type Limits } from '../../../limits';
import { deriveKey, type Key } from '../../../random/key';
import { Stream } from '../../../random/stream';
import type { Draw, Interrupt, Sampler } from '../family';
import { Cycles } from './cycles';
import { fitsWhole, recordSample, type SampleRecord } from './diagram';
import { Past } from './past';
import { nextOnPath, PATH_MOVE, type PathTable } from './path';
import { type CompiledRule, Trajectories } from './trajectories';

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

/** Cycles this short are counted in bulk, and are far from any limit. */
const FREQUENT_REGENERATION = 1 / 64;

export class ListedSampler implements Sampler<SampleRecord> {
  readonly sampleMany: Sampler<SampleRecord>['sampleMany'];
  private readonly trajectories: Trajectories;
  private readonly past: Past;
  private readonly cycles?: Cycles;
  private pathRandom = new Stream(new Uint32Array(8));
  private interrupt: Interrupt = () => false;

  constructor(private readonly setup: ListedSetup) {
    this.trajectories = new Trajectories(setup);
    this.past = new Past(this.trajectories);
    if (!setup.regenerates) return;
    const { table, path } = setup;
    const cycles = (this.cycles = new Cycles(table.heap, this.trajectories, this.past));
    if (!path && table.layout === 'strips' && table.regeneration > FREQUENT_REGENERATION)
      this.sampleMany = (count, draw, found) => this.countCycles(cycles, count, draw, found);
  }

  begin(key: Key): void {
    this.past.fresh.set(key);
    this.cycles?.restart();
    if (this.setup.path) this.pathRandom = new Stream(deriveKey(key, 'path'));
  }

  sample(draw: Draw, interrupt: Interrupt, isTraced = false): boolean {
    const { trajectories, cycles } = this;
    this.interrupt = interrupt;
    trajectories.watch(this.shouldStop);
    this.past.clear();
    if (cycles) {
      if (!cycles.next(isTraced)) return false;
      trajectories.states[0] = cycles.state;
      draw.time = cycles.steps;
    } else if (!this.byDoubling(draw, isTraced)) return false;
    return this.fill(draw, this.setup.original[trajectories.states[0]]);
  }

  trace(draw: Draw, interrupt: Interrupt): SampleRecord | undefined {
    if (!this.sample(draw, interrupt, true)) return undefined;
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

  private countCycles(cycles: Cycles, count: number, draw: Draw, found: (copies: number) => void): number[] {
    const { original } = this.setup;
    const byState = new Float64Array(original.length);
    const bySteps: number[] = [];
    this.trajectories.watch(() => false);
    cycles.addUp(count, byState, bySteps);
    for (let state = 0; state < byState.length; state++)
      if (byState[state] > 0 && this.fill(draw, original[state])) found(byState[state]);
    return bySteps;
  }

  private byDoubling(draw: Draw, isTraced: boolean): boolean {
    const { trajectories, past } = this;
    const { table, levels, horizon } = this.setup;
    // Any first horizon gives an exact sample, and a picture teaches most if it starts from 1.
    const firstHorizon = isTraced && fitsWhole(table.size, horizon) ? 1 : horizon;
    if (levels) {
      const hasEnded = past.extendUntilAgreed(levels, firstHorizon);
      draw.time = past.horizon;
      return hasEnded;
    }
    if (!past.extend(firstHorizon)) return false;
    let haveMet = trajectories.count === 1;
    // The first attempt, run on past time 0 if need be, gives a coupling time at little cost.
    if (!trajectories.runUntilMet(past.freshAddress)) return false;
    draw.time = trajectories.time;
    for (; !haveMet; haveMet = trajectories.count === 1) if (!past.extend(past.horizon)) return false;
    return true;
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
