import type { Range } from '../../diagnostics';
import { add, divide, type Rational, toNumber, ZERO } from '../../model/rational';
import { Mistake } from '../mistakes';
import type { Node } from '../syntax/tree';
import type { KnownNumber, Lowering } from './context';
import { constantNumber } from './entries';

export function checkWeight(value: number, what: string, range: Range): void {
  if (value < 0)
    throw new Mistake('negative-entry', `${what} cannot be negative, and this is ${value}.`, range);
  if (value === Infinity) throw new Mistake('bad-number', `${what} must be finite.`, range);
}

/** A constant that is finite and not negative. `what` is the subject of a sentence. */
export function weightOf(lowering: Lowering, node: Node, what: string): KnownNumber {
  const weight = constantNumber(lowering, node, what);
  checkWeight(weight.value, what, node.range);
  return weight;
}

export function fractionsOf(numbers: readonly KnownNumber[]): Rational[] | undefined {
  const fractions = numbers.flatMap(({ fraction }) => fraction ?? []);
  return fractions.length === numbers.length ? fractions : undefined;
}

export function totalOf(numbers: readonly KnownNumber[]): KnownNumber {
  const fraction = numbers.length <= 100 ? fractionsOf(numbers)?.reduce(add, ZERO) : undefined;
  return {
    value: fraction ? toNumber(fraction) : numbers.reduce((sum, { value }) => sum + value, 0),
    fraction,
  };
}

export function normalised(weights: readonly KnownNumber[], range: Range): KnownNumber[] {
  const total = totalOf(weights);
  if (!(total.value > 0 && total.value < Infinity)) {
    throw new Mistake('row-sum', `The weights sum to ${total.value}, so they give no probabilities.`, range);
  }
  return weights.map((weight) => {
    const fraction = weight.fraction && total.fraction && divide(weight.fraction, total.fraction);
    return { value: fraction ? toNumber(fraction) : weight.value / total.value, fraction };
  });
}
