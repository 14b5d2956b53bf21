/** What an expression can stand for while it is typed. Only scalars reach the typed program. */
import type { Range } from '../../diagnostics';
import type { Expression, ValueType } from '../../model/program';
import { typeMistake } from '../mistakes';
import type { Binder, Node } from '../syntax/tree';
import type { Builder } from './builder';

export interface ArrayValue {
  op: 'array';
  type: ValueType;
  shape: number[];
  range: Range;
  /** Makes a new expression at each call, with one index for each dimension. */
  element(indices: Expression[], range: Range): Expression;
  /** Like `element`, for indices that are known to be in range, where that is simpler. */
  uncheckedElement?: ArrayValue['element'];
  isConstant?: boolean;
  /** Set for an array written out item by item. */
  isList?: boolean;
  /** Set for a whole variable. */
  variable?: number;
}

/** A state or symbol whose name is not a number. It can only be compared. */
interface LabelValue {
  op: 'label';
  position: Expression;
  range: Range;
}

export type Value = Expression | ArrayValue | LabelValue;

/**
 * The local names in force, innermost first. A name whose definition has a mistake has no value.
 * In a function's body, the outermost link lists the functions being inlined.
 */
export type Scope = { name: string; value?: Value; outer: Scope; callers?: string[] } | undefined;

/** The states of a listed chain, or the alphabet of a source. */
export interface Labels {
  noun: 'state' | 'symbol';
  positions: ReadonlyMap<string, number>;
  /** Each label's number, where all are integers. */
  numbers?: number[];
}

/** The typer, as its own parts see it. */
export interface Typing {
  readonly build: Builder;
  labels?: Labels;
  value(node: Node, scope?: Scope): Value;
  scalar(node: Node, scope?: Scope): Expression;
  condition(node: Node, scope?: Scope): Expression;
  integer(node: Node, scope?: Scope): Expression;
  /** The ends of `from..to`. */
  bounds(node: Node, scope?: Scope): [Expression, Expression];
  constantOf(expression: Expression, what: string): number;
}

export function asScalar(value: Value, range = value.range): Expression {
  if (value.op === 'array') {
    throw typeMistake(
      'This is an array, where one value is needed. Index it, or use sum, any or all.',
      range,
    );
  }
  if (value.op !== 'label') return value;
  throw typeMistake(
    "This is a name, not a number. It can only be compared, as in 'state == up' or 'state in {up, down}'.",
    range,
  );
}

export function asCondition(value: Expression, range = value.range): Expression {
  if (value.type === 'bool') return value;
  throw typeMistake("This is a number, where true or false is needed. Compare it, as in 'x > 0'.", range);
}

export function asInteger(value: Expression, range = value.range): Expression {
  if (value.type !== 'real') return value;
  const subject = value.op === 'constant' ? `This is ${value.value}` : 'This may not be whole';
  const message = `${subject.replace('Infinity', 'inf')}, and a whole number is needed. Use div, floor or ceil.`;
  throw typeMistake(message, range);
}

/** Opens a loop: its bounds, and the scope in which its index is known. */
export function openLoop(
  typer: Typing,
  { variable, over }: Binder,
  outer: Scope,
): { loop: { slot: number; from: Expression; to: Expression }; scope: Scope } {
  const [from, to] = typer.bounds(over, outer);
  const value = typer.build.local('int', variable.range, from);
  return { loop: { slot: value.slot, from, to }, scope: { name: variable.name, value, outer } };
}

export function findLocal(scope: Scope, name: string): Scope {
  let local = scope;
  while (local && local.name !== name) local = local.outer;
  return local;
}
