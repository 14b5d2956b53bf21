import type { EventSystem } from '../model/event-system';
import type { Expression } from '../model/program';
import { isBounded } from './interval';
import type { Ranges } from './ranges';

/**
 * The target as an energy, minus the logarithm of its weight. Products become sums and `exp` cancels,
 * so a weight that no double can hold still has an energy, and a product over cells is kept up to
 * date like any sum.
 */
export function energyOf(target: NonNullable<EventSystem['target']>, ranges: Ranges): Expression {
  if (target.scale === 'energy') return target.value;
  ranges.of(target.value);
  const isNatural = (node: Expression): boolean => ranges.of(node).low >= 0;

  const energy = (node: Expression): Expression => {
    const real = { type: 'real', range: node.range } as const;
    const negated = (operand: Expression): Expression => ({ ...real, op: 'unary', fn: 'neg', operand });
    if (node.op === 'unary' && node.fn === 'exp') return negated(node.operand);
    if (node.op === 'bind') return { ...node, ...real, body: energy(node.body) };
    if (node.op === 'if')
      return { ...node, ...real, whenTrue: energy(node.whenTrue), whenFalse: energy(node.whenFalse) };
    if (node.op === 'aggregate' && node.fn === 'prod' && isNatural(node.body))
      return { ...node, ...real, fn: 'sum', body: energy(node.body) };
    if (node.op === 'binary') {
      const { fn, left, right } = node;
      if ((fn === '*' || fn === '/') && isNatural(left) && isNatural(right))
        return { ...node, ...real, fn: fn === '*' ? '+' : '-', left: energy(left), right: energy(right) };
      if (fn === '^' && ranges.of(left).low > 0 && isBounded(ranges.of(left)))
        return { ...node, ...real, fn: '*', left: energy(left) };
    }
    return negated({ ...real, op: 'unary', fn: 'log', operand: node });
  };
  return energy(target.value);
}
