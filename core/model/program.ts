/**
 * The typed program: what the `.markov` and PRISM front ends produce, and the only thing that is
 * ever compiled. Names are resolved, functions inlined and constants folded.
 *
 * Every value behaves as an IEEE double; a `bool` is 0 or 1, an `int` a whole number. A compiler may
 * use machine integers only where it proves that the result is the same. A NaN, a bad index, a
 * `div` or `mod` by 0, a `chance` outside [0, 1], an empty `pick` and an empty `min` or `max` are
 * faults.
 */
import type { Range } from '../diagnostics';

export type ValueType = 'bool' | 'int' | 'real';

export type UnaryFunction = 'neg' | 'not' | 'exp' | 'log' | 'sqrt' | 'abs' | 'floor' | 'ceil';
export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
/** `div` floors, `mod` has the sign of its divisor, `and` and `or` short-circuit. */
export type BinaryFunction =
  '+' | '-' | '*' | '/' | '^' | 'div' | 'mod' | 'min' | 'max' | 'and' | 'or' | Comparison;
/** `all` and `any` stop at the first term that decides them; `count` is lowered to `sum`. */
export type AggregateFunction = 'sum' | 'prod' | 'min' | 'max' | 'all' | 'any';

/** Binds a local to each whole number from `from` to `to`, both included; may be empty. */
export interface Loop {
  slot: number;
  from: Expression;
  to: Expression;
}

export type Expression = { type: ValueType; range: Range } & (
  | { op: 'constant'; value: number }
  /** An event index, a loop index or a bound value. A slot is bound in one place only. */
  | { op: 'local'; slot: number }
  /** A cell of the state before the event: one index for each dimension of the variable. */
  | { op: 'cell'; variable: number; indices: Expression[] }
  | { op: 'table'; table: ConstantTable; indices: Expression[] }
  /** An array literal that is not constant, indexed: only the chosen option is evaluated. */
  | { op: 'select'; index: Expression; options: Expression[] }
  /** `isWeight` marks a `log` that the author did not write, that of a target. */
  | { op: 'unary'; fn: UnaryFunction; operand: Expression; isWeight?: true }
  | { op: 'binary'; fn: BinaryFunction; left: Expression; right: Expression }
  | { op: 'if'; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  /** Evaluates `value` once, for use in `body`. */
  | { op: 'bind'; slot: number; value: Expression; body: Expression }
  /** One loop; several `for` clauses nest, with the filter on the innermost. */
  | { op: 'aggregate'; fn: AggregateFunction; loop: Loop; filter?: Expression; body: Expression }
  | { op: 'graph'; property: 'acyclic' | 'connected'; variable: number }
  /** Draws: only in event bodies and initial values. */
  | { op: 'chance'; probability: Expression }
  | { op: 'pick'; low: Expression; high: Expression }
  /** Only in sources: the value of the `lag`-th latest symbol, and the discounted sum of all. */
  | { op: 'past'; lag: Expression }
  | { op: 'discounted'; ratio: number }
);

/** Reads see the state before the event; of two writes to one cell the later wins. */
export type Statement = { range: Range } & (
  | { op: 'assign'; variable: number; indices: Expression[]; value: Expression }
  | { op: 'let'; slot: number; value: Expression }
  | { op: 'if'; condition: Expression; whenTrue: Statement[]; whenFalse: Statement[] }
  | { op: 'for'; loop: Loop; body: Statement[] }
  /** Runs one branch at random. The probabilities are rescaled; a miss of 1 by over 1e-5 is a fault. */
  | { op: 'choose'; branches: { probability: Expression; body: Statement[] }[] }
);

export type Assignment = Extract<Statement, { op: 'assign' }>;

/** A constant array, row by row. */
export interface ConstantTable {
  name: string;
  shape: number[];
  values: Float64Array;
}

/** A state is one Int32Array; a variable's cells lie row by row from `offset`. */
export interface Variable {
  name: string;
  type: 'bool' | 'int';
  /** Empty for a scalar. */
  shape: number[];
  offset: number;
  cellCount: number;
  /** Either may be infinite; the cell then holds what fits in 32 bits. */
  low: number;
  high: number;
  /** For a domain written as a set: its members, ascending. */
  members?: number[];
  range: Range;
}

export interface Reward {
  name: string;
  value: Expression;
  range: Range;
}
