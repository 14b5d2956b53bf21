import type { Histogram, Series } from './pictures';

export type Estimator = 'vasd' | 'classic' | 'bootstrap' | 'rare';

/** What `regenerative` adds to `rewards`, `distribution` and `hitting`. */
export interface Regeneration {
  estimator: Estimator;
  /** The state at which cycles start. */
  state: string;
  cycles: number;
  /** Transitions simulated: a few more than were asked for, since every cycle is finished. */
  steps: number;
  /** Under `--split`, and for `rare`: how the cycles were shared out. */
  split?: { numerator: number; denominator: number };
  /** For `rare`: the events, or the transitions of a listed chain, that count as failures. */
  failures?: { names: string[]; count: number };
  /** For `rare`: what the weighted cycles behind each estimate are worth in equal ones. */
  effectiveCycles?: { name: string; value: number }[];
  pictures?: RegenerationPictures;
}

/** The mean and standard deviation of an estimate over the bootstrap's resamples. */
export interface Resampled {
  mean: number;
  deviation: number;
}

export interface RegenerationPictures {
  /** The start of the path. It can be cut into cycles at any state that it visits twice. */
  path?: {
    /** The states visited; the one where cycles start comes first. */
    states: string[];
    /** The mean holding time of each of `states`. */
    holding: number[];
    /** Positions in `states`, one for each step. */
    visits: number[];
  };
  /** Estimates and their intervals against the number of steps. */
  convergence: Series[];
  /** The resampled estimates of some rewards and states, with the estimate itself and its interval. */
  bootstrap?: { name: string; histogram: Histogram; value: number; low: number; high: number }[];
}
