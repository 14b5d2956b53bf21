/**
 * A proof of accuracy for a candidate stationary law, which trusts nothing about how it was found.
 *
 * The candidate's flows miss balance a little at each state. Those misses are passed along a spanning
 * tree of the heaviest flows, where each edge takes up the net flow across the cut that it spans. The
 * candidate is then the exact law of a chain whose rates on the tree differ by known relative amounts.
 * By the Markov chain tree theorem, a probability is a sum of products with one rate from each state,
 * so its relative error is at most about twice the sum of those amounts (O'Cinneide, 1993).
 */
import type { SparseRows } from '../../../model/chain';
import { Buckets, NONE } from '../linear/buckets';
import { FAINT, type Level } from './level';

export interface Certificate {
  relativeError: number;
  /** The flow into and out of states too faint for the tree, whose balance is not checked. */
  uncheckedFlow: number;
}

interface Tree {
  /** Parents before children. */
  order: Uint32Array;
  parent: Int32Array;
  /** On the edge to the parent, whichever way it runs; 0 outside the tree. */
  flow: Float64Array;
}

const ROUNDING = Number.EPSILON / 2;
/** Flows within this factor of each other count as equally heavy, which keeps the tree shallow. */
const BAND = 4;
/** A cut is measured only beside flows at most this much heavier than its own. */
const RESOLUTION = 1e12;

export function certify(jumps: SparseRows, level: Level, root: number): Certificate {
  const { visits } = level;
  const tree = heaviestTree(jumps, level, root);
  // Forming each flow from a rate rounds it a few times.
  let change = 4 * ROUNDING * jumps.size;
  const isMeasured = new Uint8Array(jumps.size);
  for (let ceiling = Infinity; ceiling > 0;) {
    const { net, gross } = flowsAcrossCuts(jumps, visits, tree, ceiling);
    ceiling = 0;
    for (const state of tree.order.subarray(1)) {
      if (isMeasured[state]) continue;
      if (gross[state] > RESOLUTION * tree.flow[state]) {
        // No flow heavier than the tree's own crosses a cut, so the next pass can leave them out.
        ceiling = Math.max(ceiling, BAND * tree.flow[state]);
        continue;
      }
      isMeasured[state] = 1;
      change += Math.abs(net[state]) / tree.flow[state] + ROUNDING;
    }
  }

  let uncheckedFlow = 0;
  for (let state = 0; state < jumps.size; state++)
    if (tree.flow[state] === 0) uncheckedFlow += visits[state] + FAINT * jumps.size;
  return { relativeError: change < 0.01 ? Math.expm1(2.1 * change) : Infinity, uncheckedFlow };
}

/** Prim's algorithm on the flows, in either direction, that are not faint. */
function heaviestTree(jumps: SparseRows, { incoming, visits }: Level, root: number): Tree {
  const { size } = jumps;
  const bandOf = (flow: number) => Math.max(0, Math.floor(-Math.log(flow) / Math.log(BAND)));
  const queue = new Buckets(size, bandOf(FAINT) + 1);
  const [order, parent, flow] = [new Uint32Array(size), new Int32Array(size), new Float64Array(size)];
  // What a flow must exceed to be in a heavier band than the state's best so far.
  const toBeat = new Float64Array(size).fill(FAINT);
  const ceilings = Float64Array.from({ length: bandOf(FAINT) + 1 }, (_, band) => BAND ** -band);
  const offer = (from: number, to: number, amount: number) => {
    if (!(amount > toBeat[to])) return;
    const band = bandOf(amount);
    parent[to] = from;
    flow[to] = amount;
    toBeat[to] = ceilings[band];
    queue.putLast(to, band);
  };
  offer(root, root, 1);
  let count = 0;
  for (let state = queue.take(); state !== NONE; state = queue.take()) {
    order[count++] = state;
    toBeat[state] = Infinity;
    for (let entry = jumps.rowStart[state]; entry < jumps.rowStart[state + 1]; entry++)
      offer(state, jumps.target[entry], visits[state] * jumps.value[entry]);
    for (let entry = incoming.rowStart[state]; entry < incoming.rowStart[state + 1]; entry++)
      offer(state, incoming.target[entry], visits[incoming.target[entry]] * incoming.value[entry]);
  }
  return { order: order.subarray(0, count), parent, flow };
}

/**
 * For each state's subtree, from the flows up to `ceiling`: the net flow out of it, and the sum of all
 * that went into that figure. Sums are kept as two doubles, so that flows within it cancel.
 */
function flowsAcrossCuts(jumps: SparseRows, visits: Float64Array, { order, parent }: Tree, ceiling: number) {
  const { size, rowStart, target, value } = jumps;
  const [net, correction, gross] = [0, 1, 2].map(() => new Float64Array(size));
  const add = (state: number, amount: number) => {
    const sum = net[state] + amount;
    const taken = sum - net[state];
    correction[state] += net[state] - (sum - taken) + (amount - taken);
    net[state] = sum;
  };
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      const flow = visits[from] * value[entry];
      if (flow > ceiling) continue;
      add(from, flow);
      add(target[entry], -flow);
      gross[from] += flow;
      gross[target[entry]] += flow;
    }
  for (let index = order.length - 1; index > 0; index--) {
    const state = order[index];
    add(parent[state], net[state]);
    add(parent[state], correction[state]);
    gross[parent[state]] += gross[state];
    net[state] += correction[state];
  }
  return { net, gross };
}
