import type { Histogram, Series } from './pictures';
import type { Estimate } from './report';

/** How a run of `perfect` went. The sampled law and rewards are the report's own. */
export interface PerfectRun {
  /** The rule that was used; never `auto`. */
  rule: string;
  samples: number;
  /** What the times count, such as "Coupling time". They are in steps of the sampled chain. */
  timeName: string;
  meanTime: Estimate;
  longestTime: number;
  /** What theory gives as an upper bound on the mean time. */
  bound?: number;
  pictures?: PerfectPictures;
}

export interface PerfectPictures {
  times?: TimePictures;
  /** Listed chains: the run's first samples, one by one. */
  diagrams?: CouplingDiagram[];
  strips?: RuleStrips;
}

export interface TimePictures {
  histogram: Histogram;
  /** P(time > x), as measured. */
  tail: Series;
  /** Theory's upper bound on the same, at the same x. */
  boundTail?: Series;
}

/** The update rule: where each state goes for each draw u in [0, 1). */
export interface RuleStrips {
  /** The names that `from` and `to` index. */
  states: string[];
  /** A piece begins where the one before it ends; the first begins at 0 and the last ends at 1. */
  rows: { from: number; pieces: { to: number; end: number }[] }[];
  /** How many rows the rule has; only the first are given. */
  rowCount: number;
  /** Cuts worth a line across all strips: the ends of slots, of maps, or of the Doeblin part. */
  guides: number[];
  /** A sentence or two on how to read this rule. */
  caption: string;
}

/** One step of every state: state `s` goes to `image[s]`. */
export interface DrawnMap {
  /** The draw, where one draw drives all states. */
  u?: number;
  image: number[];
}

/** One real sample. Time runs from `-horizon` to 0. */
export type CouplingDiagram = WholeDiagram | SummaryDiagram;

interface Diagram {
  /** The horizons tried, in order; each reuses the draws of those before, and only the last succeeds. */
  attempts: number[];
  /** The name of the sampled state. Under `--stop-on`, of one state that has the sampled reward. */
  sample: string;
  /** Under `--stop-on`: the reward on which the trajectories agree at time 0, if not on the state. */
  stoppedOn?: { reward: string; value: number };
  /** The rule keeps the states in order, so the lowest and the highest trajectory bound all others. */
  monotone?: true;
}

/** Few states and few steps: every arrow. */
export interface WholeDiagram extends Diagram {
  view: 'whole';
  states: string[];
  /** Oldest first: `steps[0]` leads from time `-steps.length`, and the last one leads to time 0. */
  steps: DrawnMap[];
}

/** The last attempt, at some of its times. */
export interface SummaryDiagram extends Diagram {
  view: 'summary';
  stateCount: number;
  /** Ascending, from `-horizon` to 0, and denser at first, where most trajectories merge. */
  times: number[];
  /** At each time, how many distinct trajectories are left; if monotone, how many states they enclose. */
  survivors: number[];
  /** Some trajectories: the position, from 0 to `stateCount - 1`, of each at each time. */
  trajectories: number[][];
}
