/**
 * Finds a weighted sum of cells that no event changes in any state of the declared ranges. States with
 * different totals then never meet, so no box can close, and there is no need to try.
 */
import type { EventSystem } from '../../model/event-system';
import { cellName } from '../../model/state-names';
import { instanceCount } from '../../model/walk';
import type { Action, Derivation } from './derivation';
import { type Write, writesOf } from './effects';
import { levelCount } from './levels';
import { commonDivisor } from './linear';
import type { Term } from './term';
import { isFixed } from './term-table';
import type { Terms } from './terms';

/** Cells that have one weight in the sum. */
interface Group {
  name: string;
  offset: number;
  cellCount: number;
}

/** In a model with more cells than this, each variable is one group. */
const MOST_GROUPS = 128;
const MOST_OUTCOMES = 256;
/** Of all outcomes of all instances together. */
const MOST_CHANGES = 2e5;

/** The sum as it would be written in the model, or undefined if none was proved. */
export function conservedSum({ system, terms }: Derivation, actions: readonly Action[]): string | undefined {
  const groups = groupsOf(system);
  // A constraint may rule out the states with other totals.
  if (system.constraint || groups.length > MOST_GROUPS) return undefined;
  const groupAt = new Int32Array(system.cellCount).fill(-1);
  groups.forEach(({ offset, cellCount }, group) => groupAt.fill(group, offset, offset + cellCount));
  const sums = new KeptSums(groups.length);
  let left = MOST_CHANGES;

  for (const { event, steps } of actions) {
    const writes = writesOf(steps);
    const positions = writes.map(({ cell }) => cell.args[0]);
    const isPlain = steps.length === 1 && steps[0].op === 'write' && positions.every(isFixed);
    const changes = isPlain ? changesOf(terms, writes) : undefined;
    // A cell that may change by any amount can have no weight.
    positions.forEach(({ range }, i) => {
      if (changes?.every((change) => isFixed(change[i]))) return;
      for (const group of new Set(groupAt.subarray(range.low, range.high + 1)))
        sums.keep(new Map([[group, 1]]));
    });
    for (const change of changes ?? [])
      for (let instance = 0; instance < instanceCount(event) && sums.basis.length > 0; instance++) {
        if ((left -= writes.length) < 0) return undefined;
        const at = (term: Term): number => (term.op === 'column' ? term.values[instance] : term.range.low);
        // Two writes to one cell agree, and count once.
        const byCell = new Map(
          positions.map((position, i) => [at(position), isFixed(change[i]) ? at(change[i]) : 0]),
        );
        const byGroup = new Map<number, number>();
        for (const [cell, by] of byCell) byGroup.set(groupAt[cell], (byGroup.get(groupAt[cell]) ?? 0) + by);
        sums.keep(byGroup);
      }
  }
  const [shortest] = sums.basis.toSorted((a, b) => a.filter(Boolean).length - b.filter(Boolean).length);
  return shortest && spell(shortest, groups, system);
}

/** Levels are added up, so the variables whose levels are not their values are left out. */
function groupsOf({ variables, cellCount }: EventSystem): Group[] {
  return variables
    .filter((variable) => !variable.members && levelCount(variable) > 1)
    .flatMap((variable) =>
      cellCount > MOST_GROUPS
        ? [{ ...variable, name: variable.shape.length > 0 ? `sum(${variable.name})` : variable.name }]
        : Array.from({ length: variable.cellCount }, (_, i) => variable.offset + i).map((offset) => ({
            name: cellName(variable, offset),
            offset,
            cellCount: 1,
          })),
    );
}

/** For each outcome of simultaneous writes, the change of each cell; undefined if there are too many. */
function changesOf(terms: Terms, writes: readonly Write<Term>[]): Term[][] | undefined {
  const open = [writes.map(({ value }) => value)];
  const outcomes: Term[][] = [];
  for (let next = open.pop(); next; next = open.pop()) {
    const condition = next.find(({ op }) => op === 'if')?.args[0];
    const given = (arm: number) => (value: Term) =>
      value.op === 'if' && value.args[0] === condition ? value.args[arm] : value;
    if (condition) open.push(next.map(given(1)), next.map(given(2)));
    else if (outcomes.push(next) > MOST_OUTCOMES) return undefined;
  }
  return outcomes.map((values) => values.map((value, i) => terms.binary('-', value, writes[i].cell)));
}

/** A basis, in whole numbers, of the weights whose sums all changes so far have kept. */
class KeptSums {
  basis: number[][];

  constructor(size: number) {
    this.basis = Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => +(i === j)));
  }

  /** `change` is by group; the group -1 has no weight. */
  keep(change: ReadonlyMap<number, number>): void {
    const parts = [...change].filter(([group, by]) => group >= 0 && by !== 0);
    const gains = this.basis.map((weights) =>
      parts.reduce((sum, [group, by]) => sum + weights[group] * by, 0),
    );
    const pivot = gains.findIndex(Boolean);
    if (pivot < 0) return;
    this.basis = this.basis.flatMap((weights, row) => {
      if (gains[row] === 0) return [weights];
      const mixed = weights.map((weight, i) => weight * gains[pivot] - this.basis[pivot][i] * gains[row]);
      // Small weights keep every product exact; a sum that is dropped is only a proof that is missed.
      if (row === pivot || mixed.some((weight) => Math.abs(weight) > 2 ** 12)) return [];
      const divisor = commonDivisor(mixed) * Math.sign(mixed.find(Boolean) ?? 1);
      return [mixed.map((weight) => weight / divisor)];
    });
  }
}

/** Cells of one array with one weight are written as its sum. */
function spell(weights: readonly number[], groups: readonly Group[], { variables }: EventSystem): string {
  const parts = variables.flatMap(({ name, offset, cellCount }) => {
    const own = groups
      .map((group, i) => ({ ...group, weight: weights[i] }))
      .filter((group) => group.offset >= offset && group.offset < offset + cellCount);
    const isEven = own.length > 1 && own.every(({ weight }) => weight === own[0].weight);
    return (isEven ? [{ ...own[0], name: `sum(${name})` }] : own).filter(({ weight }) => weight !== 0);
  });
  const signed = parts.map(({ name, weight }) => {
    const size = Math.abs(weight);
    return `${weight < 0 ? '-' : '+'} ${size === 1 ? '' : `${size} * `}${name}`;
  });
  return (signed.length > 8 ? [...signed.slice(0, 6), '+ ...'] : signed).join(' ').replace(/^\+ /, '');
}
