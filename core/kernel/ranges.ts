import type { Event } from '../model/event-system';
import type { ConstantTable, Expression, Loop, Variable } from '../model/program';
import {
  binaryInterval,
  EVERYTHING,
  hull,
  INT32,
  type Interval,
  isFalse,
  isTrue,
  point,
  TRUTH,
  unaryInterval,
  widen,
} from './interval';

/** What a cell can hold: its declared range, cut to 32 bits. */
export function storedRange({ low, high }: Variable): Interval {
  return { low: Math.max(low, INT32.low), high: Math.min(high, INT32.high) };
}

const tableRanges = new WeakMap<Float64Array, Interval>();

function tableRange({ values }: ConstantTable): Interval {
  let range = tableRanges.get(values);
  if (!range) {
    range = point(values[0] ?? 0);
    for (const value of values) {
      range.low = Math.min(range.low, value);
      range.high = Math.max(range.high, value);
    }
    tableRanges.set(values, range);
  }
  return range;
}

/**
 * Static range analysis: an interval that holds each value an expression can take without a fault.
 * Results are remembered, so bind a local before asking about anything that reads it.
 */
export class Ranges {
  private readonly locals = new Map<number, Interval>();
  private readonly known = new Map<Expression, Interval>();

  /** `cellRange` may give something tighter than the declaration, from the ranges of the indices. */
  constructor(
    private readonly variables: readonly Variable[],
    private readonly cellRange: (variable: Variable, indices: Interval[]) => Interval = storedRange,
  ) {}

  bind(slot: number, range: Interval): void {
    this.locals.set(slot, range);
  }

  bindIndices(event: Event): void {
    for (const { slot, from, to } of event.indices) this.bind(slot, { low: from, high: to });
  }

  /** Binds the loop's local, and gives the range of the number of turns. */
  bindLoop({ slot, from, to }: Loop): Interval {
    const [first, last] = [this.of(from), this.of(to)];
    this.bind(slot, { low: first.low, high: Math.max(first.low, last.high) });
    const gap = binaryInterval('-', last, first);
    return { low: Math.max(0, gap.low + 1), high: Math.max(0, gap.high + 1) };
  }

  of(expression: Expression): Interval {
    let range = this.known.get(expression);
    if (!range) {
      range = this.compute(expression);
      if (expression.type !== 'real') range = wholePart(range, expression.type);
      this.known.set(expression, range);
    }
    return range;
  }

  private compute(node: Expression): Interval {
    switch (node.op) {
      case 'constant':
        return point(node.value);
      case 'local':
        return this.locals.get(node.slot) ?? EVERYTHING;
      case 'cell':
        return this.cellRange(
          this.variables[node.variable],
          node.indices.map((index) => this.of(index)),
        );
      case 'table':
        return tableRange(node.table);
      case 'select':
        return node.options.map((option) => this.of(option)).reduce(hull, { low: Infinity, high: -Infinity });
      case 'unary':
        return unaryInterval(node.fn, this.of(node.operand));
      case 'binary': {
        const [left, right] = [this.of(node.left), this.of(node.right)];
        const range = binaryInterval(node.fn, left, right);
        if (node.fn !== 'mod' || node.type === 'real' || range === left) return range;
        // A whole remainder stops short of the divisor.
        return { low: Math.min(0, range.low + 1), high: Math.max(0, range.high - 1) };
      }
      case 'if': {
        const condition = this.of(node.condition);
        const [whenTrue, whenFalse] = [this.of(node.whenTrue), this.of(node.whenFalse)];
        return isTrue(condition) ? whenTrue : isFalse(condition) ? whenFalse : hull(whenTrue, whenFalse);
      }
      case 'bind':
        this.bind(node.slot, this.of(node.value));
        return this.of(node.body);
      case 'aggregate':
        return this.aggregate(node);
      case 'graph':
      case 'chance':
        return TRUTH;
      case 'pick': {
        const { low } = this.of(node.low);
        return { low, high: Math.max(low, this.of(node.high).high) };
      }
      case 'past':
      case 'discounted':
        return EVERYTHING;
    }
  }

  private aggregate(node: Extract<Expression, { op: 'aggregate' }>): Interval {
    const turns = this.bindLoop(node.loop);
    const terms = node.filter ? { low: 0, high: turns.high } : turns;
    const term = this.of(node.body);
    const rounding = Math.min(0.5, 1e-14 * (1 + terms.high));
    switch (node.fn) {
      case 'sum': {
        const range = binaryInterval('*', term, terms);
        const exact = node.type !== 'real' && Math.max(-range.low, range.high) < 2 ** 53;
        return exact ? range : widen(range, rounding);
      }
      case 'prod': {
        const size = Math.max(1, -term.low, term.high);
        const high = size === 1 ? 1 : size ** terms.high * (1 + rounding);
        return { low: term.low >= 1 ? 1 : term.low >= 0 ? 0 : -high, high };
      }
      case 'min':
      case 'max':
        return term;
      case 'all':
        return isTrue(term) ? point(1) : isFalse(term) && terms.low > 0 ? point(0) : TRUTH;
      case 'any':
        return isFalse(term) ? point(0) : isTrue(term) && terms.low > 0 ? point(1) : TRUTH;
    }
  }
}

function wholePart(range: Interval, type: 'bool' | 'int'): Interval {
  const [low, high] = [Math.ceil(range.low), Math.floor(range.high)];
  if (type === 'bool') return { low: low > 0 ? 1 : 0, high: high > 0 || low > 0 ? 1 : 0 };
  return { low, high: Math.max(low, high) };
}
