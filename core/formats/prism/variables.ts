import { error, type Range } from '../../diagnostics';
import { Mistake, typeMistake } from '../../language/mistakes';
import type { Node } from '../../language/syntax/tree';
import type { InitialLaw } from '../../model/event-system';
import type { Expression, Statement, Variable } from '../../model/program';
import { someNode } from '../../model/walk';
import type { Context } from './context';
import type { Module, VariableDeclaration } from './tree';

/** `index` is absent where the declaration has a mistake, and `owner` for a global. */
export interface DeclaredVariable {
  declaration: VariableDeclaration;
  owner?: Module;
  index?: number;
}

export function declareVariables(context: Context, modules: Module[]): Map<string, DeclaredVariable> {
  const { file, typer, mistakes } = context;
  const declared: DeclaredVariable[] = [
    ...file.globals.map((declaration) => ({ declaration })),
    ...modules.flatMap((owner) => owner.variables.map((declaration) => ({ declaration, owner }))),
  ];
  for (const { name } of declared.map(({ declaration }) => declaration.name)) {
    const make = (range: Range) => {
      throw typeMistake(`'${name}' is a state variable, where a constant is needed.`, range);
    };
    typer.define(name, { make });
  }
  for (const variable of declared) {
    variable.index = mistakes.attempt(() => addVariable(context, variable.declaration));
    if (variable.index === undefined) typer.defineBroken(variable.declaration.name.name);
  }
  return new Map(declared.map((variable) => [variable.declaration.name.name, variable]));
}

function addVariable({ typer }: Context, { name: { name, range }, domain }: VariableDeclaration): number {
  const bound = (node: Node) => {
    const value = typer.constant(node, 'A bound');
    if ((value | 0) === value) return value;
    throw typeMistake(`A bound must be a whole number that fits in 32 bits, not ${value}.`, node.range);
  };
  const [low, high] =
    domain === 'bool'
      ? [0, 1]
      : domain === 'int'
        ? [-Infinity, Infinity]
        : [bound(domain.low), bound(domain.high)];
  if (low > high)
    throw new Mistake('out-of-range', `The range of '${name}', ${low}..${high}, is empty.`, range);
  return typer.addVariable({ name, type: domain === 'bool' ? 'bool' : 'int', shape: [], low, high, range });
}

/** The value of `node`, as one that `variable` can hold. */
export function valueFor({ typer }: Context, { name, type }: Variable, node: Node): Expression {
  const { build } = typer;
  const { range } = node;
  const value = typer.scalar(node);
  if (value.type === type) return value;
  if (type === 'bool' || value.type === 'bool')
    throw typeMistake(
      `'${name}' holds ${type === 'bool' ? 'true or false, not a number' : 'a number, not true or false'}.`,
      range,
    );
  const isFractional = (part: Expression) =>
    part.type === 'real' && (part.op === 'constant' || (part.op === 'binary' && part.fn === '/'));
  if (someNode(value, isFractional))
    throw typeMistake(
      `'${name}' holds whole numbers, and this may not be one. Use floor, ceil or round.`,
      range,
    );
  // A power of whole numbers is whole in PRISM, which refuses a negative exponent when it meets one.
  const whole = build.unary('floor', value, range);
  const fault = build.unary(
    'floor',
    build.binary('/', build.number(0, range), build.number(0, range), range),
    range,
  );
  return build.conditional(build.binary('==', whole, value, range), whole, fault, range);
}

export function lowerInitial(
  context: Context,
  variables: Map<string, DeclaredVariable>,
): InitialLaw | undefined {
  const { file, typer, mistakes } = context;
  const [condition, second] = file.initialConditions;
  const declared = [...variables.values()];
  if (!condition) {
    const body = declared.flatMap(
      (variable) => mistakes.attempt(() => initialAssignment(context, variable)) ?? [],
    );
    return { by: 'statements', body };
  }
  if (second)
    mistakes.add(error('duplicate', "A model has at most one 'init' block. Join them with &.", second.range));
  for (const { declaration } of declared) {
    if (!declaration.initial) continue;
    const message =
      "With an 'init' block, a variable cannot have an initial value of its own. Move it into the block.";
    mistakes.add(error('syntax', message, declaration.initial.range));
  }
  return mistakes.attempt(() => ({ by: 'condition', condition: typer.condition(condition) }));
}

function initialAssignment(context: Context, { declaration, index }: DeclaredVariable): Statement[] {
  if (index === undefined) return [];
  const { typer } = context;
  const variable = typer.build.variables[index];
  const { name, type, low, high } = variable;
  const { initial } = declaration;
  const { range } = initial ?? variable;
  const start = initial
    ? typer.constantOf(valueFor(context, variable, initial), 'An initial value')
    : Number.isFinite(low)
      ? low
      : 0;
  if (start < low || start > high)
    throw new Mistake('out-of-range', `${start} is outside ${low}..${high}, the range of '${name}'.`, range);
  return [
    {
      op: 'assign',
      variable: index,
      indices: [],
      value: typer.build.typedConstant(start, type, range),
      range,
    },
  ];
}
