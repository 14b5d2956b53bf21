/**
 * An update rule for a formula that can be applied to a past with holes in it. The other rules need an
 * unbroken run of known symbols, which is rare where many lags count; this one uses every symbol it has.
 */
import type { Limits } from '../../../limits';
import { Bounds } from '../../../model/memory/bounds';
import { type Level, UNDECIDED } from '../../../model/memory/level';
import { boundLaw, intervalsOf, lawAfter, type LawBounds } from '../../../model/memory/next-law';
import { BOUNDING_A_NODE, DECIDED, type Meter, sumOf } from '../../../model/memory/pasts';
import type { NextLaw, Source } from '../../../model/source';

export class EnvelopeRule {
  /** How many symbols back the formula reads, but for terms that are lost in rounding. */
  readonly lookback: number;

  constructor(
    private readonly source: Source,
    private readonly law: NextLaw,
    private readonly root: Level,
    private readonly limits: Limits,
    private readonly meter: Meter,
  ) {
    const bounds = new Bounds(source, []);
    intervalsOf(law, bounds);
    this.lookback = bounds.lookback;
  }

  /**
   * For a draw that the root leaves undecided: what is left of each probability takes the next interval.
   * `known` has the latest symbol first. UNDECIDED if its holes, or what lies before it, could matter.
   */
  symbolFor(u: number, known: number[]): number {
    const { low, high } = this.lawGiven(known);
    const certain = this.root.low;
    const least = low.map((p, symbol) => Math.max(0, p - certain[symbol]));
    const most = high.map((p, symbol) => Math.max(0, p - certain[symbol]));
    // An interval's end is bounded by the symbols up to it, and also by those after it.
    let [earliest, latest] = [this.root.end, this.root.end];
    let [leastAfter, mostAfter] = [sumOf(least), sumOf(most)];
    const last = most.findLastIndex((p) => p > 0);
    for (let symbol = 0; symbol < last; symbol++) {
      leastAfter -= least[symbol];
      mostAfter -= most[symbol];
      earliest = Math.max(earliest + least[symbol], 1 - mostAfter);
      latest = Math.min(latest + most[symbol], 1 - leastAfter);
      if (most[symbol] === 0) continue;
      if (u < earliest) return symbol;
      if (u < latest && latest - earliest > 1 - DECIDED) return UNDECIDED;
    }
    return last;
  }

  private lawGiven(known: number[]): LawBounds {
    const { source, law } = this;
    const bounds = new Bounds(source, known);
    const bounded = boundLaw(law, bounds);
    this.meter.charge(BOUNDING_A_NODE * (4 + bounds.cost) + known.length);
    if (known.length < this.lookback || known.includes(UNDECIDED)) return bounded;
    const exact = lawAfter(source, law, known, 0, this.limits);
    return { low: exact, high: exact };
  }
}
