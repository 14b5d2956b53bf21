import type { Range } from '../../diagnostics';
import { ALREADY_REPORTED, Mistake, typeMistake, unknownName } from '../../language/mistakes';
import type { Node } from '../../language/syntax/tree';
import type { Expression, Statement } from '../../model/program';
import { formatNumber } from '../../report/format';
import { type Context, firstOfEachName } from './context';
import type { Command, Module, Named } from './tree';
import { type DeclaredVariable, valueFor } from './variables';

interface Branch {
  weight: Expression;
  body: Statement[];
}

export interface TypedCommand {
  module: string;
  guard: Expression;
  branches: Branch[];
  range: Range;
}

/**
 * Commands that fire together: one from each party. An action has a party for each module that
 * mentions it; the unlabelled commands of all modules form the single party of the action ''.
 */
export interface Action {
  name: string;
  parties: TypedCommand[][];
}

/** PRISM's default tolerance for the sum of a command's probabilities. */
const SUM_TOLERANCE = 1e-5;

export function lowerActions(
  context: Context,
  modules: Module[],
  variables: Map<string, DeclaredVariable>,
): Action[] {
  const actions = new Map<string, Map<Module | undefined, TypedCommand[]>>([
    ['', new Map([[undefined, []]])],
  ]);
  for (const module of modules) {
    for (const command of module.commands) {
      const { name } = command.action;
      const parties = actions.get(name) ?? new Map<Module | undefined, TypedCommand[]>();
      const key = name === '' ? undefined : module;
      const party = parties.get(key) ?? [];
      actions.set(name, parties.set(key, party));
      const typed = context.mistakes.attempt(() => typeCommand(context, module, command, variables));
      if (typed && !isConstant(typed.guard, 0)) party.push(typed);
    }
  }
  return [...actions].map(([name, parties]) => ({ name, parties: [...parties.values()] }));
}

export function isConstant(expression: Expression, value: number): boolean {
  return expression.op === 'constant' && expression.value === value;
}

/** `what` is the subject of a sentence. */
export function typeNumber({ typer }: Context, node: Node, what: string): Expression {
  const value = typer.scalar(node);
  if (value.type === 'bool')
    throw typeMistake(`${what} must be a number. Write 'condition ? 1 : 0'.`, node.range);
  return typer.build.withExactValue(value);
}

function typeCommand(
  context: Context,
  module: Module,
  command: Command,
  variables: Map<string, DeclaredVariable>,
): TypedCommand {
  const { kind, typer, mistakes } = context;
  const guard = mistakes.attempt(() => typer.condition(command.guard));
  const branches = command.updates.map(({ weight, assignments, range }) => ({
    body: firstOfEachName(assignments, ({ name }) => name, mistakes).flatMap(
      (assignment) =>
        mistakes.attempt(() => typeAssignment(context, assignment, module, command, variables)) ?? [],
    ),
    weight: weight
      ? typeNumber(context, weight, kind === 'dtmc' ? 'A probability' : 'A rate')
      : typer.build.number(1, range),
  }));
  if (!guard) throw ALREADY_REPORTED;
  if (!isConstant(guard, 0)) checkWeights(context, branches, command.range);
  return {
    module: module.name.name,
    guard,
    branches: branches.filter(({ weight }) => !isConstant(weight, 0)),
    range: command.range,
  };
}

function typeAssignment(
  context: Context,
  { name, value }: Named,
  module: Module,
  command: Command,
  variables: Map<string, DeclaredVariable>,
): Statement {
  const target = variables.get(name.name);
  if (!target) throw unknownName(name, 'variable', variables.keys());
  const { owner, index } = target;
  if (owner && owner !== module)
    throw typeMistake(
      `'${name.name}' belongs to module '${owner.name.name}', and only that module can set it.`,
      name.range,
    );
  if (!owner && command.action.name !== '')
    throw typeMistake(`A command with an action cannot set the global variable '${name.name}'.`, name.range);
  if (index === undefined) throw ALREADY_REPORTED;
  const variable = context.typer.build.variables[index];
  return {
    op: 'assign',
    variable: index,
    indices: [],
    value: valueFor(context, variable, value),
    range: name.range,
  };
}

/** Weights that read the state are checked as the model runs. */
function checkWeights({ kind }: Context, branches: Branch[], range: Range): void {
  let sum = 0;
  for (const { weight } of branches) {
    sum += weight.op === 'constant' ? weight.value : NaN;
    if (weight.op === 'constant' && weight.value < 0)
      throw new Mistake(
        'negative-entry',
        `This ${kind === 'dtmc' ? 'probability' : 'rate'} is ${weight.value}, but cannot be negative.`,
        weight.range,
      );
  }
  if (kind === 'ctmc' || !Number.isFinite(sum) || Math.abs(sum - 1) <= SUM_TOLERANCE) return;
  const miss = `${formatNumber(Math.abs(sum - 1))} ${sum < 1 ? 'less' : 'more'} than 1`;
  throw new Mistake(
    'row-sum',
    `The probabilities of this command sum to ${formatNumber(sum)}, which is ${miss}.`,
    range,
  );
}
