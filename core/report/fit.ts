import type { TimeKind } from '../model/chain';
import type { Estimate } from './report';

/** The estimate is a probability in a DTMC and a rate in a CTMC. */
export interface FittedTransition extends Estimate {
  from: string;
  to: string;
  /** How often one observation was `from` and the next `to`. */
  count: number;
}

export interface Fit {
  kind: TimeKind;
  states: number;
  observations: number;
  /** The unbroken stretches of observations. */
  paths: number;
  /** In a DTMC fitted from times: the time between steps. */
  step?: number;
  /** The unit of `step` and of rates, where the file gives dates or times of day. */
  unit?: 'hour' | 'day' | 'month';
  /** Those that were seen, by state; of very many, the commonest. */
  transitions: FittedTransition[];
  /** States seen only as a last observation, of which nothing was estimated. */
  onlyLast: string[];
}
