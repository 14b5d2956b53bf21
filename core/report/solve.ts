import type { Estimate, RewardEstimate, StateEstimate } from './report';

/** What `solve` adds to `distribution`, `rewards` and `hitting`. Times are steps in a DTMC. */
export interface Solution {
  accuracy: Accuracy;
  /** Where the answer depends on the start, and that is one state: its name. */
  start?: string;
  /** Of a reducible chain, in the order of their first states; at most 100. */
  classes?: ClosedClass[];
  absorption?: Absorption;
  /** With `--until`: from each state. Under `--at`, the probability of arriving by then, and no time. */
  passage?: Passage[];
  /** The mean time from one entry into a recurrent state to the next; in a DTMC, staying is an entry. */
  returnTimes?: StateEstimate[];
  /** With `--at`: each reward summed over steps 0 to T - 1, or integrated from 0 to T. */
  accumulated?: RewardEstimate[];
  mixing?: Mixing;
  /** Some list above holds only its first entries. */
  truncated?: true;
  pictures?: SolvePictures;
}

export interface Accuracy {
  /** Why the numbers can be trusted, in words. */
  evidence: string;
  /** After iteration: a proved bound on the relative error of each value, beyond `absoluteError`. */
  relativeError?: number;
  /** Where underflow or a truncated series may have moved a probability: by no more than this. */
  absoluteError?: number;
}

export interface ClosedClass {
  /** Its first state. */
  state: string;
  size: number;
  period: number;
  /** Of ending in this class, from the initial law. */
  probability: Estimate;
  /** Its own stationary law; left out if it is the only closed class, whose law is the report's. */
  distribution?: StateEstimate[];
}

export interface Absorption {
  /** The mean time to enter a closed class, from the initial law. */
  time: Estimate;
  /** One for each transient state. */
  states: TransientState[];
}

export interface TransientState {
  state: string;
  /** From the initial law: the mean number of visits here (of steps spent here, in a DTMC). */
  visits: Estimate;
  /** From this state: the mean time to enter a closed class. */
  time?: Estimate;
  /** From this state: the probability of ending in each of `classes`. */
  into?: Estimate[];
}

export interface Passage {
  state: string;
  probability: Estimate;
  /** The mean, given that the set is reached. */
  time?: Estimate;
}

/** For an aperiodic chain with one closed class. Distances are in total variation. */
export interface Mixing {
  /** The modulus of the second eigenvalue of P; in a CTMC, of the transition matrix over one time unit. */
  secondEigenvalue?: number;
  /** 1 - `secondEigenvalue` in a DTMC; in a CTMC, the slowest rate of decay. */
  spectralGap?: number;
  distance: number;
  /** When the law from the initial one comes within `distance` of the stationary law. */
  burnIn: number;
  /** The same from the worst start. */
  mixingTime?: number;
}

/** Each curve has one value for each of `times`, which are evenly spaced from 0. */
export interface Curves {
  times: number[];
  curves: { name: string; values: number[] }[];
}

export interface SolvePictures {
  /** From the initial law: the probabilities of up to 8 states. */
  overTime?: Curves;
  /** With `--until`: the probability of having arrived, from the initial law. */
  reached?: Curves;
  /** The distance to stationarity, from the initial law. */
  mixing?: Curves;
}
