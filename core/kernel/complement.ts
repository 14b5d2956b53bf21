import type { BinaryFunction, Expression } from '../model/program';
import { hasDraws } from '../model/walk';

/**
 * One minus a probability, without the subtraction, where its form allows: `1 - q` and `a / (a + b)`.
 * The chance `1 / (1 + exp(-40))` rounds to 1, and its mirror image does not round to 0, so by
 * subtraction a cold, symmetric model would get a lopsided law.
 */
export function complementOf(node: Expression): Expression | undefined {
  const real = { type: 'real', range: node.range } as const;
  const binary = (fn: BinaryFunction, left: Expression, right: Expression): Expression => {
    return { ...real, op: 'binary', fn, left, right };
  };
  if (hasDraws(node)) return undefined;
  if (node.op === 'bind') {
    const body = complementOf(node.body);
    return body && { ...node, ...real, body };
  }
  if (node.op === 'if') {
    const [whenTrue, whenFalse] = [node.whenTrue, node.whenFalse].map(
      (branch) => complementOf(branch) ?? binary('-', { ...real, op: 'constant', value: 1 }, branch),
    );
    return { ...node, ...real, whenTrue, whenFalse };
  }
  if (node.op !== 'binary') return undefined;
  const { fn, left, right } = node;
  if (fn === '-' && left.op === 'constant' && left.value === 1) return right;
  if (fn !== '/' || right.op !== 'binary' || right.fn !== '+') return undefined;
  // Near 1 the numerator is the larger term, and cancels exactly.
  const [larger, smaller] = [binary('max', right.left, right.right), binary('min', right.left, right.right)];
  return binary('/', binary('+', binary('-', larger, left), smaller), right);
}
