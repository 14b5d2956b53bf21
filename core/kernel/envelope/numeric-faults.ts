import type { Range } from '../../diagnostics';
import type { BinaryFunction } from '../../model/program';
import { mayBeNaN } from '../interval';
import type { Scope } from './scope';
import type { Term } from './term';

/** Records when an operation divides by 0 or gives a NaN. */
export function checkBinary(scope: Scope, fn: BinaryFunction, a: Term, b: Term, range: Range): void {
  const { terms } = scope;
  const is = (term: Term, value: number): Term => terms.binary('==', term, value);
  if (fn === 'div' || fn === 'mod') scope.fault(is(b, 0), 'bad-number', `the divisor of ${fn} is 0`, range);
  if (!mayBeNaN(fn, a.range, b.range)) return;
  const isInfinite = (term: Term): Term => terms.outside(term, -Number.MAX_VALUE, Number.MAX_VALUE);
  const bothInfinite = terms.and(isInfinite(a), isInfinite(b));
  const conditions: Partial<Record<BinaryFunction, () => Term>> = {
    '+': () => terms.and(bothInfinite, terms.not(terms.binary('==', a, b))),
    '-': () => terms.and(bothInfinite, terms.binary('==', a, b)),
    '*': () => terms.or(terms.and(is(a, 0), isInfinite(b)), terms.and(is(b, 0), isInfinite(a))),
    '/': () => terms.or(terms.and(is(a, 0), is(b, 0)), bothInfinite),
    div: () => bothInfinite,
    mod: () => isInfinite(a),
    '^': () =>
      terms.or(
        terms.and(
          terms.binary('<', a, 0),
          terms.not(isInfinite(a)),
          terms.binary('<', terms.unary('floor', b), b),
        ),
        terms.and(is(terms.unary('abs', a), 1), isInfinite(b)),
      ),
  };
  scope.fault(conditions[fn]?.() ?? terms.of(0), 'bad-number', 'a value is not a number', range);
}
