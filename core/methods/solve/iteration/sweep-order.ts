import { keyFromSeed } from '../../../random/key';
import { Stream } from '../../../random/stream';
import { Buckets, NONE } from '../linear/buckets';
import { indexOfLargest, type Ranking, type System } from '../linear/system';

const WALK_STEPS = 30_000;
/** Path lengths are counted in steps of this much log-probability, up to a last bucket. */
const BUCKETS_PER_NAT = 4;
const DISTANCES = 1 << 18;
const SAMPLED_STATES = 2000;
/** The share of jumps that may go against an order, and of states whose jumps may stray from their neighbours'. */
const AGAINST_ORDER = 0.15;
const STRAYING = 0.5;
/** States whose numbers differ by at most this count as neighbours. */
const NEAR = 32;

export interface SweepOrder {
  order: Uint32Array;
  /** The place in the order from which mass is first spread. */
  root: number;
  /** Sweeps go forward and backward in turn, not always forward. */
  alternates: boolean;
}

/**
 * An order of states for Gauss-Seidel sweeps, which carry mass all along any path that follows it.
 * The model's own order serves where jumps nearly always follow it, as when a server makes rounds, and
 * serves in both directions where it is regular, as when it counts through the values of variables.
 * Otherwise a likely state comes first, and the rest by the probability of the likeliest path from it.
 */
export function sweepOrder(system: System): SweepOrder {
  const { size } = system;
  const forward = (order: Uint32Array) => ({ order, root: 0, alternates: false });
  const own = { count: size, of: (state: number) => state };
  const ranking = system.ranking ?? own;
  const [down, up] = sharesOfJumps(system, ranking);
  if (up >= 1 - AGAINST_ORDER) return forward(byRank(size, ranking));
  if (down >= 1 - AGAINST_ORDER) return forward(byRank(size, ranking).reverse());
  const root = likelyState(system);
  if (strayingShare(system) <= STRAYING) return { order: byRank(size, own), root, alternates: true };
  return forward(byLikeliestPath(system, root));
}

/** Over a sample of states: the share whose first and last targets are both far from those of the next state. */
function strayingShare({ size, rowStart, target }: System): number {
  const stream = new Stream(keyFromSeed('solve'));
  let straying = 0;
  for (let sample = 0; sample < SAMPLED_STATES; sample++) {
    const from = stream.below(size - 1);
    const [first, next, end] = rowStart.subarray(from, from + 3);
    const gap = Math.min(
      Math.abs(target[first] - target[next]),
      Math.abs(target[next - 1] - target[end - 1]),
    );
    if (gap > NEAR) straying++;
  }
  return straying / SAMPLED_STATES;
}

/** Over a sample of states: the mean chance of a jump to a lower rank, and to a higher. */
function sharesOfJumps({ size, rowStart, target, value, outflow }: System, ranking: Ranking): number[] {
  const stream = new Stream(keyFromSeed('solve'));
  const shares = [0, 0];
  for (let sample = 0; sample < SAMPLED_STATES; sample++) {
    const from = stream.below(size);
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      const rise = ranking.of(target[entry]) - ranking.of(from);
      if (rise !== 0) shares[Number(rise > 0)] += value[entry] / outflow[from] / SAMPLED_STATES;
    }
  }
  return shares;
}

/** A counting sort. */
function byRank(size: number, ranking: Ranking): Uint32Array {
  const [ranks, order] = [new Uint32Array(size), new Uint32Array(size)];
  const next = new Uint32Array(ranking.count + 1);
  for (let state = 0; state < size; state++) next[(ranks[state] = ranking.of(state)) + 1]++;
  for (let rank = 0; rank < ranking.count; rank++) next[rank + 1] += next[rank];
  for (let state = 0; state < size; state++) order[next[ranks[state]]++] = state;
  return order;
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
