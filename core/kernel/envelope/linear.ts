import { isExact, type Term } from './term';

/** A whole-number term as a constant plus multiples of other terms. */
export interface LinearForm {
  constant: number;
  multiples: Map<Term, number>;
}

const MOST_PARTS = 200;

/** The form of `a + scale * b`; undefined where it is long, or doubles might round it. */
export function linearForm(a: Term | undefined, scale: number, b: Term): LinearForm | undefined {
  const form: LinearForm = { constant: 0, multiples: new Map() };
  const pending: [Term, number][] = a
    ? [
        [a, 1],
        [b, scale],
      ]
    : [[b, scale]];
  if (!Number.isInteger(scale) || !pending.every(([term]) => isExact(term))) return undefined;
  let magnitude = 0;
  for (const [term, factor] of pending) {
    if (pending.length > MOST_PARTS) return undefined;
    const parts = linearParts(term);
    if (parts) {
      for (const [part, multiple] of parts) pending.push([part, factor * multiple]);
      continue;
    }
    magnitude += Math.abs(factor) * Math.max(-term.range.low, term.range.high);
    if (term.op === 'constant') form.constant += factor * term.value;
    else form.multiples.set(term, (form.multiples.get(term) ?? 0) + factor);
  }
  return magnitude < 2 ** 52 ? form : undefined;
}

function linearParts(term: Term): [Term, number][] | undefined {
  if ((term.op !== 'unary' && term.op !== 'binary') || !term.args.every(isExact)) return undefined;
  const [a, b] = term.args;
  if (term.fn === 'neg') return [[a, -1]];
  if (term.fn === '+' || term.fn === '-')
    return [
      [a, 1],
      [b, term.fn === '+' ? 1 : -1],
    ];
  return term.fn === '*' && b.op === 'constant' ? [[a, b.value]] : undefined;
}

export function commonDivisor(numbers: readonly number[]): number {
  const ofTwo = (a: number, b: number): number => (b === 0 ? Math.abs(a) : ofTwo(b, a % b));
  return numbers.reduce(ofTwo, 0);
}
