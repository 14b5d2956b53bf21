/**
 * The update rule of Garivier (2011). Going back along a past, the least chance of each symbol grows; each
 * gain takes the next interval of [0, 1). A draw is then decided by as few past symbols as possible.
 */
import { DECIDED, greater, type Pasts } from './pasts';

export const UNDECIDED = -1;
const MOST_LEVELS_KEPT = 200_000;

/** The part of the rule at one node of the context tree. */
export class Level {
  readonly low: number[];
  readonly start: number;
  /** For each symbol, where its interval ends. */
  readonly ends: number[];
  /** The last of them: the local continuity coefficient. */
  readonly end: number;
  private readonly children: (Level | undefined)[] = [];
  private readonly kept: { count: number };

  constructor(
    readonly pasts: Pasts,
    parent?: Level,
  ) {
    this.low = parent ? greater(pasts.low, parent.low) : pasts.low;
    this.start = parent?.end ?? 0;
    this.ends = intervalEnds(this.start, parent?.low, this.low, pasts.isLeaf);
    this.end = this.ends[this.ends.length - 1];
    this.kept = parent?.kept ?? { count: 0 };
  }

  /** For a draw that no newer symbols have decided. */
  symbolFor(u: number): number {
    if (u >= this.end) return UNDECIDED;
    let symbol = 0;
    while (u >= this.ends[symbol]) symbol++;
    return symbol;
  }

  older(symbol: number): Level {
    if (this.pasts.skips) symbol = 0;
    let child = this.children[symbol];
    if (!child) {
      child = new Level(this.pasts.older(symbol), this);
      if (this.kept.count++ < MOST_LEVELS_KEPT) this.children[symbol] = child;
    }
    return child;
  }
}

/** Where the intervals fill [0, 1) but for rounding, the last that is not empty runs to 1. */
export function intervalEnds(
  start: number,
  before: number[] | undefined,
  low: number[],
  isLeaf: boolean,
): number[] {
  const ends = low.slice();
  let end = start;
  let last = 0;
  for (let symbol = 0; symbol < low.length; symbol++) {
    const gain = low[symbol] - (before?.[symbol] ?? 0);
    if (gain > 0) last = symbol;
    ends[symbol] = end += Math.max(0, gain);
  }
  return isLeaf || end >= DECIDED ? ends.fill(1, last) : ends;
}
