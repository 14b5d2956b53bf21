import { Buckets, NONE } from '../linear/buckets';
import type { JumpChain } from './jump-chain';
import { FAINT } from './level';

/** A tree of transitions, taken in either direction, over the states whose flows are not faint. */
export interface FlowTree {
  /** Parents before children. */
  order: Uint32Array;
  parent: Int32Array;
  /** On the edge to the parent; 0 outside the tree. */
  flow: Float64Array;
  /** No flow into or out of a subtree is more than this many times that on its edge. */
  crossing: number;
}

/** Flows within this factor of each other count as equally heavy, which keeps the tree shallow. */
const BAND = 4;

/** The share of a state's inflow that every edge on its path must carry, lowered when the tree is stuck. */
const FEEDER_SHARES = [1 / 64, 1 / 4096, 0];
const MOST_PASSES = 200;

/**
 * A tree that is quick to find, and good unless the chain has bottlenecks. It grows from the root along
 * paths whose flows are not far below the inflow at their ends, by passes up and down the states in the
 * order of memory. Undefined if some state is left over.
 */
export function feederTree(chain: JumpChain, root: number): FlowTree | undefined {
  const { visits, order: original, position } = chain;
  const { size, rowStart, target, value, outflow } = chain.system;
  const [order, parent, flow] = [new Uint32Array(size), new Int32Array(size), new Float64Array(size)];
  // The least flow on the path from the root.
  const narrowest = new Float64Array(size);
  const [isInTree, isSearched] = [new Uint8Array(size), new Uint8Array(size)];
  order[0] = root;
  flow[root] = narrowest[root] = isInTree[root] = 1;
  let count = 1;

  const growFrom = (state: number, share: number) => {
    const from = original[state];
    const time = visits[state] / outflow[from];
    isSearched[state] = 1;
    for (let entry = rowStart[from], end = rowStart[from + 1]; entry < end; entry++) {
      const other = position[target[entry]];
      if (isInTree[other]) continue;
      const amount = time * value[entry];
      const least = Math.min(amount, narrowest[state]);
      if (!(least > FAINT && least > share * visits[other])) continue;
      parent[other] = state;
      flow[other] = amount;
      narrowest[other] = least;
      isInTree[(order[count++] = other)] = 1;
    }
  };
  for (const share of FEEDER_SHARES) {
    isSearched.fill(0);
    for (let pass = 0, before = 0; before < count && count < size; pass++) {
      if (pass === MOST_PASSES) return undefined;
      before = count;
      const step = pass % 2 === 0 ? 1 : -1;
      for (let state = step > 0 ? 0 : size - 1; state >= 0 && state < size; state += step)
        if (isInTree[state] > isSearched[state]) growFrom(state, share);
    }
  }
  return count === size ? { order, parent, flow, crossing: Infinity } : undefined;
}

/** The tree of the heaviest flows, by Prim's algorithm. */
export function heaviestTree(chain: JumpChain, root: number): FlowTree {
  const { incoming, visits, order: original, position } = chain;
  const { size, rowStart, target, value, outflow } = chain.system;
  const bandOf = (flow: number) => Math.max(0, Math.floor(Math.log(flow) * (-1 / Math.log(BAND))));
  const ceilings = Float64Array.from({ length: bandOf(FAINT) + 1 }, (_, band) => BAND ** -band);
  const queue = new Buckets(size, ceilings.length);
  const [order, parent, flow] = [new Uint32Array(size), new Int32Array(size), new Float64Array(size)];
  // What a flow must exceed to be in a heavier band than the state's best so far.
  const toBeat = new Float64Array(size).fill(FAINT);
  const attach = (state: number, to: number, amount: number) => {
    const band = bandOf(amount);
    parent[state] = to;
    flow[state] = amount;
    toBeat[state] = ceilings[band];
    queue.putLast(state, band);
  };
  attach(root, root, 1);
  let count = 0;
  for (let state = queue.take(); state !== NONE; state = queue.take()) {
    order[count++] = state;
    toBeat[state] = Infinity;
    const from = original[state];
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      const other = position[target[entry]];
      const amount = visits[state] * (value[entry] / outflow[from]);
      if (amount > toBeat[other]) attach(other, state, amount);
    }
    for (let entry = incoming.rowStart[state]; entry < incoming.rowStart[state + 1]; entry++) {
      const other = incoming.target[entry];
      const amount = visits[other] * incoming.value[entry];
      if (amount > toBeat[other]) attach(other, state, amount);
    }
  }
  return { order: order.subarray(0, count), parent, flow, crossing: 2 * BAND };
}
