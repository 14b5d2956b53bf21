/** Interval arithmetic on a source's expressions, over all pasts that end in some known symbols. */
import {
  binaryInterval,
  contains,
  EVERYTHING,
  hull,
  type Interval,
  isFalse,
  isTrue,
  point,
  TRUTH,
} from '../../kernel/interval';
import { AGGREGATES } from '../evaluate';
import type { Expression } from '../program';
import type { Source } from '../source';
import { binaryScaled, indexValue, type Scaled, unaryScaled, unscaled } from './scaled';

type Node<Op extends Expression['op']> = Extract<Expression, { op: Op }>;

/** Loops are followed term by term up to this many terms in all, and bounded wholesale after that. */
const MOST_TERMS = 20_000;

/** The terms of a discounted sum that are not lost in rounding. */
export function termsOf(ratio: number): number {
  return Math.ceil(Math.log(Number.EPSILON / 4) / Math.log(ratio));
}

export class Bounds {
  /** Whether anything was read that lies before the known symbols. */
  readsUnknown = false;
  /** The largest lag that `past` may have been given, and the largest ratio of `discounted`. */
  deepestLag = 0;
  slowestRatio = 0;
  /** Whether the symbol just before the known ones may have been read. */
  readsNext = false;
  /** Nodes visited, and terms of `discounted`. */
  cost = 0;
  private terms = 0;
  private readonly locals = new Map<number, Scaled>();
  private symbolRange?: Interval;
  private readonly index: Interval;

  /** `known` holds positions in the alphabet, the latest first; a negative one is a hole. */
  constructor(
    private readonly source: Source,
    private readonly known: readonly number[],
    family?: { slot: number; index: Interval },
  ) {
    this.index = family?.index ?? point(1);
    if (family) this.locals.set(family.slot, indexValue(family.index));
  }

  /** How many symbols back anything was read, but for terms of `discounted` that are lost in rounding. */
  get lookback(): number {
    return Math.max(this.deepestLag, termsOf(this.slowestRatio));
  }

  private get anySymbol(): Interval {
    return (this.symbolRange ??= this.source.symbolValues.map(point).reduce(hull));
  }

  of(node: Expression): Scaled {
    this.cost++;
    switch (node.op) {
      case 'constant':
        return unscaled(point(node.value));
      case 'local':
        return this.locals.get(node.slot) ?? unscaled(EVERYTHING);
      case 'unary':
        return unaryScaled(node.fn, this.of(node.operand), this.index);
      case 'binary': {
        const left = this.of(node.left);
        if (node.fn === 'and' ? isFalse(left) : node.fn === 'or' && isTrue(left))
          return unscaled(point(Number(node.fn === 'or')));
        const right = this.of(node.right);
        const result = binaryScaled(node.fn, left, right, this.index);
        if (node.fn !== 'mod' || node.type !== 'int' || !(right.low > 0)) return result;
        // A whole remainder stops short of the divisor.
        return unscaled({ low: result.low, high: Math.min(result.high, right.high - 1) });
      }
      case 'if': {
        const condition = this.of(node.condition);
        if (isTrue(condition) || isFalse(condition))
          return this.of(isTrue(condition) ? node.whenTrue : node.whenFalse);
        return unscaled(hull(this.of(node.whenTrue), this.of(node.whenFalse)));
      }
      case 'bind':
        this.locals.set(node.slot, this.of(node.value));
        return this.of(node.body);
      case 'select': {
        const { low, high } = this.of(node.index);
        const options = node.options.filter((_, position) => position >= low && position <= high);
        return unscaled(hullOf(options.map((option) => this.of(option))));
      }
      case 'table':
        return unscaled(this.table(node));
      case 'aggregate':
        return unscaled(this.aggregate(node));
      case 'past':
        return unscaled(this.past(this.of(node.lag)));
      case 'discounted':
        return unscaled(this.discounted(node.ratio));
      default:
        return unscaled(EVERYTHING);
    }
  }

  private past(lag: Interval): Interval {
    this.deepestLag = Math.max(this.deepestLag, lag.high);
    this.readsUnknown ||= lag.high > this.known.length;
    this.readsNext ||= contains(lag, this.known.length + 1);
    const isKnown = lag.low === lag.high && this.known[lag.low - 1] >= 0;
    return isKnown ? point(this.source.symbolValues[this.known[lag.low - 1]]) : this.anySymbol;
  }

  private discounted(ratio: number): Interval {
    this.slowestRatio = Math.max(this.slowestRatio, ratio);
    this.readsUnknown ||= ratio > 0;
    this.readsNext ||= ratio > 0;
    this.cost += this.known.length >> 4;
    let sum = 0;
    let holes = 0;
    let weight = ratio;
    for (const symbol of this.known) {
      if (symbol < 0) holes += weight;
      else sum += weight * this.source.symbolValues[symbol];
      weight *= ratio;
    }
    const rest = holes + weight / (1 - ratio);
    return { low: sum + rest * this.anySymbol.low, high: sum + rest * this.anySymbol.high };
  }

  private table({ table, indices }: Node<'table'>): Interval {
    let offsets = [0];
    indices.forEach((index, axis) => {
      const { low, high } = this.of(index);
      const length = table.shape[axis];
      const first = Math.max(0, Math.ceil(low));
      const count = Math.max(0, Math.min(length - 1, high) - first + 1);
      offsets = offsets.flatMap((offset) =>
        Array.from({ length: count }, (_, i) => offset * length + first + i),
      );
    });
    this.cost += offsets.length;
    return hullOf(offsets.map((offset) => point(table.values[offset])));
  }

  private aggregate(node: Node<'aggregate'>): Interval {
    const { fn, empty = node.fn === 'min' ? Infinity : -Infinity } = AGGREGATES[node.fn];
    const [from, to] = [this.of(node.loop.from), this.of(node.loop.to)];
    if (!((this.terms += Math.max(0, to.high - from.low)) <= MOST_TERMS))
      return this.wholesale(node, from, to);
    let result = point(empty);
    for (let index = from.low; index <= to.high; index++) {
      this.locals.set(node.loop.slot, unscaled(point(index)));
      const filter = node.filter ? this.of(node.filter) : point(1);
      if (isFalse(filter)) continue;
      const included = binaryInterval(fn, result, this.of(node.body));
      const isSure = isTrue(filter) && index >= from.high && index <= to.low;
      result = isSure ? included : hull(result, included);
      if (fn === 'and' ? isFalse(result) : fn === 'or' && isTrue(result)) break;
    }
    return result;
  }

  private wholesale(node: Node<'aggregate'>, from: Interval, to: Interval): Interval {
    this.locals.set(node.loop.slot, unscaled({ low: from.low, high: to.high }));
    if (node.filter) this.of(node.filter);
    const term = this.of(node.body);
    if (node.fn === 'sum') return binaryInterval('*', term, { low: 0, high: to.high - from.low + 1 });
    if (node.fn === 'min' || node.fn === 'max') return term;
    return node.fn !== 'prod' || (term.low >= 0 && term.high <= 1) ? TRUTH : EVERYTHING;
  }
}

/** With no interval, every index is a fault, and nothing is known. */
function hullOf(intervals: Interval[]): Interval {
  return intervals.length > 0 ? intervals.reduce(hull) : EVERYTHING;
}
