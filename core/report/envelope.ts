import type { Configuration } from './pictures';

/** What `perfect` adds to its report when it samples an event model by envelopes. */
export interface EnvelopeReport {
  /** Every event is proved monotone, so the bounds are the two extreme trajectories. */
  monotone: boolean;
  /** Set when a box of at most this many states is followed state by state. */
  splitAt?: number;
  pictures?: EnvelopePictures;
}

export interface EnvelopePictures {
  /** The run that gave the first sample, from its start in the past to time 0. */
  closing: Closing;
  /** The first few samples: for each, its array variables. Empty for a model of scalars. */
  samples: Configuration[][];
}

export interface Closing {
  /** In steps of the uniformised chain, ascending from minus the horizon to 0. */
  times: number[];
  /** At each time, the share of all cells whose bounds still differ. */
  undecided: number[];
  /** The first of `times` at which the box is one state; left out if `--stop-on` ended the run sooner. */
  closedAt?: number;
  /** For each variable, at each time, its lower and upper bound; for an array, their means over its cells. */
  bounds: { name: string; isMean: boolean; low: number[]; high: number[] }[];
  /** The largest array variable at some of the times, with `?` for undecided cells. Empty if there is none. */
  frames: { time: number; configuration: Configuration }[];
}
