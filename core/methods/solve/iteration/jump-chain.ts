import type { SparseRows } from '../../../model/chain';
import { keyFromSeed } from '../../../random/key';
import { Stream } from '../../../random/stream';
import { Buckets, NONE } from '../linear/buckets';
import { indexOfLargest, type System } from '../linear/system';

const WALK_STEPS = 100_000;
/** Path lengths are counted in steps of this much log-probability, up to a last bucket. */
const BUCKETS_PER_NAT = 4;
const DISTANCES = 1 << 18;

/**
 * The jump chain of a closed system, without self-loops, renumbered for Gauss-Seidel sweeps. State 0
 * is a likely one, and the others follow by the probability of the likeliest path from it, so that
 * one sweep carries mass along all those paths. State `i` is the system's `order[i]`.
 */
export function orderedJumpChain(system: System): { jumps: SparseRows; order: Uint32Array } {
  const { size, rowStart, target, value, outflow } = system;
  const order = byLikeliestPath(system, likelyState(system));
  const position = new Uint32Array(size);
  for (let index = 0; index < size; index++) position[order[index]] = index;
  const jumps = {
    size,
    rowStart: new Uint32Array(size + 1),
    target: new Uint32Array(rowStart[size]),
    value: new Float64Array(rowStart[size]),
  };
  for (let index = 0, next = 0; index < size; index++) {
    const from = order[index];
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      if (target[entry] === from) continue;
      jumps.target[next] = position[target[entry]];
      jumps.value[next++] = value[entry] / outflow[from];
    }
    jumps.rowStart[index + 1] = next;
  }
  return { jumps, order };
}

/** The state that a short walk visits most. Its seed is fixed: it affects speed, not the answer. */
function likelyState({ size, rowStart, target, value, outflow }: System): number {
  const stream = new Stream(keyFromSeed('solve'));
  const visits = new Float64Array(size);
  for (let state = 0, read = 0; read < 10 * Math.min(WALK_STEPS, 4 * size);) {
    let [rest, next] = [stream.uniform() * outflow[state], state];
    for (let entry = rowStart[state]; entry < rowStart[state + 1] && rest >= 0; entry++, read++) {
      if (target[entry] === state) continue;
      next = target[entry];
      rest -= value[entry];
    }
    // Later visits weigh more, since the walk may start far from the likely states.
    visits[(state = next)] += read += 5;
  }
  return indexOfLargest(visits);
}

/** Dijkstra's algorithm, with the negated logarithm of a jump's probability as its length. */
function byLikeliestPath({ size, rowStart, target, value, outflow }: System, root: number): Uint32Array {
  const distance = new Float32Array(size).fill(Infinity);
  const order = new Uint32Array(size);
  const queue = new Buckets(size, DISTANCES);
  queue.putLast(root, (distance[root] = 0));
  for (let from = queue.take(), placed = 0; from !== NONE; from = queue.take()) {
    order[placed++] = from;
    const reached = distance[from];
    distance[from] = -1;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      const to = target[entry];
      if (distance[to] <= reached) continue;
      const length = Math.min(
        reached - BUCKETS_PER_NAT * Math.log(value[entry] / outflow[from]),
        DISTANCES - 1,
      );
      if (length < distance[to]) queue.putLast(to, Math.floor((distance[to] = length)));
    }
  }
  return order;
}
