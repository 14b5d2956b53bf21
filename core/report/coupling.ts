import type { DrawnMap, RuleStrips, TimePictures } from './perfect';
import type { Estimate, StateEstimate } from './report';

/** One rule, as `coupling` found it. */
export interface RuleComparison {
  rule: string;
  /** For a heuristic: how it departs from the plain rule, such as "states reordered". */
  variant?: string;
  /** `null` if undecided. */
  coalesces: boolean | null;
  /** Two states that can never meet. */
  witness?: [string, string];
  /** In steps. Exact for tiny chains; `inf` if the rule never coalesces; absent if too slow to measure. */
  meanTime?: Estimate;
  /** What theory gives as an upper bound on the mean time. */
  bound?: number;
  /** How many coupling times were measured. */
  samples?: number;
  /**
   * The law of the state in which trajectories meet when run forward, which is not the stationary
   * one. Each entry's `exact` is the stationary probability, where that is known.
   */
  forward?: StateEstimate[];
  /** The total variation distance between the two, where both are exact. */
  forwardBias?: number;
  /** What else there is to say, in a sentence or two. */
  note?: string;
  pictures?: {
    times?: TimePictures;
    strips?: RuleStrips;
    /** Few states: real runs forward from time 0 until all meet, or the start of one that never ends. */
    forwardRuns?: { states: string[]; runs: { steps: DrawnMap[]; met: boolean }[] };
  };
}

export function titleOf({ rule, variant }: Pick<RuleComparison, 'rule' | 'variant'>): string {
  return variant ? `${rule} (${variant})` : rule;
}
