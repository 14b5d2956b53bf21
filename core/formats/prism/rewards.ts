import { unknownName } from '../../language/mistakes';
import type { Name } from '../../language/syntax/tree';
import type { Expression, Reward } from '../../model/program';
import { actionRate, choiceCount, isEnabled, productOf, sumOf, where } from './activity';
import { type Action, typeNumber } from './commands';
import { type Context, firstOfEachName } from './context';
import type { RewardStructure } from './tree';

/** Reward structures, then labels, which become sets of states. */
export function lowerRewards(context: Context, actions: Action[]): Reward[] {
  const { file, typer, mistakes } = context;
  const labels = firstOfEachName(file.labels, ({ name }) => name, mistakes);
  const isLabel = new Set(labels.map(({ name }) => name.name));
  const structures = file.rewards.map((structure, at) => {
    const name = structure.name.name || (file.rewards.length > 1 ? `reward${at + 1}` : 'reward');
    return { ...structure, name: { ...structure.name, name: isLabel.has(name) ? `${name}_reward` : name } };
  });
  const reward = (name: Name, read: () => Expression) =>
    mistakes.attempt(() => ({ ...name, value: read() })) ?? [];
  return [
    ...firstOfEachName(structures, ({ name }) => name, mistakes).flatMap((structure) =>
      reward(structure.name, () => earningRate(context, structure, actions)),
    ),
    ...labels.flatMap(({ name, value }) => reward(name, () => typer.condition(value))),
  ];
}

/** What a state earns per step or per unit of time, the expected rewards of its transitions included. */
function earningRate(
  context: Context,
  { name: { range }, items }: RewardStructure,
  actions: Action[],
): Expression {
  const { kind, typer, mistakes } = context;
  const { build } = typer;
  const [ofState, ofMoves]: Expression[][] = [[], []];
  for (const item of items) {
    mistakes.attempt(() => {
      const amount = where(build, typer.condition(item.guard), typeNumber(context, item.value, 'A reward'));
      if (!item.action) return ofState.push(amount);
      const action = findAction(item.action, actions);
      const frequency = (kind === 'ctmc' ? actionRate : choiceCount)(build, action, range);
      return ofMoves.push(
        where(build, isEnabled(build, action, range), productOf(build, [amount, frequency], range)),
      );
    });
  }
  if (kind === 'ctmc' || ofMoves.length === 0) return sumOf(build, [...ofState, ...ofMoves], range);
  const choices = sumOf(
    build,
    actions.map((action) => choiceCount(build, action, range)),
    range,
  );
  const atLeastOne = build.binary('max', choices, build.number(1, range), range);
  return sumOf(
    build,
    [...ofState, build.binary('/', sumOf(build, ofMoves, range), atLeastOne, range)],
    range,
  );
}

function findAction(name: Name, actions: Action[]): Action {
  const action = actions.find((candidate) => candidate.name === name.name);
  if (action) return action;
  throw unknownName(name, 'action', actions.map((candidate) => candidate.name).filter(Boolean));
}
