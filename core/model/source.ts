import type { Range } from '../diagnostics';
import type { Expression, Reward } from './program';

/** A process whose next symbol depends on a past of variable or infinite length. */
export interface Source {
  type: 'source';
  alphabet: string[];
  /** What `past` yields for each symbol: its number in a numeric alphabet, else its position. */
  symbolValues: number[];
  kernel: { by: 'contexts'; contexts: Context[] } | ({ by: 'formula' } & NextLaw);
  rewards: Reward[];
  slotCount: number;
  header: Range;
}

export interface NextLaw {
  /** One for each symbol; `rest` is already written out as 1 minus the others. */
  probabilities: Expression[];
  /** The position of `rest`, if it was used. */
  restAt?: number;
  range: Range;
}

export interface Context extends NextLaw {
  /** Oldest first. `symbol` is a position in the alphabet; `repeat` may read the family's index. */
  pattern: { symbol: number; repeat: Expression }[];
  /** `to` may be Infinity. */
  family?: { name: string; slot: number; from: number; to: number };
}
