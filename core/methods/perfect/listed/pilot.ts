/**
 * Trial runs of a coupling, on draws that no sample uses. They count state updates, so that a seed fixes
 * what they find.
 */
import type { Limits } from '../../../limits';
import { deriveKey, type Key } from '../../../random/key';
import type { Work } from '../../../work';
import type { Coupling } from './couplings';
import { Past } from './past';
import { searchPairs, type Verdict } from './pairs';
import { STEP_OVERHEAD, Trajectories } from './trajectories';

/** A sample starts this many mean coupling times back, from where about one in six must go further. */
const HORIZON_IN_MEANS = 1.5;
const PAIR_MOVES = 2e6;
const BRISK_PER_STATE = 100;
const MOST_RUNS = 64;
/** Trajectories may agree on a reward at once in most samples and all but never in a few. */
const MOST_RUNS_TO_AGREEMENT = 1024;
const FEWEST_LONG_RUNS = 4;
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
  private readonly past: Past;
  /** The generator as the next run finds it. */
  private readonly nextRun: Key;
  private verdict?: Verdict;

  /** With `levels`, a run ends once all trajectories have the same level. */
  constructor(
    readonly coupling: Coupling,
    key: Key,
    private readonly work: Work,
    readonly levels?: Float64Array,
  ) {
    this.trajectories = new Trajectories(coupling);
    this.past = new Past(this.trajectories);
    this.nextRun = deriveKey(key, 'pilot', coupling.rule, coupling.variant ?? '');
  }

  /**
   * One more run; false if it does not end within `budget` updates. The next then has the same draws, so
   * that no slow run is left out. Meeting takes as long forward as backward, and forward costs less. Not
   * so agreeing on a level, which forward can happen in passing.
   */
  run(budget: number): boolean {
    const { trajectories, past, levels } = this;
    this.start(budget);
    const ended = levels
      ? past.extendUntilAgreed(levels, 1)
      : trajectories.runUntilMet(past.freshAddress, budget);
    if (!ended) return false;
    if (trajectories.count === 1) this.verdict = { coalesces: true };
    this.nextRun.set(past.fresh);
    this.steps += levels ? past.horizon : trajectories.time;
    this.updates += trajectories.work;
    this.runs++;
    return true;
  }

  /**
   * After a run that ended, makes more: as many as `affordable` says, or fewer if the rule proves costlier
   * than `ceiling`. False if one takes far longer than `budget` and the mean so far, or nears the limit.
   */
  refine(budget: number, affordable = (): number => 1, ceiling = Infinity): boolean {
    const longest = longestPilot(this.work.limits);
    const most = this.levels ? MOST_RUNS_TO_AGREEMENT : MOST_RUNS;
    const wantsMore = (): boolean => {
      // A long run may have ended by luck, so it takes a few to show that samples stay clear of the limit.
      const isLong = this.meanUpdates > Math.max(longest / 100, BRISK_PER_STATE * this.coupling.table.size);
      const wanted = Math.min(most, Math.max(affordable(), NEGLIGIBLE / this.forwardCost));
      return this.runs < FEWEST_LONG_RUNS
        ? isLong || this.runs < wanted
        : this.runs < wanted && this.backwardCost < ceiling;
    };
    while (wantsMore())
      if (!this.run(Math.min(longest, Math.max(budget, 20 * this.meanUpdates)))) return false;
    return true;
  }

  /** Whether the rule coalesces: by construction, by a run that ended, or by a search of pairs. */
  decide(pairMoves = PAIR_MOVES): Verdict {
    if (this.coupling.guaranteed) return { coalesces: true };
    if (this.verdict) return this.verdict;
    const { trajectories } = this;
    this.start(Infinity);
    trajectories.runUntilMet(this.past.freshAddress, briskRun(this.coupling.table.size));
    trajectories.merge();
    const survivors = trajectories.states.slice(0, trajectories.count);
    return (this.verdict = searchPairs(this.coupling.table, survivors, pairMoves, this.work));
  }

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

  private start(budget: number): void {
    this.past.fresh.set(this.nextRun);
    this.past.clear();
    this.trajectories.watch((updates) => {
      this.work.checkpoint(`Trying the ${this.coupling.rule} rule`);
      return this.levels !== undefined && updates > budget;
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
