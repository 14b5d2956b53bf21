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

/**
 * The tree of the heaviest flows, by Prim's algorithm. Growing it only along the direction of the flows
 * is much quicker, and as good unless the chain has bottlenecks.
 */
export function heaviestTree(chain: JumpChain, root: number, directions: 'along' | 'both'): FlowTree {
  const { incoming, visits, order: original, position } = chain;
  const { size, rowStart, target, value, outflow } = chain.system;
  const bandOf = (flow: number) => Math.max(0, Math.floor(Math.log(flow) * (-1 / Math.log(BAND))));
  const ceilings = Float64Array.from({ length: bandOf(FAINT) + 1 }, (_, band) => BAND ** -band);
  const [order, parent, flow] = [new Uint32Array(size), new Int32Array(size), new Float64Array(size)];
  // These two go by the system's numbers. `toBeat` is what a flow must exceed to be in a heavier band.
  const queue = new Buckets(size, ceilings.length);
  const toBeat = new Float64Array(size).fill(FAINT);
  const attach = (other: number, to: number, amount: number) => {
    const band = bandOf(amount);
    parent[position[other]] = to;
    flow[position[other]] = amount;
    toBeat[other] = ceilings[band];
    queue.putLast(other, band);
  };
  attach(original[root], root, 1);
  let count = 0;
  for (let from = queue.take(); from !== NONE; from = queue.take()) {
    const state = (order[count++] = position[from]);
    toBeat[from] = Infinity;
    const share = visits[state] / outflow[from];
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      if (share * value[entry] > toBeat[target[entry]]) attach(target[entry], state, share * value[entry]);
    if (directions === 'along') continue;
    for (let entry = incoming.rowStart[state]; entry < incoming.rowStart[state + 1]; entry++) {
      const other = original[incoming.target[entry]];
      const amount = visits[incoming.target[entry]] * incoming.value[entry];
      if (amount > toBeat[other]) attach(other, state, amount);
    }
  }
  return {
    order: order.subarray(0, count),
    parent,
    flow,
    crossing: directions === 'both' ? 2 * BAND : Infinity,
  };
}
