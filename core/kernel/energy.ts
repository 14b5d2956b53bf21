/**
 * A target as an energy, minus the logarithm of its weight. The logarithm is taken part by part, so a
 * weight too large or too small for a double still has an energy, and a product over cells becomes a
 * sum, which a stepper keeps up to date.
 */
import type { EventSystem } from '../model/event-system';
import type { BinaryFunction, Expression, UnaryFunction } from '../model/program';
import { someNode } from '../model/walk';
import { contains, within } from './interval';
import { Ranges } from './ranges';

type Node<Op> = Extract<Expression, { op: Op }>;

/** Values that can be added and multiplied without leaving the range of a double. */
const MODERATE = { low: 1e-150, high: 1e150 };

export function energyOf(
  target: NonNullable<EventSystem['target']>,
  { variables, slotCount }: Pick<EventSystem, 'variables' | 'slotCount'>,
): Expression {
  if (target.scale === 'energy') return target.value;
  const ranges = new Ranges(variables);
  ranges.of(target.value);
  return { ...new Logarithms(ranges, slotCount).energy(target.value), range: target.value.range };
}

function constant(value: number, { range }: Expression): Expression {
  return { op: 'constant', value, type: 'real', range };
}

function unary(fn: UnaryFunction, operand: Expression): Expression {
  return { op: 'unary', fn, operand, type: 'real', range: operand.range };
}

function binary(fn: BinaryFunction, left: Expression, right: Expression): Expression {
  const type = fn === '<' || fn === '==' ? 'bool' : 'real';
  return { op: 'binary', fn, left, right, type, range: left.range };
}

function either(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  return { op: 'if', condition, whenTrue, whenFalse, type: 'real', range: condition.range };
}

function minusLog(weight: Expression): Expression {
  const { range } = weight;
  return unary('neg', { op: 'unary', fn: 'log', operand: weight, isWeight: true, type: 'real', range });
}

/** The operations that can turn ordinary numbers into extreme ones. */
function isSteep(node: Expression): boolean {
  return 'fn' in node && (node.fn === 'exp' || node.fn === '^' || node.fn === 'prod');
}

class Logarithms {
  constructor(
    private readonly ranges: Ranges,
    private nextSlot: number,
  ) {}

  /** Minus the logarithm of a weight; a negative weight is a fault. */
  energy(node: Expression): Expression {
    if (this.isNatural(node)) return this.size(node);
    if (!someNode(node, isSteep)) return minusLog(node);
    return this.named(this.size(node), (size) => {
      const isZero = binary('==', size, constant(Infinity, node));
      return either(isZero, size, binary('+', size, minusLog(this.sign(node))));
    });
  }

  /** Minus the logarithm of the absolute value. */
  private size(node: Expression): Expression {
    return this.sizeByParts(node) ?? minusLog(this.isNatural(node) ? node : unary('abs', node));
  }

  private sizeByParts(node: Expression): Expression | undefined {
    switch (node.op) {
      case 'bind':
        return { ...node, type: 'real', body: this.size(node.body) };
      case 'if':
        return either(node.condition, this.size(node.whenTrue), this.size(node.whenFalse));
      case 'unary':
        return this.sizeOfUnary(node);
      case 'binary':
        return this.sizeOfBinary(node);
      case 'aggregate':
        return this.sizeOfAggregate(node);
      default:
        return undefined;
    }
  }

  private sizeOfUnary({ fn, operand }: Node<'unary'>): Expression | undefined {
    if (fn === 'exp') return unary('neg', operand);
    if (fn === 'neg' || fn === 'abs') return this.size(operand);
    if (fn === 'sqrt' && this.isNatural(operand))
      return binary('/', this.size(operand), constant(2, operand));
    return undefined;
  }

  private sizeOfBinary(node: Node<'binary'>): Expression | undefined {
    const { fn, left, right } = node;
    const sizes = (): [Expression, Expression] => [this.size(left), this.size(right)];
    if (fn === '*' || fn === '/') return { ...binary(fn === '*' ? '+' : '-', ...sizes()), range: node.range };
    if (fn === '^') {
      const scaled = binary('*', this.size(left), right);
      // 0^0 is 1, though 0 times the size of 0 is no number.
      if (within(this.ranges.of(left), MODERATE) || !contains(this.ranges.of(right), 0)) return scaled;
      return either(binary('==', right, constant(0, node)), constant(0, node), scaled);
    }
    if (!this.mayBeExtreme(node) || !this.isNatural(left) || !this.isNatural(right)) return undefined;
    if (fn === 'min' || fn === 'max') return binary(fn === 'min' ? 'max' : 'min', ...sizes());
    if (fn !== '+') return undefined;
    const [first, second] = sizes();
    return this.named(first, (a) =>
      this.named(second, (b) =>
        this.sizeOfSum(binary('min', a, b), (share) => binary('+', share(a), share(b))),
      ),
    );
  }

  private sizeOfAggregate(node: Node<'aggregate'>): Expression | undefined {
    const over = (fn: 'sum' | 'min', body: Expression): Expression => ({ ...node, type: 'real', fn, body });
    if (node.fn === 'prod') return over('sum', this.size(node.body));
    if (node.fn !== 'sum' || !this.mayBeExtreme(node) || !this.isNatural(node.body)) return undefined;
    // `min` needs a term, so the filter moves into the terms, and an empty loop is set apart.
    const { filter, loop, body, range } = node;
    const isEmpty = binary('<', loop.to, loop.from);
    const nothing = constant(Infinity, node);
    const term = filter ? either(filter, this.size(body), nothing) : this.size(body);
    const least: Expression = { op: 'aggregate', fn: 'min', loop, body: term, type: 'real', range };
    return this.sizeOfSum(either(isEmpty, nothing, least), (share) => over('sum', share(this.size(body))));
  }

  /** Terms are added as shares of the largest, whose size is `least`. */
  private sizeOfSum(least: Expression, add: (share: (size: Expression) => Expression) => Expression) {
    return this.named(least, (largest) => {
      const total = add((size) => unary('exp', binary('-', largest, size)));
      const isFinite = binary('<', unary('abs', largest), constant(Infinity, least));
      return either(isFinite, binary('+', largest, minusLog(total)), largest);
    });
  }

  /** 1 or -1, wherever the value is not 0. */
  private sign(node: Expression): Expression {
    const sign = (part: Expression): Expression => this.sign(part);
    if (this.isNatural(node)) return constant(1, node);
    if (node.op === 'bind' || (node.op === 'aggregate' && node.fn === 'prod'))
      return { ...node, type: 'real', body: sign(node.body) };
    if (node.op === 'if') return either(node.condition, sign(node.whenTrue), sign(node.whenFalse));
    if (node.op === 'unary' && node.fn === 'neg') return unary('neg', sign(node.operand));
    if (node.op === 'binary' && (node.fn === '*' || node.fn === '/'))
      return binary('*', sign(node.left), sign(node.right));
    if (node.op === 'binary' && node.fn === '^') return { ...node, type: 'real', left: sign(node.left) };
    return either(binary('<', node, constant(0, node)), constant(-1, node), constant(1, node));
  }

  /** True only if the value is never negative. */
  private isNatural(node: Expression): boolean {
    if (this.ranges.of(node).low >= 0) return true;
    if (node.op === 'bind' || (node.op === 'aggregate' && (node.fn === 'prod' || node.fn === 'sum')))
      return this.isNatural(node.body);
    if (node.op !== 'binary' || !['+', '*', '/', '^'].includes(node.fn)) return false;
    return this.isNatural(node.left) && (node.fn === '^' || this.isNatural(node.right));
  }

  private mayBeExtreme(node: Expression): boolean {
    return !within(this.ranges.of(node), MODERATE) && someNode(node, isSteep);
  }

  private named(value: Expression, use: (name: Expression) => Expression): Expression {
    const [slot, real] = [this.nextSlot++, { type: 'real', range: value.range } as const];
    return { ...real, op: 'bind', slot, value, body: use({ ...real, op: 'local', slot }) };
  }
}
