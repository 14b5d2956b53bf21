/**
 * Proofs of monotonicity. Each distinct cell term counts as a variable of its own, which covers the
 * cases where two of them name one cell.
 */
import { contains } from '../interval';
import { isExact, memoised, type Term } from './term';
import type { Terms } from './terms';

/** What a term may do when something rises: two bits, so `|` combines uses and `&` combines proofs. */
export const RISES = 1;
export const FALLS = 2;
export const EITHER = RISES | FALLS;

/** Has every cell term that a term reads. */
export type Polarity = Map<Term, number>;

function flip(sign: number): number {
  return (sign & RISES ? FALLS : 0) | (sign & FALLS ? RISES : 0);
}

function signOf({ range }: Term): number {
  return range.low >= 0 ? RISES : range.high <= 0 ? FALLS : EITHER;
}

function trend(values: Float64Array): number {
  let sign = 0;
  for (let i = 1; i < values.length; i++)
    sign |= values[i] > values[i - 1] ? RISES : values[i] < values[i - 1] ? FALLS : 0;
  return sign || RISES;
}

/**
 * How a term responds to each argument. Rounding keeps the order of results, so this holds for doubles
 * too; the host's `exp`, `log` and `^` promise no such thing, and count only once they are tables.
 */
export function responses(terms: Terms, term: Term): number[] {
  const [a, b, c] = term.args;
  switch (term.op) {
    case 'lookup':
      return [trend(term.values.subarray(a.range.low, a.range.high + 1))];
    case 'if': {
      const gain = isExact(b) && isExact(c) ? signOf(terms.binary('-', b, c)) : EITHER;
      const order = b.range.low >= c.range.high ? RISES : b.range.high <= c.range.low ? FALLS : gain;
      return [order, RISES, RISES];
    }
    case 'fold':
      // The body is neutral outside the true range of the counter, so it speaks for the ends.
      return [0, 0, term.fn === '*' && c.range.low < 0 ? EITHER : RISES];
    case 'unary':
      if (term.fn === 'neg' || term.fn === 'not') return [FALLS];
      return [term.fn === 'abs' ? signOf(a) : term.fn === 'exp' || term.fn === 'log' ? EITHER : RISES];
    case 'binary':
      if (term.fn === '-') return [RISES, FALLS];
      if (term.fn === '<' || term.fn === '<=') return [FALLS, RISES];
      if (term.fn === '*') return [signOf(b), signOf(a)];
      if (term.fn === '/' && !contains(b.range, 0)) return [signOf(b), flip(signOf(a))];
      return ['/', '^', 'mod', '=='].includes(term.fn) ? [EITHER, EITHER] : [RISES, RISES];
    default:
      return term.args.map(() => EITHER);
  }
}

export class Polarities {
  constructor(private readonly terms: Terms) {}

  readonly of: (term: Term) => Polarity = memoised((term) => {
    const polarity: Polarity = new Map();
    if (!term.readsState) return polarity;
    if (term.op === 'cell') polarity.set(term, term.args[0].readsState ? EITHER : RISES);
    responses(this.terms, term).forEach((response, i) => {
      for (const [cell, sign] of this.of(term.args[i])) {
        const effect = (response & RISES ? sign : 0) | (response & FALLS ? flip(sign) : 0);
        polarity.set(cell, (polarity.get(cell) ?? 0) | effect);
      }
    });
    return polarity;
  });

  /**
   * The polarity of a cell's new value. Its change often shows more than the value does: a cell that
   * moves by 0 or 1, or by 0 or -1, cannot overtake itself, whatever the guard.
   */
  ofUpdate(cell: Term, value: Term): Polarity {
    const plain = this.of(value);
    if (!isExact(value)) return plain;
    const change = this.terms.mapOutcomes(value, (outcome) => this.terms.binary('-', outcome, cell));
    const ofChange = this.of(change);
    const ofItself = change.range.high - change.range.low <= 1 ? RISES : RISES | (ofChange.get(cell) ?? 0);
    return new Map(
      [...plain].map(([read, sign]) => [read, sign & (read === cell ? ofItself : (ofChange.get(read) ?? 0))]),
    );
  }
}
