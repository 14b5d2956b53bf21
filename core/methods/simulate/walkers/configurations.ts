import type { EventSystem } from '../../../model/event-system';
import type { Variable } from '../../../model/program';
import { expressionsOf, someNode } from '../../../model/walk';
import { type Configuration, configurationOf } from '../../../report/pictures';

export interface Drawable {
  variable: Variable;
  view: Configuration['view'];
}

const MOST_DRAWN = 2;

/** The largest arrays. One that the model tests with `acyclic` or `connected` is a graph. */
export function drawablesOf({ variables, constraint, rewards, events }: EventSystem): Drawable[] {
  const expressions = [
    ...(constraint ? [constraint] : []),
    ...rewards.map(({ value }) => value),
    ...events.flatMap(({ guard, body }) => [guard, ...expressionsOf(body)]),
  ];
  const isGraph = (index: number): boolean =>
    expressions.some((root) => someNode(root, (node) => node.op === 'graph' && node.variable === index));
  return variables
    .filter(({ cellCount }) => cellCount > 1)
    .sort((a, b) => b.cellCount - a.cellCount)
    .slice(0, MOST_DRAWN)
    .map((variable) => ({ variable, view: isGraph(variables.indexOf(variable)) ? 'graph' : 'lattice' }));
}

export function drawConfigurations(drawables: Drawable[], cells: Int32Array): Configuration[] {
  return drawables.map(({ variable, view }) => configurationOf(variable, view, (cell) => cells[cell]));
}
