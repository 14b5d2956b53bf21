/** The valuations that satisfy a condition, as disjoint boxes found by bisection with interval arithmetic. */
import { Refusal } from '../diagnostics';
import { limitReached } from '../limits';
import { evaluate } from '../model/evaluate';
import type { EventSystem } from '../model/event-system';
import type { Expression, Variable } from '../model/program';
import { childrenOf, visitExpression } from '../model/walk';
import type { Work } from '../work';
import { sizeOf } from './expressions';
import { type Interval, isFalse, isTrue } from './interval';
import { Ranges, storedRange } from './ranges';

/** For each cell, the first and the last position in its domain. */
interface Box {
  first: Float64Array;
  last: Float64Array;
  size: number;
}

/** Interval arithmetic costs this many times an ordinary operation. */
const INTERVAL_COST = 20;

export function domainSize(variable: Variable): number {
  const { low, high } = storedRange(variable);
  return variable.members?.length ?? high - low + 1;
}

export function domainValue(variable: Variable, position: number): number {
  return variable.members?.[position] ?? storedRange(variable).low + position;
}

/** The variable of each cell. */
export function ownersOf({ variables }: EventSystem): Variable[] {
  return variables.flatMap((variable) => Array<Variable>(variable.cellCount).fill(variable));
}

function cellsRead({ variables }: EventSystem, condition: Expression): number[] {
  const read = new Set<Variable>();
  visitExpression(condition, (node) => 'variable' in node && read.add(variables[node.variable]));
  return [...read].flatMap(({ offset, cellCount }) =>
    Array.from({ length: cellCount }, (_, i) => offset + i),
  );
}

/** The ranges of expressions within a box. `onRead` is told of each cell whose index is certain. */
function rangesIn(
  { variables }: EventSystem,
  box: Omit<Box, 'size'>,
  onRead?: (cell: number) => void,
): Ranges {
  return new Ranges(variables, (variable, indices): Interval => {
    const { shape, offset } = variable;
    const inside = indices.every(({ low, high }, axis) => low === high && low >= 0 && low < shape[axis]);
    if (!inside) return storedRange(variable);
    const cell = offset + indices.reduce((at, { low }, axis) => at * shape[axis] + low, 0);
    onRead?.(cell);
    return { low: domainValue(variable, box.first[cell]), high: domainValue(variable, box.last[cell]) };
  });
}

/** The first clause of an undecided condition that is undecided itself. */
function undecidedPart(node: Expression, ranges: Ranges): Expression {
  if (!('fn' in node) || !['and', 'or', 'not'].includes(node.fn)) return node;
  const clause = childrenOf(node).find((part) => !isTrue(ranges.of(part)) && !isFalse(ranges.of(part)));
  return clause ? undecidedPart(clause, ranges) : node;
}

/** `charge` is told of the operations spent, and may throw. */
export function* initialBoxes(
  system: EventSystem,
  condition: Expression,
  work: Work,
  charge: (operations: number) => void = () => undefined,
): Generator<Box> {
  const { variables, cellCount } = system;
  const owners = ownersOf(system);
  const read = cellsRead(system, condition);
  const cost = INTERVAL_COST * sizeOf(condition) + cellCount;
  const pending = [
    { first: new Float64Array(cellCount), last: Float64Array.from(owners, (owner) => domainSize(owner) - 1) },
  ];
  let [spent, found] = [0, false];
  for (let box = pending.pop(); box; box = pending.pop()) {
    const { first, last } = box;
    work.checkpoint('Finding the initial states');
    charge(cost);
    if ((spent += cost) > work.limits.evaluationWork)
      throw limitReached(
        'evaluationWork',
        work.limits,
        'The initial states take too long to find',
        condition.range,
      );

    const open = read.find((cell) => first[cell] < last[cell]);
    if (open === undefined) {
      const cells = owners.map((owner, cell) => domainValue(owner, first[cell]));
      if (!evaluate(condition, { locals: [], variables, cells })) continue;
    } else {
      const ranges = rangesIn(system, box);
      const truth = ranges.of(condition);
      if (isFalse(truth)) continue;
      if (!isTrue(truth)) {
        // Cutting a cell that only settled clauses read would multiply the boxes and decide nothing.
        const suspects: number[] = [];
        rangesIn(system, box, (cell) => suspects.push(cell)).of(undecidedPart(condition, ranges));
        const cut = suspects.find((cell) => first[cell] < last[cell]) ?? open;
        const middle = Math.floor((first[cut] + last[cut]) / 2);
        pending.push({ first: first.with(cut, middle + 1), last }, { first, last: last.with(cut, middle) });
        continue;
      }
    }
    found = true;
    yield { first, last, size: first.reduce((size, from, cell) => size * (last[cell] - from + 1), 1) };
  }
  if (!found) throw new Refusal('out-of-range', 'No state satisfies the initial condition.', condition.range);
}

/** Draws uniformly from the valuations that satisfy the condition, however many they are. */
export function valuationSampler(
  system: EventSystem,
  condition: Expression,
  work: Work,
): (uniform: () => number, cells: Int32Array) => void {
  const owners = ownersOf(system);
  const boxes = [...initialBoxes(system, condition, work)];
  // Sizes may overflow, so they are taken relative to the largest.
  const logSizes = boxes.map(({ first, last }) =>
    first.reduce((sum, from, cell) => sum + Math.log(last[cell] - from + 1), 0),
  );
  const largest = logSizes.reduce((a, b) => Math.max(a, b));
  let total = 0;
  const ends = logSizes.map((logSize) => (total += Math.exp(logSize - largest)));
  return (uniform, cells) => {
    const offset = uniform() * total;
    const { first, last } = boxes[ends.findIndex((end) => offset < end)];
    for (const [cell, owner] of owners.entries())
      cells[cell] = domainValue(owner, first[cell] + Math.floor(uniform() * (last[cell] - first[cell] + 1)));
  };
}
