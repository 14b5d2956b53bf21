import type { Range } from '../diagnostics';
import type { Expression, Variable } from '../model/program';
import type { KernelMath } from './math';
import type { Ranges } from './ranges';
import type { F64, I32 } from './wasm/values';

/** Something that may go wrong at run time. */
export interface Fault {
  code: 'bad-number' | 'out-of-range';
  range: Range;
  /** A clause that names the cause, given the value at fault and, for a write, the cell. */
  describe(value: number, cell: number): string;
  remedy?: string;
}

export interface Odds {
  probability: F64;
  /** Code for one minus the probability, accurate even where that is tiny. */
  complement(): F64;
}

/** Where the outcomes of `chance`, `pick` and `choose` come from. Each call emits code on the spot. */
export interface Draws {
  chance(odds: Odds): I32;
  /** A whole number from 0 to `count - 1`. */
  pick(count: F64): F64;
  /** The position of one of the weights, which are cheap to read and add up to `total`. */
  choose(weights: readonly F64[], total: F64): I32;
}

/** What compiled code is compiled against. Its functions emit into the function being built. */
export interface Environment {
  variables: readonly Variable[];
  ranges: Ranges;
  math: KernelMath;
  /** The value of a cell, by its position in the state. */
  cell(position: I32): I32;
  /** The address of a copy of a constant table's values. */
  table(values: Float64Array): number;
  /** Emits code that does not come back. */
  fault(fault: Fault, value: F64, cell?: I32): void;
  graph?(property: 'acyclic' | 'connected', variable: Variable): I32;
  draws?: Draws;
  /** Told of each loop before it runs: its turns, and the rough cost of one. */
  charge?(turns: F64, cost: number, range: Range): void;
  /** A value to use in place of compiling a node. */
  replace?(node: Expression, compileAsWritten: () => F64): F64 | I32 | undefined;
}
