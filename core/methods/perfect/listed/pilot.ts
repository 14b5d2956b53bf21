/**
 * Trial runs of a coupling, on draws that no sample uses. They go forward, since forward and backward
 * coupling times have the same law, and they count state updates, so that a seed fixes what they find.
 */
import type { Limits } from '../../../limits';
import { deriveKey, type Key } from '../../../random/key';
import type { Work } from '../../../work';
import type { Coupling } from './couplings';
import { searchPairs, type Verdict } from './pairs';
import { STEP_OVERHEAD, Trajectories } from './trajectories';

/** A sample starts this many mean coupling times back, from where about one in six must go further. */
const HORIZON_IN_MEANS = 1.5;
const PAIR_MOVES = 2e6;
const BRISK_PER_STATE = 100;
const MOST_RUNS = 64;
/** Operations that are too few to be worth saving. */
const NEGLIGIBLE = 1e6;

/** What a run that ends at a good pace needs at most: on a random chain, about 2 n log n updates. */
export function briskRun(size: number): number {
  return 2e5 + BRISK_PER_STATE * size;
}

/**
 * A pilot may use only a share of the limit on a sample. A run that is accepted is then most unlikely to
 * reach the limit, so refusing those that do leaves no bias worth the name in those that do not.
 */
export function longestPilot(limits: Limits): number {
  return Math.ceil(limits.couplingWork / 16);
}

export class Pilot {
  /** The runs that ended. */
  runs = 0;
  private steps = 0;
  private updates = 0;
  private readonly trajectories: Trajectories;
  private readonly generator: number;
  private verdict?: Verdict;

  /** With `levels`, a run ends once all trajectories have the same level. */
  constructor(
    readonly coupling: Coupling,
    key: Key,
    private readonly work: Work,
    readonly levels?: Float64Array,
  ) {
    this.trajectories = new Trajectories(coupling);
    const generator = this.trajectories.allocateGenerator();
    generator.set(deriveKey(key, 'pilot', coupling.rule, coupling.variant ?? ''));
    this.generator = generator.byteOffset;
  }

  /** One more run; false if it does not end within `budget` updates. */
  run(budget: number): boolean {
    const { trajectories, levels } = this;
    this.start();
    let ended = !levels && trajectories.runUntilMet(this.generator, budget);
    while (levels && !(ended = trajectories.agreeOn(levels)) && trajectories.work < budget)
      trajectories.run(this.generator, Math.max(1, trajectories.time));
    if (trajectories.count === 1) this.verdict = { coalesces: true };
    this.steps += trajectories.time;
    this.updates += trajectories.work;
    if (ended) this.runs++;
    return ended;
  }

  /** A long run may have ended by luck, so it takes a few more to show that samples stay clear of the limit. */
  isSafelyQuick(): boolean {
    const most = longestPilot(this.work.limits);
    const isLong = this.meanUpdates > Math.max(most / 100, BRISK_PER_STATE * this.coupling.table.size);
    while (isLong && this.runs < 4) if (!this.run(most)) return false;
    return !isLong || this.meanUpdates < most;
  }

  /** After a run that ended, makes more: about `runs` in all, or fewer if it proves costlier than `ceiling`. */
  refine(budget: number, runs = 1, ceiling = Infinity): void {
    const wanted = Math.min(MOST_RUNS, Math.max(runs, NEGLIGIBLE / this.forwardCost));
    for (let run = 1; run < wanted && (run < 4 || this.backwardCost < ceiling); run++)
      this.run(Math.min(budget, briskRun(0) + 20 * this.meanUpdates));
  }

  /** Whether the rule coalesces: by construction, by a run that ended, or by a search of pairs. */
  decide(pairMoves = PAIR_MOVES): Verdict {
    if (this.coupling.guaranteed) return { coalesces: true };
    if (this.verdict) return this.verdict;
    const { trajectories } = this;
    this.start();
    trajectories.runUntilMet(this.generator, briskRun(this.coupling.table.size));
    trajectories.merge();
    const survivors = trajectories.states.slice(0, trajectories.count);
    return (this.verdict = searchPairs(this.coupling.table, survivors, pairMoves, this.work));
  }

  /** The steps of runs that were given up count too, as is right for times with an exponential tail. */
  get meanTime(): number {
    return this.steps / this.runs;
  }

  get meanUpdates(): number {
    return this.updates / this.runs;
  }

  get horizon(): number {
    return Math.max(1, Math.ceil(HORIZON_IN_MEANS * this.meanTime));
  }

  /** The operations in one run forward. */
  get forwardCost(): number {
    return this.meanUpdates * updateCost(this.coupling);
  }

  /** The operations in one sample, by doubling the horizon. */
  get backwardCost(): number {
    const afterMeeting = (this.horizon - this.meanTime) * (1 + STEP_OVERHEAD);
    return 1.4 * (this.forwardCost + afterMeeting * updateCost(this.coupling));
  }

  private start(): void {
    this.trajectories.watch(() => {
      this.work.checkpoint(`Trying the ${this.coupling.rule} rule`);
      return false;
    });
    this.trajectories.start();
  }
}

/** The cost of one state update, in operations. */
export function updateCost({ table, steps }: Coupling): number {
  const entries = steps.rowStart[steps.size];
  // Tables that outgrow the processor's caches are several times slower to read.
  const memory = entries > 2e5 ? 3 : 1;
  if (table.layout === 'strips')
    return memory * (table.guide ? 1 : 0.6 + 0.4 * Math.log2(entries / steps.size));
  if (table.layout === 'maps') return memory * 0.5;
  return memory * (table.independent ? 1.5 : table.rowStart ? 1 : 0.5);
}
