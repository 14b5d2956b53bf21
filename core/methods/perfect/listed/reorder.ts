/**
 * A heuristic for the inverse rule: number the states so that those with similar futures are neighbours,
 * whose strips then overlap. It orders them by the second eigenvector, which in a monotone chain is
 * itself monotone, so it can find the order of such a chain whose states were listed in another.
 */
import type { SparseRows } from '../../../model/chain';
import { transpose } from '../../../model/rows';
import type { Work } from '../../../work';
import { distancesFrom } from './spanning-tree';
import { renumbered, type StepChain } from './step-chain';

const SMOOTHING_WORK = 2e6;

export function reordered(chain: StepChain, work: Work): StepChain {
  const far = distancesFrom(chain, 0).order[chain.size - 1];
  const { distance, order } = distancesFrom(chain, far);
  const isLine = distance[order[chain.size - 1]] === chain.size - 1;
  if (!isLine) {
    const score = smoothed(chain, Float64Array.from(distance), work);
    order.sort((a, b) => score[a] - score[b] || a - b);
  }
  // Transposing twice sorts each row's targets.
  const rows = transpose(transpose(renumbered(chain, order)));
  return { ...chain, ...rows, original: order.map((state) => chain.original[state]) };
}

/** Power iteration with I + P, taking out the constant part each time. */
function smoothed({ size, rowStart, target, value }: SparseRows, start: Float64Array, work: Work) {
  let [score, next]: Float64Array[] = [start, new Float64Array(size)];
  const rounds = Math.min(200, Math.max(8, SMOOTHING_WORK / rowStart[size]));
  for (let round = 0; round < rounds; round++) {
    work.checkpoint('Reordering the states');
    let [least, greatest] = [Infinity, -Infinity];
    for (let state = 0; state < size; state++) {
      let sum = score[state];
      for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
        sum += value[entry] * score[target[entry]];
      next[state] = sum;
      least = Math.min(least, sum);
      greatest = Math.max(greatest, sum);
    }
    if (least === greatest) break;
    for (let state = 0; state < size; state++) next[state] = (next[state] - least) / (greatest - least);
    [score, next] = [next, score];
  }
  return score;
}
