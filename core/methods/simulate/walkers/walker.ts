/** All that `simulate` knows of a model: something that moves runs forward. */
import type { Key } from '../../../random/key';
import type { Configuration } from '../../../report/pictures';
import type { Direction } from '../../paths/displace';

/** Why a run cannot go on. It has `missed` once it can no longer reach the set of `--until`. */
export const ENDINGS = [undefined, 'hit', 'missed', 'absorbed'] as const;
export type Ending = (typeof ENDINGS)[number];

export interface WalkOptions {
  uniformized: boolean;
  /** The name of a boolean reward or a state at which runs end. */
  until?: string;
}

/** Where a run should pause, counted from its start: at whichever comes first. */
export interface Goal {
  steps: number;
  /** With no finite time to hold it until, a CTMC that cannot move ends as `absorbed`. */
  time: number;
  /** False during a burn-in, which adds nothing to `integrals` and `occupancy`. */
  counted: boolean;
}

/** One run in progress. Its path depends on its key alone, not on its goals or on other lanes. */
export interface Lane {
  /** Begins a run from the initial law; `integrals` and `occupancy` are left as they are. */
  start(key: Key): void;
  readonly steps: number;
  /** Counts steps in discrete time. */
  readonly time: number;
  readonly ending: Ending;
  /** The integral over time of each observable, since the caller last cleared it. */
  readonly integrals: Float64Array;
  /** Likewise the time spent in each state; empty where the states are not listed. */
  readonly occupancy: Float64Array;
  /** The observables now; valid until the next call. */
  values(): Float64Array;
  /** The position of the state now, where the states are listed. */
  state(): number | undefined;
  stateName(): string;
  configurations(): Configuration[];
  /** Where the states are not listed: see `displace`. */
  displace?(direction: Direction, patience: number): boolean;
}

export interface Walker {
  /** Runs that are stepped in turn, so that one computes while another waits for memory. */
  readonly lanes: Lane[];
  /** About how many steps take 10 ms; a function of the model alone. */
  readonly stepsPerSlice: number;
  /** Moves the first `count` lanes, each by at most `budget` steps; true once none has further to go. */
  advance(count: number, goal: Goal, budget: number): boolean;
}
