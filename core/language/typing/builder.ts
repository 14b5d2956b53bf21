import type { Range } from '../../diagnostics';
import { limitReached } from '../../limits';
import { applyBinary, applyUnary, type Environment, evaluate, Fault } from '../../model/evaluate';
import type { BinaryFunction, Expression, UnaryFunction, ValueType, Variable } from '../../model/program';
import { type Rational, rational, toNumber } from '../../model/rational';
import { childrenOf, freeSlots, someNode } from '../../model/walk';
import type { Work } from '../../work';
import { combineFractions } from './fractions';

/** In units of `evaluationWork`. A node is dear because it stays in memory and must be compiled. */
const NODE_COST = 200;
const CHECKPOINT_INTERVAL = 200_000;
/** Longer runs of one associative operator become balanced trees, so that no pass recurses deeply. */
const LONGEST_RUN = 16;

const BOOLEAN_RESULT = new Set<BinaryFunction>(['and', 'or', '==', '!=', '<', '<=', '>', '>=']);
const OPEN_OPS = new Set<Expression['op']>(['cell', 'graph', 'chance', 'pick', 'past', 'discounted']);

export function joinTypes(a: ValueType, b: ValueType): ValueType {
  return a === b ? a : a === 'real' || b === 'real' ? 'real' : 'int';
}

export function asNumberType(type: ValueType): ValueType {
  return type === 'bool' ? 'int' : type;
}

/** Whether the value depends on nothing but the given slots. */
export function isClosed(expression: Expression, slots: readonly number[] = []): boolean {
  if (someNode(expression, ({ op }) => OPEN_OPS.has(op))) return false;
  return [...freeSlots(expression)].every((slot) => slots.includes(slot));
}

/**
 * Makes typed expressions, folding constants as it goes, and keeps the accounts of one model: slots,
 * cells, depth and work. An operation that would fault is left unfolded, since it may never run.
 */
export class Builder {
  readonly variables: Variable[] = [];
  slotCount = 0;
  /** Whether constants are also worked out as fractions; see `fractionOf`. */
  tracksFractions = true;
  /** Whether `0.07 * 100` is 7, not the next double, which `ceil` would make 8. PRISM keeps the double. */
  keepsWholeNumbers = false;
  private readonly fractions = new WeakMap<Expression, Rational>();
  private readonly depths = new WeakMap<Expression, number>();
  private readonly naturalSlots = new Set<number>();
  private spent = 0;
  private nextCheckpoint = CHECKPOINT_INTERVAL;
  private cells = 0;

  constructor(readonly work: Work) {}

  spend(operations: number, range: Range): void {
    this.spent += operations;
    if (this.spent > this.work.limits.evaluationWork) {
      const what = 'Working out the constants and expanding the functions of this model takes too long';
      throw limitReached('evaluationWork', this.work.limits, what, range);
    }
    if (this.spent < this.nextCheckpoint) return;
    this.nextCheckpoint = this.spent + CHECKPOINT_INTERVAL;
    this.work.checkpoint('Reading');
  }

  claimCells(count: number, range: Range): void {
    this.cells += count;
    if (this.cells <= this.work.limits.arrayCells) return;
    throw limitReached('arrayCells', this.work.limits, 'The arrays of this model are too large', range);
  }

  /** An environment for evaluating closed expressions, charged to the model's budget. */
  environment(range: Range): Environment {
    return { locals: [], tick: () => this.spend(2, range) };
  }

  /** A new local. `from` is the least value it takes, where that is known. */
  local(type: ValueType, range: Range, from?: Expression): Expression & { op: 'local' } {
    this.spend(NODE_COST, range);
    if (from && this.isNatural(from)) this.naturalSlots.add(this.slotCount);
    return { op: 'local', slot: this.slotCount++, type, range };
  }

  number(value: number, range: Range, fraction?: Rational): Expression {
    const node: Expression = {
      op: 'constant',
      value,
      type: Number.isSafeInteger(value) ? 'int' : 'real',
      range,
    };
    if (fraction) this.fractions.set(node, fraction);
    return node;
  }

  boolean(value: boolean, range: Range): Expression {
    return { op: 'constant', value: +value, type: 'bool', range };
  }

  typedConstant(value: number, type: ValueType, range: Range): Expression {
    return type === 'bool' ? this.boolean(value !== 0, range) : this.number(value, range);
  }

  /** The same value, placed where it is used. */
  placed(node: Expression, range: Range): Expression {
    if (node.op === 'local') return { ...node, range };
    if (node.op !== 'constant') return node;
    return node.type === 'bool'
      ? { ...node, range }
      : this.number(node.value, range, this.fractions.get(node));
  }

  /** The exact value of a constant that was written with rational operations only. */
  fractionOf(node: Expression): Rational | undefined {
    if (node.op !== 'constant') return undefined;
    return this.fractions.get(node) ?? (node.type === 'real' ? undefined : rational(BigInt(node.value)));
  }

  /** A constant rounded once from its fraction, so that `1 - 0.9 - 0.1` is 0 and not nearly so. */
  withExactValue(node: Expression): Expression {
    const fraction = this.fractions.get(node);
    return fraction ? this.number(toNumber(fraction), node.range, fraction) : node;
  }

  /** Accounts for a node that is not a constant. */
  make(node: Expression): Expression {
    this.spend(NODE_COST, node.range);
    const depth =
      1 + childrenOf(node).reduce((most, child) => Math.max(most, this.depths.get(child) ?? 0), 0);
    if (depth > this.work.limits.nesting) {
      throw limitReached('nesting', this.work.limits, 'This expression is nested too deeply', node.range);
    }
    this.depths.set(node, depth);
    return node;
  }

  /** Like `make`, for a node that may turn out to be a constant. */
  fold(node: Expression): Expression {
    if (isClosed(node)) {
      try {
        return this.typedConstant(evaluate(node, this.environment(node.range)), node.type, node.range);
      } catch (thrown) {
        if (!(thrown instanceof Fault)) throw thrown;
      }
    }
    return this.make(node);
  }

  unary(fn: UnaryFunction, operand: Expression, range: Range): Expression {
    const value = operand.op === 'constant' ? applyUnary(fn, operand.value) : NaN;
    if (!Number.isNaN(value)) {
      if (fn === 'not') return this.boolean(value !== 0, range);
      const exact = this.tracksFractions && (fn === 'neg' || fn === 'abs') && this.fractionOf(operand);
      if (!exact) return this.number(value + 0, range);
      const flips = fn === 'neg' || exact.numerator < 0n;
      return this.number(value + 0, range, flips ? { ...exact, numerator: -exact.numerator } : exact);
    }
    const keepsType = fn === 'neg' || fn === 'abs';
    const changed = fn === 'not' ? 'bool' : fn === 'floor' || fn === 'ceil' ? 'int' : 'real';
    return this.make({
      op: 'unary',
      fn,
      operand,
      type: keepsType ? asNumberType(operand.type) : changed,
      range,
    });
  }

  binary(fn: BinaryFunction, left: Expression, right: Expression, range: Range): Expression {
    if (left.op === 'constant' && (fn === 'and' || fn === 'or')) {
      return (left.value !== 0) === (fn === 'or') ? this.placed(left, range) : right;
    }
    if (left.op === 'constant' && right.op === 'constant') {
      const value = applyBinary(fn, left.value, right.value);
      if (BOOLEAN_RESULT.has(fn)) return this.boolean(value !== 0, range);
      if (!Number.isNaN(value)) {
        const [a, b] = this.tracksFractions ? [this.fractionOf(left), this.fractionOf(right)] : [];
        const fraction = a && b && combineFractions(fn, a, b);
        // What cancels exactly must leave no rounding behind: it could become a transition, or be negative.
        const isExact =
          fraction?.numerator === 0n || (this.keepsWholeNumbers && fraction?.denominator === 1n);
        return this.number(fraction && isExact ? Number(fraction.numerator) : value, range, fraction);
      }
    }
    return this.make({ op: 'binary', fn, left, right, type: this.resultType(fn, left, right), range });
  }

  /** Joins one or more terms by an associative operator. */
  join(fn: BinaryFunction, terms: readonly Expression[], range: Range): Expression {
    if (terms.length <= LONGEST_RUN || terms.every((term) => term.op === 'constant')) {
      return terms.reduce((left, right) => this.binary(fn, left, right, range));
    }
    const half = terms.length >> 1;
    const [left, right] = [terms.slice(0, half), terms.slice(half)].map((part) => this.join(fn, part, range));
    return this.binary(fn, left, right, range);
  }

  conditional(condition: Expression, whenTrue: Expression, whenFalse: Expression, range: Range): Expression {
    const type = joinTypes(whenTrue.type, whenFalse.type);
    if (condition.op !== 'constant')
      return this.make({ op: 'if', condition, whenTrue, whenFalse, type, range });
    const taken = condition.value ? whenTrue : whenFalse;
    return type === 'bool' ? taken : this.numeric(taken);
  }

  /** A boolean as 0 or 1. */
  numeric(node: Expression): Expression {
    return node.type === 'bool' ? this.binary('+', this.number(0, node.range), node, node.range) : node;
  }

  private resultType(fn: BinaryFunction, left: Expression, right: Expression): ValueType {
    if (BOOLEAN_RESULT.has(fn)) return 'bool';
    if (fn === '/' || fn === 'div') return fn === '/' ? 'real' : 'int';
    const isUnit = left.op === 'constant' && Math.abs(left.value) === 1;
    if (fn === '^' && !isUnit && !this.isNatural(right)) return 'real';
    return asNumberType(joinTypes(left.type, right.type));
  }

  /** True only if the value is plainly never negative: a whole number to such a power is whole. */
  private isNatural(node: Expression): boolean {
    if (node.type === 'bool') return true;
    if (node.op === 'constant') return node.value >= 0;
    if (node.op === 'local') return this.naturalSlots.has(node.slot);
    if (node.op === 'cell') return this.variables[node.variable].low >= 0;
    if (node.op === 'unary') return node.fn === 'abs';
    if (node.op !== 'binary' || node.fn === '-') return false;
    const [left, right] = [this.isNatural(node.left), this.isNatural(node.right)];
    return node.fn === 'mod' ? right : node.fn === 'max' ? left || right : left && right;
  }
}
