/** A path that starts in one state, its home, and is cut at returns to it. */
import type { Diagnostic } from '../../diagnostics';
import type { Key } from '../../random/key';

/** A row of numbers about some whole cycles. After the rewards' integrals may come each state's time. */
export const BLOCK = { steps: 0, cycles: 1, time: 2, totals: 3 } as const;

/** A block ends at the first return by which either count, taken from the path's start, is reached. */
export interface Quota {
  steps: number;
  cycles: number;
}

export const NO_QUOTA: Quota = { steps: Infinity, cycles: Infinity };

export interface CycleWalker {
  /** About how many steps take 10 ms. */
  readonly stepsPerSlice: number;
  readonly steps: number;
  readonly cycles: number;
  /** The length of the cycle in progress; it may be counted short by a few thousand steps. */
  readonly stepsSinceHome: number;
  start(key: Key): void;
  /** Takes up to about `budget` steps; true once the block is complete. */
  walk(quota: Quota, budget: number): boolean;
  /** Fills in the time and totals since the last call. A reward's total is taken about its baseline. */
  collect(block: Float64Array): void;
  /** The first states of a path, with their mean holding times. */
  preview(key: Key, steps: number): { name: string; holding: number }[];
}

/** Where cycles start, and what a pilot run saw from there. */
export interface Home {
  name: string;
  stepsPerCycle: number;
  /** Each reward's value in a state where much time is spent; sums about it do not cancel. */
  baselines: number[];
  /** Doubts that the initial law leads there. */
  diagnostics: Diagnostic[];
}
