import type { Expression } from '../../model/program';
import { childrenOf } from '../../model/walk';
import type { Term } from './term';

/** Follows which expressions may give the double -0. */
export class SignedZeros {
  private readonly minusZero = new Set<Expression>();
  /** Those that may have the sign bit set, as a negative number or as -0. */
  private readonly signed = new Set<Expression>();
  private readonly slots = new Set<number>();

  mayBeNegative(node: Expression): boolean {
    return this.minusZero.has(node);
  }

  bind(slot: number, value: Expression): void {
    if (this.minusZero.has(value)) this.slots.add(slot);
  }

  /** Call for parts before the whole. */
  note(node: Expression, { range }: Term): void {
    if (range.low <= 0 && range.high >= 0 && this.mayKeepSign(node)) this.minusZero.add(node);
    if (range.low < 0 || this.minusZero.has(node)) this.signed.add(node);
  }

  private mayKeepSign(node: Expression): boolean {
    if (node.type === 'bool' || node.op === 'cell' || node.op === 'pick') return false;
    if (node.op === 'constant') return Object.is(node.value, -0);
    if (node.op === 'table') return node.table.values.some((value) => Object.is(value, -0));
    if (node.op === 'local') return this.slots.has(node.slot);
    if (node.op === 'unary' && node.fn === 'neg') return true;
    if (node.op === 'unary' && (node.fn === 'abs' || node.fn === 'exp' || node.fn === 'log')) return false;
    if (node.op === 'binary' && (node.fn === '+' || node.fn === '-')) return this.minusZero.has(node.left);
    const mayRound = 'fn' in node && ['*', '/', '^', 'div', 'ceil', 'prod'].includes(node.fn);
    return childrenOf(node).some((child) => (mayRound ? this.signed : this.minusZero).has(child));
  }
}
