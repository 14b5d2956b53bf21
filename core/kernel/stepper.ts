/** Paths of an event model, without its state space. A step costs what its event touches. */
import type { Key } from '../random/key';

export interface StepperOptions {
  /**
   * How a CTMC keeps time; in a DTMC each step takes one unit, and this is ignored.
   * - `sampled`: jumps, after exponential holding times.
   * - `mean`: jumps, after holding times replaced by their means.
   * - `uniformized`: exponential ticks at a constant rate that bounds every exit rate; a tick is a
   *   step. Creation is refused if the rates have no bound.
   */
  clock: 'sampled' | 'mean' | 'uniformized';
  /** The position of a boolean reward that is watched: see `Segment.hitAt` and `Stretch.stopOnHit`. */
  until?: number;
}

/** How far one segment of a path goes: to whichever comes first. */
export interface Stretch {
  steps?: number;
  /** A holding time that runs past the end is kept for the next segment. Whole in a DTMC. */
  time?: number;
  /** End where `until` holds, at once if it holds at the start. */
  stopOnHit?: boolean;
  /** End after a step that leaves the path in the state given to `setHome`, self-loops included. */
  stopAtHome?: boolean;
}

/**
 * Why a segment ended. `absorbed`: no event of a CTMC is enabled and the stretch has no `time` (with
 * one, the state is held to the end).
 */
export const ENDINGS = ['steps', 'time', 'hit', 'home', 'absorbed'] as const;
export type Ending = (typeof ENDINGS)[number];

/** A step is one firing, even if it changes nothing. A state counts for the time before it is left. */
export interface Segment {
  ending: Ending;
  steps: number;
  time: number;
  /** The time into the segment at which `until` first held, or -1. */
  hitAt: number;
  /** Each reward's integral over the segment. */
  integrals: Float64Array;
  /** Each reward's value at its end. */
  values: Float64Array;
}

/** The columns of a row of `record`; the integrals start at `integrals`, and the values follow them. */
export const COLUMN = { ending: 0, steps: 1, time: 2, hitAt: 3, integrals: 4 } as const;

export interface Recording {
  count: number;
  /** Numbers in a row: 4, and two for each reward. `ending` is a position in `ENDINGS`. */
  width: number;
  /** Valid until the next call of the stepper. */
  rows: Float64Array;
  /** Steps made in this call, those of an unfinished segment included. */
  steps: number;
}

/** One outcome of one instance of an event. Several may lead to the same state. */
export interface Successor {
  /** The position in `system.events`. */
  event: number;
  /** Numbers the instances of all events from 0, in order. */
  instance: number;
  /** A rate, or in a DTMC a probability, acceptance included. */
  rate: number;
  /** Pairs of a cell and its new value; never empty. */
  changes: Int32Array;
}

/** Any call may throw a `Refusal` for a fault, after which the state must be set anew. */
export interface Stepper {
  /** What follows depends only on the key and on the state set or drawn after this. */
  seed(key: Key): void;
  /** Draws a state from the initial law. Like `setState`, it drops an unfinished segment. */
  drawInitial(): void;
  /** A copy of the cells. */
  getState(): Int32Array;
  setState(cells: Int32Array): void;
  /** Makes the changes of a successor, at the cost of a step. */
  apply(changes: Int32Array): void;
  setHome(cells: Int32Array): void;
  isHome(): boolean;
  /** The rewards of the current state; valid until the next call. */
  rewards(): Float64Array;
  /** One segment. It cannot be interrupted, so give it a bounded number of steps. */
  advance(stretch: Stretch): Segment;
  /**
   * Up to `count` segments in a row (fewer if the buffer is full: call again), such as batches, samples
   * at equal times, or cycles. It pauses after `maxSteps` steps, and the next call of `record` or
   * `advance` goes on with the unfinished segment. It returns early after a `hit` or `absorbed`, unless
   * `restart` is set: then each segment starts afresh from the initial law, or from home.
   */
  record(stretch: Stretch, count: number, maxSteps: number, restart?: 'initial' | 'home'): Recording;
  /** The moves that leave the current state, rejected ones and self-loops left out. */
  successors(): Successor[];
  /** About how many steps take 10 ms; a function of the model alone. */
  readonly stepsPerSlice: number;
  /** The rate of the ticks under the `uniformized` clock. */
  readonly uniformRate?: number;
}
