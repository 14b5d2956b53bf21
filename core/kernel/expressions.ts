import type { Range } from '../diagnostics';
import type { Expression, Loop } from '../model/program';
import { childrenOf } from '../model/walk';
import { complementOf } from './complement';
import type { Draws, Environment, Fault, Odds } from './environment';
import { contains, INT32, mayBeNaN, TRUTH, within } from './interval';
import {
  compare,
  isComparison,
  keep,
  realArithmetic,
  type Scalar,
  toReal,
  wholeArithmetic,
} from './operators';
import type { Body, LoopLabels } from './wasm/body';
import { conditional, F64, I32 } from './wasm/values';

type Node<Op> = Extract<Expression, { op: Op }>;

/** The value of an aggregate with no terms. */
export const NEUTRAL = { sum: 0, prod: 1, min: Infinity, max: -Infinity, all: 1, any: 0 } as const;

/** The number of nodes: the unit in which work is counted. */
export function sizeOf(expression: Expression): number {
  return childrenOf(expression).reduce((size, child) => size + sizeOf(child), 1);
}

/**
 * Compiles typed expressions into one function. Range analysis picks machine integers where they are
 * exact, and drops each check that cannot fail. A result is code that runs where it is used.
 */
export class ExpressionCompiler {
  private readonly locals = new Map<number, Scalar>();

  constructor(
    readonly f: Body,
    readonly environment: Environment,
  ) {}

  /** `value` must be cheap to read, and its range bound in the environment's `ranges`. */
  bind(slot: number, value: Scalar): void {
    this.locals.set(slot, value);
  }

  /** An I32 if the value is whole and proven to fit, else an F64. */
  value(node: Expression): Scalar {
    const value = this.environment.replace?.(node, () => toReal(this.compile(node))) ?? this.compile(node);
    if (!this.fits(node)) return toReal(value);
    return value instanceof I32 ? value : value.toI32();
  }

  real(node: Expression): F64 {
    return toReal(this.value(node));
  }

  /** 0 or 1. */
  truth(node: Expression): I32 {
    const value = this.value(node);
    return node.type === 'bool' && value instanceof I32 ? value : value.ne(0);
  }

  /** The position, row by row, of an element of an array. */
  position(name: string, shape: readonly number[], indices: readonly Expression[]): I32 {
    return indices.reduce((position: I32, index, axis) => {
      const checked = this.index(index, name, shape[axis]);
      return axis === 0 ? checked : position.mul(shape[axis]).add(checked);
    }, I32.of(0));
  }

  /** Emits a loop; `turn` emits its body, whose rough cost is `cost`. */
  loop(loop: Loop, cost: number, turn: (labels: LoopLabels) => void): void {
    const { f, environment } = this;
    environment.ranges.bindLoop(loop);
    const [from, to] = [keep(f, this.value(loop.from)), keep(f, this.value(loop.to))];
    const turns = f.let(toReal(to).sub(toReal(from)).add(1).max(0));
    environment.charge?.(turns, cost, loop.to.range);
    if (from instanceof I32 && to instanceof I32 && environment.ranges.of(loop.to).high < INT32.high) {
      f.for(from, to.add(1), (index, labels) => (this.bind(loop.slot, index), turn(labels)));
    } else {
      f.for(0, turns.toI32(), (count, labels) => {
        this.bind(loop.slot, f.let(toReal(from).add(count.toF64())));
        turn(labels);
      });
    }
  }

  /** Emits a fault unless `holds`. */
  require(holds: I32, fault: Fault, value: Scalar = I32.of(0), cell?: I32): void {
    this.f.if(holds.isZero(), () => this.environment.fault(fault, toReal(value), cell));
  }

  /** Emits the evaluation and the check of a `chance`'s argument. */
  odds({ probability, range }: Node<'chance'>): Odds {
    const p = this.f.let(this.real(probability));
    const describe = (given: number): string => `chance(${given}) is not a probability`;
    if (!within(this.environment.ranges.of(probability), TRUTH))
      this.require(p.ge(0).and(p.le(1)), { code: 'out-of-range', range, describe }, p);
    const complement = (): F64 => {
      const [plain, exact] = [F64.of(1).sub(p), complementOf(probability)];
      return exact ? conditional(p.gt(0.99), this.real(exact), plain) : plain;
    };
    return { probability: p, complement };
  }

  /** Emits the evaluation and the check of a `pick`'s range. */
  choices(node: Node<'pick'>): { low: F64; count: F64 } {
    const low = this.f.let(this.real(node.low));
    const count = this.f.let(this.real(node.high).sub(low).add(1));
    const describe = (given: number): string => `'pick' has ${given < 1 ? 'an empty' : 'too long a'} range`;
    const isValid = count.ge(1).and(count.le(2 ** 53));
    this.require(isValid, { code: 'out-of-range', range: node.range, describe }, count);
    return { low, count };
  }

  get draws(): Draws {
    if (!this.environment.draws) throw new Error('A draw stands outside the body of an event.');
    return this.environment.draws;
  }

  private fits(node: Expression): boolean {
    return node.type !== 'real' && within(this.environment.ranges.of(node), INT32);
  }

  private compile(node: Expression): Scalar {
    const { f, environment } = this;
    const fits = this.fits(node);
    switch (node.op) {
      case 'constant':
        return fits ? I32.of(node.value) : F64.of(node.value);
      case 'local': {
        const local = this.locals.get(node.slot);
        if (!local) throw new Error(`Slot ${node.slot} is read before it is bound.`);
        return local;
      }
      case 'cell': {
        const { name, shape, offset } = environment.variables[node.variable];
        return environment.cell(this.position(name, shape, node.indices).add(offset));
      }
      case 'table': {
        const { name, shape, values } = node.table;
        return F64.load(this.position(name, shape, node.indices).shl(3), environment.table(values));
      }
      case 'select':
        return f.compute(() => {
          const result = f.declare(F64);
          const cases = node.options.map((option) => () => f.set(result, this.real(option)));
          f.switch(this.index(node.index, 'the array', cases.length), cases);
          return result;
        });
      case 'unary':
        return this.unary(node);
      case 'binary':
        return this.binary(node);
      case 'if': {
        const condition = this.truth(node.condition);
        const [whenTrue, whenFalse] = [this.value(node.whenTrue), this.value(node.whenFalse)];
        return whenTrue instanceof I32 && whenFalse instanceof I32
          ? conditional(condition, whenTrue, whenFalse)
          : conditional(condition, toReal(whenTrue), toReal(whenFalse));
      }
      case 'bind':
        return f.compute(() => {
          environment.ranges.bind(node.slot, environment.ranges.of(node.value));
          this.bind(node.slot, keep(f, this.value(node.value)));
          return this.value(node.body);
        });
      case 'aggregate':
        return f.compute(() => (fits && node.fn === 'sum' ? this.wholeSum(node) : this.aggregate(node)));
      case 'graph':
        if (!environment.graph) throw new Error('This kernel cannot test graphs.');
        return environment.graph(node.property, environment.variables[node.variable]);
      case 'chance':
        return f.compute(() => this.draws.chance(this.odds(node)));
      case 'pick':
        return f.compute(() => {
          const { low, count } = this.choices(node);
          return low.add(this.draws.pick(count));
        });
      case 'past':
      case 'discounted':
        throw new Error('Only a source has a past.');
    }
  }

  private index(node: Expression, name: string, length: number): I32 {
    const value = this.value(node);
    const inside = within(this.environment.ranges.of(node), { low: 0, high: length - 1 });
    if (inside && value instanceof I32) return value;
    const describe = (index: number): string => `index ${index} of ${name} is outside 0..${length - 1}`;
    return this.f.compute(() => {
      const index = keep(this.f, value);
      const whole = index instanceof I32 ? index : this.f.let(index.toI32());
      const holds = whole.ltU(length).and(compare('==', whole, index));
      this.require(holds, { code: 'out-of-range', range: node.range, describe }, index);
      return whole;
    });
  }

  private unary({ fn, operand, isWeight, range }: Node<'unary'>): Scalar {
    if (fn === 'not') return this.truth(operand).isZero();
    const { math, ranges } = this.environment;
    const value = this.value(operand);
    if (value instanceof I32 && (fn === 'floor' || fn === 'ceil')) return value;
    if (value instanceof I32 && fn === 'neg' && ranges.of(operand).low > INT32.low)
      return I32.of(0).sub(value);
    if (fn === 'exp') return math.exp(toReal(value));
    if (fn !== 'log' && fn !== 'sqrt') return toReal(value)[fn]();
    return this.f.compute(() => {
      const x = this.f.let(toReal(value));
      const describe = (given: number): string =>
        isWeight ? 'the weight is negative' : `${fn}(${given}) is not a number`;
      if (ranges.of(operand).low < 0) this.require(x.ge(0), { code: 'bad-number', range, describe }, x);
      return fn === 'log' ? math.log(x) : x.sqrt();
    });
  }

  private binary(node: Node<'binary'>): Scalar {
    const { f, environment } = this;
    const { fn, range } = node;
    if (fn === 'and') return conditional(this.truth(node.left), this.truth(node.right), 0);
    if (fn === 'or') return conditional(this.truth(node.left), I32.of(1), this.truth(node.right));
    const [a, b] = [this.value(node.left), this.value(node.right)];
    if (isComparison(fn)) return compare(fn, a, b);

    const [left, right, result] = [node.left, node.right, node].map((part) => environment.ranges.of(part));
    const whole =
      a instanceof I32 && b instanceof I32 && wholeArithmetic(f, fn, [a, b], { left, right, result });
    if (whole) return whole;
    return f.compute(() => {
      // Adding 0 turns -0 into 0: the sign of a zero must not show, since a machine integer has none.
      const x = f.let(fn === '^' ? toReal(a).add(0) : toReal(a));
      const y = f.let(fn === '/' && contains(right, 0) ? toReal(b).add(0) : toReal(b));
      if ((fn === 'div' || fn === 'mod') && contains(right, 0))
        this.require(y.ne(0), { code: 'bad-number', range, describe: () => `the divisor of '${fn}' is 0` });
      const squared = fn === '^' && right.low === 2 && right.high === 2;
      const value = squared ? x.mul(x) : realArithmetic(environment.math, fn, x, y);
      return mayBeNaN(fn, left, right) ? this.number(value, `'${fn}'`, range) : value;
    });
  }

  private number(value: F64, source: string, range: Range): F64 {
    const kept = this.f.let(value);
    const describe = (): string => `${source} gives no number (as in 0/0 or inf - inf)`;
    this.require(kept.eq(kept), { code: 'bad-number', range, describe });
    return kept;
  }

  private terms({ loop, filter, body }: Node<'aggregate'>, add: (labels: LoopLabels) => void): void {
    this.loop(loop, sizeOf(body) + (filter ? sizeOf(filter) : 0), (labels) => {
      if (filter) this.f.branchIf(this.truth(filter).isZero(), labels.next);
      add(labels);
    });
  }

  /** A sum that is known to fit: should a partial sum wrap, the total is still right. */
  private wholeSum(node: Node<'aggregate'>): Scalar {
    if (!this.fits(node.body)) return this.aggregate(node);
    const total = this.f.let(I32.of(0));
    this.terms(node, () => this.f.set(total, total.add(this.value(node.body) as I32)));
    return total;
  }

  private aggregate(node: Node<'aggregate'>): Scalar {
    const { f } = this;
    const { fn, body, range } = node;
    if (fn === 'all' || fn === 'any') {
      const result = f.let(I32.of(NEUTRAL[fn]));
      this.terms(node, ({ exit }) => {
        f.set(result, this.truth(body));
        f.branchIf(result.ne(NEUTRAL[fn]), exit);
      });
      return result;
    }
    const result = f.let(F64.of(NEUTRAL[fn]));
    const hasTerm = f.let(I32.of(0));
    const operator = fn === 'sum' ? '+' : fn === 'prod' ? '*' : fn;
    this.terms(node, () => {
      f.set(result, realArithmetic(this.environment.math, operator, result, this.real(body)));
      f.set(hasTerm, 1);
    });
    const { ranges } = this.environment;
    if (fn === 'min' || fn === 'max') {
      if (node.filter || ranges.bindLoop(node.loop).low === 0)
        this.require(hasTerm, { code: 'bad-number', range, describe: () => `'${fn}' has no terms` });
      return result;
    }
    return mayBeNaN(operator, ranges.of(node), ranges.of(body))
      ? this.number(result, `'${fn}'`, range)
      : result;
  }
}
