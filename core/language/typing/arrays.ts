import type { Range } from '../../diagnostics';
import { evaluate, Fault } from '../../model/evaluate';
import type { ConstantTable, Expression, Loop, ValueType } from '../../model/program';
import { hasDraws } from '../../model/walk';
import { typeMistake } from '../mistakes';
import type { NodeOf } from '../syntax/tree';
import { type Builder, isClosed, joinTypes } from './builder';
import { type ArrayValue, asScalar, type Scope, type Typing, type Value } from './values';

export function cellCount(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1);
}

export function describeShape(shape: readonly number[]): string {
  return shape.length === 0 ? 'a single value' : `an array of ${shape.join(' by ')}`;
}

export function shapeOf(value: Value): number[] {
  return value.op === 'array' ? value.shape : [];
}

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((size, axis) => size === b[axis]);
}

/** A loop for each dimension, outermost first, and the indices that they bind. */
export function loopsOver(
  build: Builder,
  shape: number[],
  range: Range,
): { loops: Loop[]; indices: Expression[] } {
  const from = build.number(0, range);
  const indices = shape.map(() => build.local('int', range, from));
  const loops = indices.map(({ slot }, axis) => ({ slot, from, to: build.number(shape[axis] - 1, range) }));
  return { loops, indices };
}

/** The element at indices that are in range; a scalar stands for itself. */
export function elementWithin(value: Value, indices: Expression[], range: Range): Expression {
  return value.op === 'array' ? (value.uncheckedElement ?? value.element)(indices, range) : asScalar(value);
}

/** Every element, row by row. */
export function elementsOf(build: Builder, array: ArrayValue): Expression[] {
  const { shape, range } = array;
  build.spend(20 * cellCount(shape), range);
  return Array.from({ length: cellCount(shape) }, (_, cell) => {
    const indices = shape.map((size, axis) => Math.floor(cell / cellCount(shape.slice(axis + 1))) % size);
    return elementWithin(
      array,
      indices.map((index) => build.number(index, range)),
      range,
    );
  });
}

export function arrayDraws(build: Builder, array: ArrayValue): boolean {
  if (array.isConstant || array.variable !== undefined) return false;
  return hasDraws(elementWithin(array, loopsOver(build, array.shape, array.range).indices, array.range));
}

function isIndexIn(index: Expression, size: number): index is Expression & { op: 'constant' } {
  return index.op === 'constant' && index.value >= 0 && index.value < size;
}

function tableElement(
  build: Builder,
  table: ConstantTable,
  type: ValueType,
  indices: Expression[],
  range: Range,
) {
  let offset = 0;
  for (const [axis, index] of indices.entries()) {
    if (!isIndexIn(index, table.shape[axis])) return build.make({ op: 'table', table, indices, type, range });
    offset = offset * table.shape[axis] + index.value;
  }
  return build.typedConstant(table.values[offset], type, range);
}

/** An array of items that are made anew at each use, so that no two uses share a slot. */
export function listArray(build: Builder, makers: (() => Value)[], range: Range): ArrayValue {
  const items = makers.map((make) => make());
  const itemShape = items.length > 0 ? shapeOf(items[0]) : [];
  let type: ValueType | undefined;
  for (const item of items) {
    if (!sameShape(shapeOf(item), itemShape)) {
      const [found, first] = [describeShape(shapeOf(item)), describeShape(itemShape)];
      throw typeMistake(`This item is ${found}, but the first is ${first}. They must match.`, item.range);
    }
    const itemType = item.op === 'array' ? item.type : asScalar(item).type;
    type = joinTypes(type ?? itemType, itemType);
  }
  const shape = [items.length, ...itemShape];
  const isConstant = items.every(
    (item) => item.op === 'constant' || (item.op === 'array' && item.isConstant),
  );
  const array: ArrayValue = {
    op: 'array',
    type: type ?? 'int',
    shape,
    range,
    isConstant,
    isList: true,
    element,
  };
  let table: ConstantTable | undefined;
  return array;

  function itemElement(position: number, indices: Expression[], at: Range): Expression {
    const item = isConstant ? items[position] : makers[position]();
    const value = item.op === 'array' ? item.element(indices, at) : build.placed(asScalar(item), at);
    return array.type === 'bool' ? value : build.numeric(value);
  }

  function element(indices: Expression[], at: Range): Expression {
    const [index, ...inner] = indices;
    if (isIndexIn(index, items.length)) return itemElement(index.value, inner, at);
    if (!isConstant) {
      const options = items.map((_, position) => itemElement(position, inner, at));
      return build.make({ op: 'select', index, options, type: array.type, range: at });
    }
    if (!table) {
      build.claimCells(cellCount(shape), range);
      const values = Float64Array.from(elementsOf(build, array), (cell) => evaluate(cell, { locals: [] }));
      table = { name: 'the array', shape, values };
    }
    return tableElement(build, table, array.type, indices, at);
  }
}

/** `[body for ...]` outside an aggregate: its length must be a constant. */
export function generatedArray(typer: Typing, node: NodeOf<'generator'>, outer: Scope): ArrayValue {
  const { build } = typer;
  const { body, clauses, range } = node;
  if (clauses.length > 1 || clauses[0].filter) return listArray(build, unroll(typer, node, outer), range);

  const { variable, over } = clauses[0];
  const [from, to] = typer.bounds(over, outer).map((end) => typer.constantOf(end, LENGTH));
  const length = Math.max(0, to - from + 1);
  const first = build.number(from, range);
  const bodyAt = (value: Value) => typer.value(body, { name: variable.name, value, outer });
  const probe = bodyAt(build.local('int', range, first));
  const array: ArrayValue = {
    op: 'array',
    type: probe.op === 'array' ? probe.type : asScalar(probe, body.range).type,
    shape: [length, ...shapeOf(probe)],
    range,
    uncheckedElement: ([index, ...inner], at) =>
      elementWithin(bodyAt(from === 0 ? index : build.binary('+', index, first, at)), inner, at),
    element([index, ...inner], at) {
      const within = (value: Expression) => {
        const item = bodyAt(value);
        return item.op === 'array' ? item.element(inner, at) : asScalar(item);
      };
      if (isIndexIn(index, length)) return within(build.number(from + index.value, at));
      // Reading the index through a table checks that it is in range.
      build.claimCells(length, range);
      const values = Float64Array.from({ length }, (_, position) => from + position);
      const value = tableElement(build, { name: 'the array', shape: [length], values }, 'int', [index], at);
      const local = build.local('int', at, first);
      const result = within(local);
      return build.fold({ op: 'bind', slot: local.slot, value, body: result, type: result.type, range: at });
    },
  };
  return tabulate(build, array) ?? array;
}

const LENGTH = 'The length of an array';

function unroll(typer: Typing, { body, clauses, range }: NodeOf<'generator'>, outer: Scope): (() => Value)[] {
  const makers: (() => Value)[] = [];
  const visit = (depth: number, enclosing: Scope): void => {
    if (depth === clauses.length) return void makers.push(() => typer.value(body, enclosing));
    const { variable, over, filter } = clauses[depth];
    const [from, to] = typer.bounds(over, enclosing).map((end) => typer.constantOf(end, LENGTH));
    for (let index = from; index <= to; index++) {
      typer.build.spend(100, range);
      const scope = { name: variable.name, value: typer.build.number(index, range), outer: enclosing };
      if (!filter || typer.constantOf(typer.condition(filter, scope), LENGTH)) visit(depth + 1, scope);
    }
  };
  visit(0, outer);
  return makers;
}

/** The array as a table, if its elements are all constants. */
function tabulate(build: Builder, array: ArrayValue): ArrayValue | undefined {
  const { shape, type, range } = array;
  const { loops, indices } = loopsOver(build, shape, range);
  const slots = loops.map((loop) => loop.slot);
  const element = elementWithin(array, indices, range);
  if (!isClosed(element, slots)) return undefined;
  build.claimCells(cellCount(shape), range);
  const table = { name: 'the array', shape, values: new Float64Array(cellCount(shape)) };
  const environment = build.environment(range);
  try {
    for (let cell = 0; cell < table.values.length; cell++) {
      for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
        environment.locals[slots[axis]] = rest % shape[axis];
      }
      table.values[cell] = evaluate(element, environment);
    }
  } catch (thrown) {
    // The element at fault may never be read.
    if (thrown instanceof Fault) return undefined;
    throw thrown;
  }
  return {
    op: 'array',
    type,
    shape,
    range,
    isConstant: true,
    element: (at, place) => tableElement(build, table, type, at, place),
  };
}

/** An array of the given shape from its elements, row by row. */
export function arrayOfElements(
  build: Builder,
  elements: Expression[],
  shape: number[],
  range: Range,
): Value {
  if (shape.length === 0) return elements[0];
  const size = cellCount(shape.slice(1));
  const makers = Array.from({ length: shape[0] }, (_, row) => {
    const item = arrayOfElements(build, elements.slice(row * size, (row + 1) * size), shape.slice(1), range);
    return () => item;
  });
  return listArray(build, makers, range);
}
