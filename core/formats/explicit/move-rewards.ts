/** Matching the lines of a `.trew` with those of its `.tra`. */
import type { WrittenMatrix } from '../../model/written-matrix';

export interface MoveRewards {
  from: number[];
  to: number[];
  amount: number[];
}

/** The positions of some moves, sorted stably by source and target, and a key that grows with them. */
function sorted({ from, to }: Record<'from' | 'to', ArrayLike<number>>, size: number) {
  const keyOf = (at: number) => from[at] * size + to[at];
  const order = new Uint32Array(from.length).map((_, at) => at);
  if (order.some((at) => at > 0 && keyOf(at) < keyOf(at - 1)))
    order.sort((a, b) => keyOf(a) - keyOf(b) || a - b);
  return { order, keyAt: (rank: number) => (rank < order.length ? keyOf(order[rank]) : Infinity) };
}

interface Matching {
  /** For each state, the sum over its transitions of value times reward; absent if that cannot be known. */
  earned?: Float64Array;
  /** The first pair of states that does not have one reward for each of its transitions. */
  doubt?: [from: number, to: number];
}

/**
 * PRISM lists a pair of states once for each action. Its symbolic engines then give the pair one mean
 * reward. Its explicit engine gives one for each action, in order, but leaves out zeros and the actions.
 */
export function matchRewards(rewards: MoveRewards, matrix: WrittenMatrix): Matching {
  const earned = new Float64Array(matrix.size);
  const [lines, entries] = [sorted(rewards, matrix.size), sorted(matrix, matrix.size)];
  let doubt: Matching['doubt'];
  let isByAction = false;
  for (let line = 0, entry = 0; line < lines.order.length;) {
    const [key, first] = [lines.keyAt(line), line];
    const [from, to] = [rewards.from[lines.order[line]], rewards.to[lines.order[line]]];
    while (lines.keyAt(line) === key) line++;
    while (entries.keyAt(entry) < key) entry++;
    let count = 0;
    for (; entries.keyAt(entry) === key; count++) {
      const amount = rewards.amount[lines.order[Math.min(first + count, line - 1)]];
      earned[from] += Math.max(0, matrix.value[entries.order[entry++]]) * amount;
    }
    isByAction ||= line - first > 1;
    if (count > 0 && count !== line - first) doubt ??= [from, to];
  }
  return { earned: doubt && isByAction ? undefined : earned, doubt };
}
