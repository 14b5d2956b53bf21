import type { Configuration, Histogram, Series } from './pictures';
import type { Estimate, RewardEstimate } from './report';

/** What `simulate` adds to the time averages in `rewards` and `distribution`, and to `final`. */
export interface Simulation {
  /** Runs that were completed. */
  runs: number;
  /** Transitions in all runs together, burn-in included. */
  steps: number;
  /** The intervals of the time averages rest on this many batches: whole runs where there are enough. */
  batches: number;
  /** Each reward summed or integrated over one run, after the burn-in; the mean over the runs. */
  accumulated?: RewardEstimate[];
  /** The mean of each reward in the last state of a run. */
  finalRewards?: RewardEstimate[];
  /** For each reward that varied: how many independent samples would give as tight an interval. */
  effectiveSamples?: { name: string; value: number }[];
  /** Of the first few rewards, or else of the state's number: `y` against the lag `x`, in time. */
  autocorrelation?: Series[];
  /** Their two-sided spectral densities `y` against the frequency `x`, in cycles per unit of time. */
  spectrum?: Series[];
  /** Under `--until`. A run `missed` once it could no longer reach the set. */
  outcomes?: { hit: number; missed: number; unfinished: number };
  /** The mean length of a run in time, where that is random. */
  duration?: Estimate;
  /** After this many steps (or this time, in a CTMC) the law is within 0.01 of the stationary one. */
  suggestedBurnIn?: number;
  pictures?: SimulationPictures;
}

/** The start of one run: entry `i` holds from `time[i]` until `time[i + 1]`. */
export interface PathPicture {
  time: number[];
  /** Positions in `SimulationPictures.states`; absent where the states are not listed. */
  state?: number[];
  /** For each name in `SimulationPictures.rewards`, its values. */
  rewards: number[][];
}

/** Time counts steps in a DTMC. The occupancy of listed states is the report's `distribution`. */
export interface SimulationPictures {
  /** The states that the paths visit, in the model's order. */
  states?: string[];
  /** The rewards that are drawn: the first few. */
  rewards: string[];
  paths: PathPicture[];
  /** The first run from end to end, at equal intervals: value against time. */
  overview: Series[];
  /** How often each reward took each value in the first run. */
  occupancy: { name: string; histogram: Histogram }[];
  hittingTimes?: Histogram;
  /** The array variables in the last state of the first run. */
  configurations?: Configuration[];
}
