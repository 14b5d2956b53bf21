/**
 * A chain is stochastically monotone if each row's distribution function lies below the one before it.
 * The inverse rule then keeps states in order, so the lowest and the highest trajectory bound the rest.
 */
import type { SparseRows } from '../../../model/chain';
import type { MapTable, StripTable } from './rule-table';

/** How far rounding can take a partial sum, relative to it, for each term. */
const ROUNDING = 2 * Number.EPSILON;

/** With `stay`, tests the chain that stays put with that probability and otherwise follows `rows`. */
export function isMonotone({ size, rowStart, target, value }: SparseRows, stay = 0): boolean {
  for (let state = 1; state < size; state++) {
    const [start, end] = [rowStart[state], rowStart[state + 1]];
    const slack = 1 + ROUNDING * (end - rowStart[state - 1]);
    let [above, own] = [rowStart[state - 1], start];
    let [aboveSum, ownSum] = [0, 0];
    while (own < end) {
      // Only the columns where this row's function rises can break the order.
      const column = target[own];
      ownSum += value[own++];
      for (; above < start && target[above] <= column; above++) aboveSum += value[above];
      const lead = column === state - 1 ? stay / (1 - stay) : 0;
      if (ownSum > (aboveSum + lead) * slack) return false;
    }
    if (stay > 0 && !holdsAtDiagonal({ size, rowStart, target, value }, state, slack)) return false;
    if (target[start - 1] > Math.max(target[end - 1], stay > 0 ? state : 0)) return false;
  }
  return true;
}

/** A row that is made to stay also rises at its own column, where the row above has no lead left. */
function holdsAtDiagonal({ rowStart, target, value }: SparseRows, state: number, slack: number): boolean {
  const sumUpToState = (row: number): number => {
    let sum = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1] && target[entry] <= state; entry++)
      sum += value[entry];
    return sum;
  };
  return sumUpToState(state) <= sumUpToState(state - 1) * slack;
}

/** Moves the cuts of a monotone chain's inverse table by their rounding, so that no draw breaks the order. */
export function enforceOrder({ size, rowStart, end, target }: StripTable): void {
  for (let state = 1; state < size; state++) {
    let above = rowStart[state - 1];
    let aboveEnd = 0;
    for (let own = rowStart[state]; own < rowStart[state + 1]; own++) {
      for (; above < rowStart[state] && target[above] <= target[own]; above++) aboveEnd = end[above];
      end[own] = Math.min(end[own], aboveEnd);
    }
  }
}

export function mapsKeepOrder({ size, images }: MapTable): boolean {
  return images.every((image, i) => i % size === 0 || images[i - 1] <= image);
}
