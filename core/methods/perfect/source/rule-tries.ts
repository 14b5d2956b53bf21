/** The update rule for one draw, as a trie: the next symbol as a function of the past. */
import type { Refusal } from '../../../diagnostics';
import { limitReached, type Limits } from '../../../limits';
import { intervalEnds, type Level, UNDECIDED } from '../../../model/memory/level';
import { DECIDED, greater, type Meter, sumOf } from '../../../model/memory/pasts';
import type { Span, SpanNode, Tail } from '../../../model/memory/tail';
import { BEYOND, close, haveSameSides, MAKING_A_FORK, sizeOf, type Stretch, type Trie } from './trie';

/** Bounds this close differ by rounding alone, which no halving would remove. */
const ROUNDING = 2 ** -45;
/** A trie that serves fewer draws than this is not worth keeping. */
const NARROWEST_KEPT = 1e-7;
const MOST_TRIES_KEPT = 50_000;
const MOST_FORKS_KEPT = 500_000;
/** Only side branches recurse, and a tree with this many in a row is vast. */
const MOST_NESTING = 500;

export function tooLarge(limits: Limits): Refusal {
  const what =
    'A draw needs too large a trie, and leaving it out would bias the samples. Try --coupling auto';
  return limitReached('trieNodes', limits, what);
}

export class RuleTries {
  /** Disjoint intervals of draws, in order, and the trie that each one's draws share. */
  private readonly lows: number[] = [];
  private readonly highs: number[] = [];
  private readonly tries: Trie[] = [];
  private forksKept = 0;

  /** Infinite families are followed for `reach` levels or more, and the rest of them left as `BEYOND`. */
  constructor(
    private readonly root: Level,
    private readonly limits: Limits,
    private readonly meter: Meter,
    private readonly reach = Infinity,
  ) {}

  at(u: number): Trie {
    const { lows, highs, tries } = this;
    let place = 0;
    for (let end = highs.length; place < end;) {
      const middle = (place + end) >>> 1;
      if (highs[middle] <= u) place = middle + 1;
      else end = middle;
    }
    if (place < lows.length && lows[place] <= u) return tries[place];

    const builder = new Builder(u, this.reach, this.limits, this.meter);
    const trie = builder.build(this.root, 0);
    const hasRoom = tries.length < MOST_TRIES_KEPT && this.forksKept + sizeOf(trie) < MOST_FORKS_KEPT;
    if (hasRoom && builder.high - builder.low >= NARROWEST_KEPT) {
      this.forksKept += sizeOf(trie);
      lows.splice(place, 0, builder.low);
      highs.splice(place, 0, builder.high);
      tries.splice(place, 0, trie);
    }
    return trie;
  }
}

/** Builds the trie of one draw, and finds the draws around it that would answer every comparison alike. */
class Builder {
  low = 0;
  high = 1;
  private forks = 0;
  private readonly stack: Stretch[] = [];

  constructor(
    private readonly u: number,
    private readonly reach: number,
    private readonly limits: Limits,
    private readonly meter: Meter,
  ) {}

  build(level: Level, nesting: number): Trie {
    const first = this.stack.length;
    for (; ; level = level.older(level.pasts.heavy)) {
      const symbol = this.symbolOf(level.ends);
      const { heavy, tail } = level.pasts;
      if (symbol !== UNDECIDED) return close(this.stack, first, symbol);
      if (tail) return close(this.stack, first, this.followTail(tail, tail.root));
      if (nesting > MOST_NESTING) throw tooLarge(this.limits);
      const parent = level;
      const side = (_: number, older: number): Trie =>
        older === heavy ? 0 : this.build(parent.older(older), nesting + 1);
      this.push({ symbol: heavy, length: 1, children: Array.from(level.ends, side) });
    }
  }

  private push(stretch: Stretch): void {
    if (++this.forks > this.limits.trieNodes) throw tooLarge(this.limits);
    this.stack.push(stretch);
    this.meter.charge(4 * MAKING_A_FORK * stretch.children.length);
  }

  private isBelow(cut: number): boolean {
    if (this.u < cut) this.high = Math.min(this.high, cut);
    else this.low = Math.max(this.low, cut);
    return this.u < cut;
  }

  private symbolOf(ends: number[]): number {
    for (let symbol = 0; symbol < ends.length; symbol++) if (this.isBelow(ends[symbol])) return symbol;
    return UNDECIDED;
  }

  /**
   * Adds the levels of a span, whose first leaves the draw undecided, as few stretches: a span whose bounds
   * settle all its side branches is one, and any other is halved. Returns the symbol of the level that
   * decides the draw, if that comes within the span or right after it.
   */
  private followTail(tail: Tail, span: Span): number {
    const { from, to, first, after, top } = span;
    if (from >= this.reach) return BEYOND;
    const reached = sumOf(after);
    const isLast = reached >= DECIDED || this.isBelow(reached);
    let children = isLast ? undefined : this.sidesOf(top, first, after);
    const halves = children ? undefined : tail.halves(span);
    if (halves) {
      const symbol = this.followTail(tail, halves[0]);
      return symbol === UNDECIDED ? this.followTail(tail, halves[1]) : symbol;
    }
    children ??= this.sidesOf(top, first, first) ?? [];
    const previous = from > 0 ? this.stack.at(-1) : undefined;
    if (previous && haveSameSides(tail.symbol, previous.children, children)) previous.length += to - from;
    else this.push({ symbol: tail.symbol, length: to - from, children });
    this.meter.charge(2 * MAKING_A_FORK * children.length);
    return isLast ? this.symbolOf(intervalEnds(sumOf(first), first, after, true)) : UNDECIDED;
  }

  /** `least` and `most` bound the node's own lower bounds over the span. Undefined if levels may differ. */
  private sidesOf(node: SpanNode, least: number[], most: number[]): Trie[] | undefined {
    const children = [];
    for (let symbol = 0; symbol < least.length; symbol++) {
      const child = node.children[symbol];
      const trie = child ? this.overSpan(child, least, most) : 0;
      if (trie === undefined) return undefined;
      children.push(trie);
    }
    return children;
  }

  private overSpan(node: SpanNode, least: number[], most: number[]): Trie | undefined {
    const isLeaf = node.children.length === 0;
    let [earliest, latest] = [sumOf(least), sumOf(most)];
    let last = least.length - 1;
    while (isLeaf && last > 0 && node.high[last] <= least[last]) last--;
    for (let symbol = 0; symbol <= last; symbol++) {
      // The ends of this symbol's interval, at whichever level of the span, lie between these two.
      earliest += Math.max(0, node.low[symbol] - least[symbol]);
      latest += Math.max(node.high[symbol], least[symbol]) - most[symbol];
      if (node.high[symbol] <= least[symbol] && symbol < last) continue;
      if ((isLeaf && symbol === last) || this.isBelow(earliest)) return symbol;
      if (latest - earliest > ROUNDING && this.isBelow(latest)) return undefined;
    }
    const children = this.sidesOf(node, greater(node.low, least), greater(node.high, least));
    return children && close([{ symbol: 0, length: 1, children }], 0, children[0]);
  }
}
