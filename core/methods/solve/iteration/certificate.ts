/**
 * A proof of accuracy for a candidate stationary law, which trusts nothing about how it was found.
 *
 * The candidate's flows miss balance a little at each state. Those misses are passed along a spanning
 * tree of heavy flows, where each edge takes up the net flow across the cut that it spans. The
 * candidate is then the exact law of a chain whose rates on the tree differ by known relative amounts.
 * By the Markov chain tree theorem, a probability is a sum of products with one rate from each state,
 * so its relative error is at most about twice the sum of those amounts (O'Cinneide, 1993).
 */
import type { FlowTree } from './flow-tree';
import { FAINT, type Level } from './level';

export interface Certificate {
  relativeError: number;
  /** The flow into and out of states too faint for the tree, whose balance is not checked. */
  uncheckedFlow: number;
}

const ROUNDING = Number.EPSILON / 2;
/** A cut is measured only beside flows that add up to at most this many times its own. */
const RESOLUTION = 1e14;

export function certify(level: Level, tree: FlowTree): Certificate {
  const { visits } = level;
  const { order, flow } = tree;
  let uncheckedFlow = 0;
  for (let state = 0; state < visits.length; state++)
    if (flow[state] === 0) uncheckedFlow += visits[state] + FAINT * visits.length;

  // Forming each flow from a rate rounds it a few times.
  let change = 4 * ROUNDING * visits.length;
  const isMeasured = new Uint8Array(visits.length);
  for (let ceiling = Infinity; ceiling > 0;) {
    const { net, gross } = flowsAcrossCuts(level, tree, ceiling);
    let heaviestLeft = 0;
    for (let index = 1; index < order.length; index++) {
      const state = order[index];
      if (isMeasured[state]) continue;
      if (gross[state] > RESOLUTION * flow[state]) {
        heaviestLeft = Math.max(heaviestLeft, flow[state]);
        continue;
      }
      isMeasured[state] = 1;
      change += Math.abs(net[state]) / flow[state] + ROUNDING;
    }
    // Cuts too thin to see beside heavier flows are measured again without them: those do not cross.
    const next = heaviestLeft && tree.crossing * heaviestLeft;
    if (!(next < ceiling)) return { relativeError: Infinity, uncheckedFlow };
    ceiling = next;
  }
  return { relativeError: change < 0.01 ? Math.expm1(2.1 * change) : Infinity, uncheckedFlow };
}

/**
 * For each state's subtree, from the flows up to `ceiling`: the net flow out of it, and the sum of all
 * that went into that figure. Sums are kept as two doubles, so that flows within it cancel.
 */
function flowsAcrossCuts({ incoming, visits }: Level, { order, parent }: FlowTree, ceiling: number) {
  const { size, rowStart, target, value } = incoming;
  const sums = new Float64Array(2 * size);
  const gross = new Float64Array(size);
  for (let to = 0; to < size; to++)
    for (let entry = rowStart[to], end = rowStart[to + 1]; entry < end; entry++) {
      const from = target[entry];
      const flow = visits[from] * value[entry];
      if (flow > ceiling) continue;
      addExactly(sums, from, flow);
      addExactly(sums, to, -flow);
      gross[from] += flow;
      gross[to] += flow;
    }
  const net = new Float64Array(size);
  for (let index = order.length - 1; index > 0; index--) {
    const state = order[index];
    addExactly(sums, parent[state], sums[2 * state]);
    addExactly(sums, parent[state], sums[2 * state + 1]);
    gross[parent[state]] += gross[state];
    net[state] = sums[2 * state] + sums[2 * state + 1];
  }
  return { net, gross };
}

/** Knuth's two-sum: the second double of the pair collects what rounding takes from the first. */
function addExactly(sums: Float64Array, pair: number, amount: number): void {
  const before = sums[2 * pair];
  const after = before + amount;
  const taken = after - before;
  sums[2 * pair] = after;
  sums[2 * pair + 1] += before - (after - taken) + (amount - taken);
}
