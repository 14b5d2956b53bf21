import { limitReached } from '../../../limits';
import { narrow, type Wide, WIDE, wide } from './arithmetic';
import type { Effort } from './effort';
import { plainGth, type Eliminated } from './plain-gth';
import type { System } from './system';

/** What one multiply-add costs here, in operations. */
export const WIDE_COST = 100;
/** A pair of stored rates takes about as much memory as this many doubles. */
const WIDE_ENTRY = 30;

/** Elimination with an exponent that cannot run out: slow, but no value is too large or too small. */
export function wideGth(system: System, order: Uint32Array, effort: Effort): Eliminated<Float64Array> {
  const { size, rowStart, target, value } = system;
  const position = new Uint32Array(size);
  order.forEach((state, index) => (position[state] = index));
  const rows = Array.from(order, (state) => {
    const row = new Map<number, Wide>();
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
      if (target[entry] !== state) row.set(position[target[entry]], wide(value[entry]));
    return row;
  });
  const widen = (vector: Float64Array) => Array.from(order, (state) => wide(vector[state]));
  const restore = (vector: Wide[]) =>
    Float64Array.from(position, (index) => narrow(vector[index].mantissa, vector[index].exponent));

  const { limits } = effort.work;
  let stored = 0;
  const solves = plainGth(WIDE, rows, widen(system.exit), (products) => {
    effort.spend(WIDE_COST * products, 'Eliminating states with wide exponents');
    if ((stored += WIDE_ENTRY) > limits.solverEntries)
      throw limitReached(
        'solverEntries',
        limits,
        'The chain has time scales beyond the range of a double, and needs more memory than allowed',
      );
  });
  return {
    stationary: () => restore(solves.stationary()),
    left: (b) => restore(solves.left(widen(b))),
    right: (b) => restore(solves.right(widen(b))),
  };
}
