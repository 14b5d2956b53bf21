import type { Range } from '../../diagnostics';
import type { Builder } from '../../language/typing/builder';
import type { Event } from '../../model/event-system';
import type { Expression, Statement } from '../../model/program';
import { actionRate, anyEnabled, isEnabled, jointRate, partyRate, where } from './activity';
import { type Action, isConstant, type TypedCommand } from './commands';
import type { Context } from './context';
import { Exclusion } from './exclusive';

/** Up to this many combinations, each is a plain event, which suits envelopes best. */
const MOST_SPELLED_OUT = 32;
/** In units of `evaluationWork`, for each party to each event. */
const PART_COST = 2000;

/** What one party contributes to an event. */
interface Part {
  module: string;
  guard: Expression;
  rate?: Expression;
  body: Statement[];
  range: Range;
}

const combinationCount = (choices: unknown[][]) => choices.reduce((count, { length }) => count * length, 1);

export function lowerEvents({ kind, typer: { build } }: Context, actions: Action[]): Event[] {
  const exclusion = new Exclusion(build.variables);
  return actions.flatMap((action) => {
    const { parties } = action;
    const isLarge = (choices: unknown[][]) =>
      parties.length > 1 && combinationCount(choices) > MOST_SPELLED_OUT;
    if (kind === 'ctmc') {
      const choices = parties.map((party) => party.flatMap(ratedParts));
      return isLarge(choices) ? [pooledEvent(build, action)] : combine(build, action, choices);
    }
    // Every enabled combination weighs the same, so only commands that exclude each other can be merged.
    const groups = parties.map((party) =>
      isLarge(parties) ? exclusion.groups(party) : party.map((command) => [command]),
    );
    return combine(
      build,
      action,
      groups.map((party) => party.map((group) => mergedPart(build, group))),
    );
  });
}

function ratedParts({ module, guard, branches, range }: TypedCommand): Part[] {
  return branches.map(({ weight, body }) => ({ module, guard, rate: weight, body, range }));
}

/** Commands of a DTMC, of which at most one is enabled. */
function mergedPart(build: Builder, commands: TypedCommand[]): Part {
  const [{ module, range }] = commands;
  const bodyOf = ({ branches, range }: TypedCommand): Statement[] =>
    branches.length === 1 && isConstant(branches[0].weight, 1)
      ? branches[0].body
      : [
          {
            op: 'choose',
            branches: branches.map(({ weight, body }) => ({ probability: weight, body })),
            range,
          },
        ];
  const guarded = (command: TypedCommand): Statement => ({
    op: 'if',
    condition: command.guard,
    whenTrue: bodyOf(command),
    whenFalse: [],
    range: command.range,
  });
  const body = commands.length === 1 ? bodyOf(commands[0]) : commands.map(guarded);
  return { module, guard: anyEnabled(build, commands, range), body, range };
}

/** An event for each way to take one part from every party. */
function combine(build: Builder, action: Action, choices: Part[][]): Event[] {
  if (choices.some((parts) => parts.length === 0)) return [];
  const count = combinationCount(choices);
  build.spend(count * choices.length * PART_COST, choices[0][0].range);
  const numbers = new Map<string, number>();
  return Array.from({ length: count }, (_, combination) => {
    const parts = choices.map((options) => {
      const part = options[combination % options.length];
      combination = Math.floor(combination / options.length);
      return part;
    });
    const [{ module, range }] = parts;
    const stem = action.name ? `[${action.name}]` : module;
    numbers.set(stem, (numbers.get(stem) ?? 0) + 1);
    return {
      name: count === 1 ? stem : `${stem}#${numbers.get(stem)}`,
      indices: [],
      guard: build.join(
        'and',
        parts.map(({ guard }) => guard),
        range,
      ),
      intensity: jointRate(
        build,
        parts.flatMap(({ rate }) => rate ?? []),
        range,
      ),
      body: parts.flatMap(({ body }) => body),
      range,
    };
  });
}

/** All combinations of a CTMC's action as one event, in which each party picks a branch by its rate. */
function pooledEvent(build: Builder, action: Action): Event {
  const { range } = action.parties[0][0];
  const body = action.parties.flatMap((party): Statement[] => {
    const total = build.local('real', range);
    const branches = party.flatMap(({ guard, branches }) =>
      branches.map(({ weight, body }) => ({
        probability: where(build, guard, build.binary('/', weight, total, weight.range)),
        body,
      })),
    );
    return [
      { op: 'let', slot: total.slot, value: partyRate(build, party, range), range },
      { op: 'choose', branches, range: party[0].range },
    ];
  });
  const [guard, intensity] = [isEnabled(build, action, range), actionRate(build, action, range)];
  return { name: `[${action.name}]`, indices: [], guard, intensity, body, range };
}
