/** Deadlocks and overlapping guards: legal, but more often slips than meant. */
import type { Range } from '../../diagnostics';
import type { Expression } from '../../model/program';
import { actionRate, isEnabled, sumOf, where } from './activity';
import type { Action } from './commands';
import type { Context } from './context';

/** Holds where no command can fire. A rate of 0 does not count; a self-loop does. */
export function deadlockCondition(
  { kind, typer: { build } }: Context,
  actions: Action[],
  range: Range,
): Expression {
  const activities = actions.map((action) =>
    where(
      build,
      isEnabled(build, action, range),
      kind === 'ctmc' ? actionRate(build, action, range) : build.number(1, range),
    ),
  );
  return build.binary('==', sumOf(build, activities, range), build.number(0, range), range);
}

/** The guards of each module's commands for one action. In a CTMC they are meant to race. */
export function rivalGuards({ kind }: Context, actions: Action[]): Expression[][] {
  if (kind === 'ctmc') return [];
  return actions.flatMap(({ parties }) => {
    const byModule = new Map<string, Expression[]>();
    for (const { module, guard, range } of parties.flat()) {
      const guards = byModule.get(module) ?? [];
      byModule.set(module, guards);
      guards.push({ ...guard, range });
    }
    return [...byModule.values()].filter((guards) => guards.length > 1);
  });
}
