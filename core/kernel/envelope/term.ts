/**
 * The form in which envelopes are derived. A term is pure and total: a draw is a fixed number of the
 * step, a NaN is 0, and faults are separate conditions. Equal terms are one object.
 */
import type { Variable } from '../../model/program';
import { type Interval, within } from '../interval';

export type UnaryOp = 'neg' | 'not' | 'exp' | 'log' | 'sqrt' | 'abs' | 'floor' | 'ceil';
export type FoldOp = '+' | '*' | 'min' | 'max' | 'and' | 'or';
export type BinaryOp = FoldOp | '-' | '/' | '^' | 'mod' | '<' | '<=' | '==';
export type End = 'low' | 'high';

export type Node =
  | { op: 'constant'; value: number }
  /** A value for each instance of the event, worked out beforehand. */
  | { op: 'column'; values: Float64Array }
  /** Uniform on [0, 1), and independent for each site and each value of its arguments. */
  | { op: 'draw'; site: number }
  | { op: 'counter' }
  /**
   * The level (see levels.ts) of the cell at the position in `args`; `pending` is what this event has
   * written there. With an `end` it is that bound of the box, and so the same for all states.
   */
  | { op: 'cell'; variable: Variable; pending: boolean; end?: End }
  /** Whether this event has written the cell at the position in `args`. */
  | { op: 'written'; variable: Variable }
  | { op: 'lookup'; values: Float64Array }
  | { op: 'unary'; fn: UnaryOp }
  | { op: 'binary'; fn: BinaryOp }
  | { op: 'if' }
  /** `args` are the first and last value of the counter, and the body. */
  | { op: 'fold'; fn: FoldOp; counter: Term };

export type Term = Node & {
  id: number;
  args: readonly Term[];
  depth: number;
  range: Interval;
  /** Every finite value is a whole number. */
  whole: boolean;
  /** Differs between the states of a box. */
  readsState: boolean;
  /** The counters that it reads and does not bind. */
  counters: readonly Term[];
  /** The operations that work out one value before the run; infinite if it reads the box or a draw. */
  effort: number;
  /** Holds a loop or a call into the host, so it is worth a branch to avoid. */
  isHeavy: boolean;
};

export type Cell = Term & { op: 'cell' };

/** Bounds on a term over a box. They are one object where all states agree for certain. */
export type Span = Record<End, Term>;

/** A loop either unrolled, or as one body over a counter. */
export type Repeated<Body> = { bodies: Body[] } | { counter: Term; body: Body };

export const EMPTY_FOLD: Record<FoldOp, number> = {
  '+': 0,
  '*': 1,
  min: Infinity,
  max: -Infinity,
  and: 1,
  or: 0,
};

/** Sums of a thousand such numbers are still exact. */
const EXACT: Interval = { low: -(2 ** 42), high: 2 ** 42 };

export function isExact(term: Term): boolean {
  return term.whole && within(term.range, EXACT);
}

export function isTruth({ whole, range }: Term): boolean {
  return whole && range.low >= 0 && range.high <= 1;
}

export function isConstant(term: Term, value: number): boolean {
  return term.op === 'constant' && term.value === value;
}

/** Makes a recursion over terms visit each shared part once. */
export function memoised<Result>(compute: (term: Term) => Result): (term: Term) => Result {
  const known = new Map<Term, Result>();
  return (term) => {
    if (!known.has(term)) known.set(term, compute(term));
    return known.get(term) as Result;
  };
}
