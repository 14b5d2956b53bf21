import type { Tail } from './tail';

/** All the pasts that end in some known symbols. Contexts and formulas look alike through it. */
export interface Pasts {
  /** For each symbol, a lower bound on the chance that it comes next; at a leaf, the chance itself. */
  readonly low: number[];
  /** Older symbols make no difference. */
  readonly isLeaf: boolean;
  /** The older symbol with the largest subtree, which a traversal should take by looping, not recursion. */
  readonly heavy: number;
  /** The next older symbol is never read, so any will do in its place. */
  readonly skips?: boolean;
  /** Set where the endless part of an infinite family begins. */
  readonly tail?: Tail;
  older(symbol: number): Pasts;
}

/** Told of the work that is done, in operations; it may throw to end it. */
export interface Meter {
  charge(operations: number): void;
}

/** In operations: one node of an expression, in interval arithmetic. */
export const BOUNDING_A_NODE = 60;

/** Once the next symbol is decided but for a chance this small, what is left is rounding. */
export const DECIDED = 1 - 2 ** -43;

export function sumOf(values: number[]): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function lesser(a: number[], b: number[]): number[] {
  return a.map((value, i) => Math.min(value, b[i]));
}

export function greater(a: number[], b: number[]): number[] {
  return a.map((value, i) => Math.max(value, b[i]));
}
