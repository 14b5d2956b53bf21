import { error } from '../../diagnostics';
import { limitReached, type Limits } from '../../limits';
import type { TimeKind } from '../../model/chain';
import { evaluate } from '../../model/evaluate';
import type { Event, EventSystem } from '../../model/event-system';
import type { Expression, Loop } from '../../model/program';
import { instanceCount } from '../../model/walk';
import { ALREADY_REPORTED, Mistake, typeMistake } from '../mistakes';
import { type DeclarationOf, declarationsOf, type Node } from '../syntax/tree';
import { typeActions } from '../typing/actions';
import { isClosed } from '../typing/builder';
import { openLoop, type Scope } from '../typing/values';
import { distinct, forbid, type Lowering, lowerRewards, single, withoutDraws } from './context';
import { checkDefinitions } from './definitions';
import { warnOfOverwrites } from './overwrites';
import { lowerVariables } from './variables';

export function lowerEventSystem(lowering: Lowering, kind: TimeKind): EventSystem {
  const { tree, typer, mistakes, header } = lowering;
  const initial = lowerVariables(lowering);
  checkDefinitions(lowering);
  const declared = distinct(declarationsOf(tree, 'event'), (event) => event.name, mistakes);
  if (declared.length === 0) {
    const example = `event step ${kind === 'ctmc' ? 'rate 1 ' : ''}{ ... }`;
    mistakes.add(
      error('syntax', `The model has no events, so it never moves. Add one: '${example}'.`, header),
    );
  } else if (declarationsOf(tree, 'var').length === 0) {
    mistakes.add(error('syntax', "The model has no state. Declare some, as in 'var x : 0..9 = 0'.", header));
  }
  const events = declared.flatMap((event) => mistakes.attempt(() => lowerEvent(lowering, event, kind)) ?? []);
  requireFewInstances(events, typer.build.work.limits);
  const constraints = declarationsOf(tree, 'constraint').flatMap(
    ({ value }) => mistakes.attempt(() => withoutDraws(typer.condition(value))) ?? [],
  );
  const law = single(lowering, 'target', 'energy');
  const target = law && mistakes.attempt(() => withoutDraws(typer.scalar(law.value)));
  const rewards = lowerRewards(lowering);
  const constraint = constraints.length > 0 && typer.build.join('and', constraints, constraints[0].range);
  return {
    type: 'events',
    kind,
    selection: kind === 'ctmc' ? 'rate' : 'weight',
    variables: typer.build.variables,
    cellCount: typer.cellCount,
    slotCount: typer.build.slotCount,
    events,
    initial: { by: 'statements', body: initial },
    ...(constraint && { constraint }),
    ...(target && { target: { scale: law.kind === 'energy' ? 'energy' : 'weight', value: target } }),
    rewards,
    header,
  };
}

/** Refused here, since the editor takes a limit that it meets later for a model too large to list. */
function requireFewInstances(events: readonly Event[], limits: Limits): void {
  let total = 0;
  for (const event of events) {
    total += instanceCount(event);
    if (total > limits.arrayCells)
      throw limitReached('arrayCells', limits, `The event ${event.name} has too many instances`, event.range);
  }
}

function lowerEvent(lowering: Lowering, declaration: DeclarationOf<'event'>, kind: TimeKind): Event {
  const { typer, mistakes } = lowering;
  const { build } = typer;
  const { name, when } = declaration;
  const { range } = name;
  let scope: Scope;
  const loops: Loop[] = [];
  const indices = distinct(declaration.indices, (index) => index.variable, mistakes).map((binder) => {
    const opened = openLoop(typer, binder, scope);
    scope = opened.scope;
    loops.push(opened.loop);
    return { name: binder.variable.name, slot: opened.loop.slot, ...widestBounds(lowering, loops) };
  });
  const guard = mistakes.attempt(() =>
    when ? withoutDraws(typer.condition(when, scope)) : build.boolean(true, range),
  );
  const intensity = mistakes.attempt(() => lowerIntensity(lowering, declaration, kind, scope));
  const body = typeActions(typer, declaration.body, scope, mistakes);
  if (!declaration.broken) warnOfOverwrites(lowering, declaration.body);
  if (!guard || !intensity) throw ALREADY_REPORTED;

  // Where a range depends on an earlier index, the instances outside it are disabled and weigh nothing.
  const tests = loops.flatMap(({ slot, from, to }) => {
    const index: Expression = { op: 'local', slot, type: 'int', range };
    return (
      [
        ['>=', from],
        ['<=', to],
      ] as const
    ).flatMap(([fn, end]) => (end.op === 'constant' ? [] : [build.binary(fn, index, end, range)]));
  });
  const exists = build.join('and', [build.boolean(true, range), ...tests], range);
  return {
    name: name.name,
    indices,
    guard: build.binary('and', exists, guard, guard.range),
    intensity:
      kind === 'ctmc'
        ? intensity
        : build.conditional(exists, intensity, build.number(0, range), intensity.range),
    body,
    range,
  };
}

/** The least and greatest values of the last index, over all values of those before it. */
function widestBounds({ typer: { build } }: Lowering, loops: Loop[]): { from: number; to: number } {
  const last = loops[loops.length - 1];
  const slots = loops.map((loop) => loop.slot);
  for (const end of [last.from, last.to]) {
    if (!isClosed(end, slots)) {
      throw typeMistake(
        "The range of an event's index cannot depend on the state. Test that with 'when'.",
        end.range,
      );
    }
    forbid(
      end,
      ['aggregate', 'bind'],
      "The range of an event's index must be plain arithmetic on earlier indices.",
    );
  }
  const environment = build.environment(last.to.range);
  let widest: { from: number; to: number } | undefined;
  const visit = (depth: number): void => {
    const [from, to] = [evaluate(loops[depth].from, environment), evaluate(loops[depth].to, environment)];
    if (loops[depth] === last) {
      if (from <= to)
        widest = { from: Math.min(from, widest?.from ?? from), to: Math.max(to, widest?.to ?? to) };
      return;
    }
    for (let index = from; index <= to; index++) {
      environment.locals[slots[depth]] = index;
      visit(depth + 1);
    }
  };
  visit(isClosed(last.from) && isClosed(last.to) ? loops.length - 1 : 0);
  const { from, to } = widest ?? { from: 0, to: -1 };
  if ((from | 0) === from && (to | 0) === to) return { from, to };
  throw new Mistake('out-of-range', "An event's index must fit in 32 bits.", last.to.range);
}

function lowerIntensity(
  { typer }: Lowering,
  event: DeclarationOf<'event'>,
  kind: TimeKind,
  scope: Scope,
): Expression {
  const { name, rate, weight } = event;
  const refuse = (message: string, node: Node) => new Mistake('syntax', message, node.range);
  if (kind === 'ctmc' && weight) throw refuse("In a ctmc an event has a 'rate', not a 'weight'.", weight);
  if (kind === 'dtmc' && rate)
    throw refuse("In a dtmc an event has a 'weight'. For rates, start with 'ctmc'.", rate);
  const node = rate ?? weight;
  if (!node) {
    if (kind === 'dtmc') return typer.build.number(1, name.range);
    if (event.broken) throw ALREADY_REPORTED;
    throw new Mistake(
      'syntax',
      `In a ctmc every event needs a rate, as in 'event ${name.name} rate 1'.`,
      name.range,
    );
  }
  const value = typer.build.withExactValue(typer.build.numeric(withoutDraws(typer.scalar(node, scope))));
  if (kind === 'ctmc') return value;
  return forbid(
    value,
    ['cell', 'graph'],
    "A weight cannot depend on the state. Use 'when', or 'chance' in the body.",
  );
}
