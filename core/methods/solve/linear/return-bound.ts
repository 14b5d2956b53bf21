import type { Effort } from './effort';
import type { System } from './system';

const MOST_SWEEPS = 400;
/** Sweeps stop early at a chance this large; more would barely change what it is used for. */
const AMPLE_CHANCE = 1e-30;
const SMALLEST_CHANCE = 1e-150;

/**
 * An upper bound, however loose, on the mean number of jumps from any state of a closed system to
 * `root`. It limits what underflow can do: an error of d in the flows moves the law by at most d times
 * this. It is huge, or Infinity, when the chain has a second region that it almost never leaves.
 *
 * After k sweeps, `chance` is at most the probability of arriving within k times `size` jumps.
 */
export function returnBound(system: System, root: number, effort: Effort): number {
  const { size, rowStart, target, value, outflow } = system;
  const chance = new Float64Array(size);
  chance[root] = 1;
  let [sweeps, least] = [0, 0];
  while (least < (sweeps < 6 ? AMPLE_CHANCE : SMALLEST_CHANCE) && sweeps < MOST_SWEEPS) {
    effort.spend(2 * rowStart[size], 'Bounding the effect of underflow');
    const step = sweeps++ % 2 === 0 ? 1 : -1;
    least = 1;
    for (let from = step > 0 ? 0 : size - 1; from >= 0 && from < size; from += step) {
      if (from === root) continue;
      let sum = 0;
      for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
        if (target[entry] !== from) sum += value[entry] * chance[target[entry]];
      least = Math.min(least, (chance[from] = sum / outflow[from]));
    }
  }
  return (sweeps * size) / least;
}
