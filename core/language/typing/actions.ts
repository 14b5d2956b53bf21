import type { Range } from '../../diagnostics';
import type { Expression, Statement } from '../../model/program';
import { counted } from '../../text';
import { type Mistakes, typeMistake } from '../mistakes';
import type { Action } from '../syntax/tree';
import { describeShape, elementWithin, loopsOver, sameShape } from './arrays';
import { Sharing } from './sharing';
import { asInteger, findLocal, openLoop, type Scope, type Typing, type Value } from './values';

/** Types a block. A mistake in one action is recorded, and the others are still read. */
export function typeActions(
  typer: Typing,
  actions: readonly Action[],
  outer: Scope,
  mistakes: Mistakes,
): Statement[] {
  let scope = outer;
  const typeOne = (action: Action): Statement[] => {
    const { range } = action;
    switch (action.kind) {
      case 'assign':
        return typeAssignment(typer, action, scope);
      case 'let': {
        const sharing = new Sharing(typer.build);
        const before = scope;
        scope = { name: action.name.name, outer: before };
        const typed = typer.value(action.value, before);
        const value =
          typed.op === 'array' || typed.op === 'label' ? sharing.value(typed) : sharing.named(typed);
        scope = { name: action.name.name, value, outer: before };
        return letsOf(sharing, range);
      }
      case 'if': {
        const condition = mistakes.attempt(() => typer.condition(action.condition, scope));
        const whenTrue = typeActions(typer, action.whenTrue, scope, mistakes);
        const whenFalse = typeActions(typer, action.whenFalse, scope, mistakes);
        if (!condition) return [];
        if (condition.op === 'constant') return condition.value ? whenTrue : whenFalse;
        return [{ op: 'if', condition, whenTrue, whenFalse, range }];
      }
      case 'for': {
        let inner = scope;
        const loops = action.binders.map((binder) => {
          const opened = openLoop(typer, binder, inner);
          inner = opened.scope;
          return opened.loop;
        });
        const block = typeActions(typer, action.body, inner, mistakes);
        return loops.reduceRight<Statement[]>((body, loop) => [{ op: 'for', loop, body, range }], block);
      }
    }
  };
  return actions.flatMap((action) => mistakes.attempt(() => typeOne(action)) ?? []);
}

function letsOf(sharing: Sharing, range: Range): Statement[] {
  return sharing.bindings.map(({ slot, value }) => ({ op: 'let', slot, value, range }));
}

function typeAssignment(typer: Typing, action: Action & { kind: 'assign' }, scope: Scope): Statement[] {
  const { build } = typer;
  const { operator, range } = action;
  const { name } = action.variable;
  // A misspelled name is reported by looking it up.
  typer.value({ kind: 'name', ...action.variable }, scope);
  const variable = findLocal(scope, name)
    ? -1
    : build.variables.findIndex((candidate) => candidate.name === name);
  if (variable < 0) {
    throw typeMistake(
      `'${name}' is not a state variable, so it cannot be assigned to.`,
      action.variable.range,
    );
  }
  const { shape, type } = build.variables[variable];
  if (action.indices.length > shape.length) {
    const takes = shape.length === 0 ? 'no index' : counted(shape.length, 'index', 'indices');
    throw typeMistake(`'${name}' takes ${takes}, not ${action.indices.length}.`, range);
  }
  const sharing = new Sharing(build);
  const isRepeated = operator !== '=' || action.indices.length < shape.length;
  const indices = action.indices.map((node) => {
    const index = typer.integer(node, scope);
    return isRepeated ? sharing.scalar(index) : index;
  });
  const value = typer.value(action.value, scope);
  const update = (term: Expression, cell: Expression[]) => {
    if (operator === '=') return term;
    const current = build.make({ op: 'cell', variable, indices: cell, type, range });
    return build.binary(operator === '+=' ? '+' : '-', current, term, range);
  };
  const place = action.value.range;
  return [...letsOf(sharing, range), assignCells(typer, { variable, indices, value, place, update, range })];
}

export interface Assignment {
  variable: number;
  /** The leading indices; every cell under them is written. */
  indices: Expression[];
  /** An array of the shape that is left, or one value that is evaluated for each cell. */
  value: Value;
  /** Where the value is written. */
  place: Range;
  update?: (term: Expression, cell: Expression[]) => Expression;
  range: Range;
}

export function assignCells({ build }: Typing, assignment: Assignment): Statement {
  const { variable, value, place, update, range } = assignment;
  const { name, type, shape } = build.variables[variable];
  const left = shape.slice(assignment.indices.length);
  if (value.op === 'array' && !sameShape(value.shape, left)) {
    throw typeMistake(
      `This is ${describeShape(value.shape)}, and '${name}' needs ${describeShape(left)}.`,
      place,
    );
  }
  const { loops, indices: inner } = loopsOver(build, left, range);
  const indices = [...assignment.indices, ...inner];
  const term = asInteger(elementWithin(value, inner, place), place);
  let written = update?.(term, indices) ?? term;
  if (type === 'bool' && written.type !== 'bool') {
    if (written.op !== 'constant' || (written.value !== 0 && written.value !== 1)) {
      throw typeMistake(`'${name}' holds true or false, and this is a number.`, place);
    }
    written = build.boolean(written.value === 1, place);
  }
  const assign: Statement = { op: 'assign', variable, indices, value: written, range };
  return loops.reduceRight<Statement>((inside, loop) => ({ op: 'for', loop, body: [inside], range }), assign);
}
