import type { SparseRows } from '../../../model/chain';

/** Visits never fall below this, so that no state drops out and no arithmetic is denormal. */
export const FLOOR = 1e-290;
/** Flows below this are not held to relative accuracy. */
export const FAINT = 1e-250;

/** A jump chain, by the jumps into each state, with an estimate of how often each state is visited. */
export interface Level {
  incoming: SparseRows;
  visits: Float64Array;
}

/** One Gauss-Seidel sweep: each state's visits become its inflow. */
export function sweep({ incoming, visits }: Level, direction: 1 | -1): void {
  const { size, rowStart, target, value } = incoming;
  for (let state = direction > 0 ? 0 : size - 1; state >= 0 && state < size; state += direction) {
    let inflow = 0;
    for (let entry = rowStart[state] | 0, end = rowStart[state + 1] | 0; entry < end; entry++)
      inflow += value[entry] * visits[target[entry]];
    visits[state] = inflow > FLOOR ? inflow : FLOOR;
  }
}
