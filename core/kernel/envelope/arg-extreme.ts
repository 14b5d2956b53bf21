/**
 * `min(i for i in a..b if f(i) == min(f(j) for j in a..b))` is the position of the first least term, and
 * likewise with either `min` as `max`. Bounds on such a number say little. That it is i, however, only
 * compares f(i) with the terms before and after it, and bounds follow that exactly.
 */
import { isBounded } from '../interval';
import { EMPTY_FOLD, isConstant, type Repeated, type Term } from './term';
import type { Terms } from './terms';

type Extreme = 'min' | 'max';

/** The condition that a term has a value, which must lie in the term's range. */
export type Equality = (value: Term) => Term | undefined;

/** A term of the sequence, and the extremes of those before and after it. */
type Neighbours = (index: Term) => [own: Term, before: Term, after: Term] | undefined;

/**
 * Undefined unless the filters, for the indices `from` to `to`, select the extreme terms of a sequence.
 * `tieBreak` is `min` for the first of them, and `max` for the last.
 */
export function argExtreme(
  terms: Terms,
  tieBreak: Extreme,
  from: number,
  to: number,
  filters: Repeated<Term>,
): Equality | undefined {
  const tests = 'bodies' in filters ? filters.bodies : [filters.body];
  if (from >= to || tests.some(({ op }) => op !== 'binary')) return undefined;
  for (const side of [0, 1]) {
    const extreme = tests[0].args[side];
    const fn = 'fn' in extreme && extreme.fn;
    if (fn !== 'min' && fn !== 'max') continue;
    // No term is below the least, so `<=` is as good as `==`.
    const comparisons = side === +(fn === 'min') ? ['==', '<='] : ['=='];
    if (!tests.every((test) => 'fn' in test && comparisons.includes(test.fn) && test.args[side] === extreme))
      continue;
    const values = tests.map(({ args }) => args[1 - side]);
    // An infinite term would tie with the extreme of no terms.
    if (!values.every(({ range }) => isBounded(range))) continue;
    const neighbours =
      'bodies' in filters
        ? inList(terms, fn, extreme, values, from)
        : inFold(terms, fn, extreme, values[0], filters.counter);
    if (!neighbours) continue;
    const beats = (own: Term, others: Term, isStrict: boolean): Term =>
      fn === 'min'
        ? terms.binary(isStrict ? '<' : '<=', own, others)
        : terms.binary(isStrict ? '<' : '<=', others, own);
    return (index) => {
      const [own, before, after] = neighbours(index) ?? [];
      if (!own || !before || !after) return undefined;
      return terms.and(beats(own, before, tieBreak === 'min'), beats(own, after, tieBreak === 'max'));
    };
  }
  return undefined;
}

function inList(
  terms: Terms,
  fn: Extreme,
  extreme: Term,
  values: Term[],
  from: number,
): Neighbours | undefined {
  const extremeOf = (some: Term[]): Term =>
    some.reduce((a, b) => terms.binary(fn, a, b), terms.of(EMPTY_FOLD[fn]));
  const isTheirs =
    extreme.op === 'fold'
      ? runsOver(extreme, from, from + values.length - 1) &&
        values.every((value, i) => turnOf(terms, extreme, terms.of(from + i)) === value)
      : extremeOf(values) === extreme;
  if (!isTheirs) return undefined;
  return (index) => {
    if (index.op !== 'constant') return undefined;
    const at = index.value - from;
    return [values[at], extremeOf(values.slice(0, at)), extremeOf(values.slice(at + 1).reverse())];
  };
}

function inFold(
  terms: Terms,
  fn: Extreme,
  extreme: Term,
  value: Term,
  counter: Term,
): Neighbours | undefined {
  const { low, high } = counter.range;
  if (extreme.op !== 'fold' || extreme.counters.includes(counter)) return undefined;
  const [first, last, body] = extreme.args;
  if (!runsOver(extreme, low, high) || turnOf(terms, extreme, counter) !== value) return undefined;
  const over = (a: Term, b: Term): Term => terms.fold(fn, extreme.counter, a, b, body);
  return (index) => [
    turnOf(terms, extreme, index),
    over(first, terms.binary('-', index, 1)),
    over(terms.binary('+', index, 1), last),
  ];
}

function runsOver({ args: [first, last] }: Term, from: number, to: number): boolean {
  return isConstant(first, from) && isConstant(last, to);
}

function turnOf(terms: Terms, { counter, args }: Term & { op: 'fold' }, index: Term): Term {
  return terms.substitute(args[2], counter, index);
}
