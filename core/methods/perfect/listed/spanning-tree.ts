import type { SparseRows } from '../../../model/chain';
import { stayProbability } from './step-chain';

type Graph = Pick<SparseRows, 'size' | 'rowStart' | 'target'>;

/** Shortest paths from every state to a root that has a self-loop (Vincent, section 8). */
export interface SpanningTree {
  root: number;
  depth: number;
  /** For each state, the entry of its row that leads toward the root; for the root, its self-loop. */
  edge: Uint32Array;
}

const UNREACHED = 0xffffffff;

/** A self-loop rarer than this is of no use to the repair: the chain is better made lazy. */
const LEAST_STAY = 1e-6;

/** Among the states with a self-loop, the one that draws most probability. */
export function chooseRoot(rows: SparseRows): number | undefined {
  const { size, rowStart, target, value } = rows;
  const inflow = new Float64Array(size);
  for (let entry = 0; entry < rowStart[size]; entry++) inflow[target[entry]] += value[entry];
  let root;
  let most = 0;
  for (let state = 0; state < size; state++) {
    if (inflow[state] > most && stayProbability(rows, state) >= LEAST_STAY) {
      root = state;
      most = inflow[state];
    }
  }
  return root;
}

export function spanningTree(rows: SparseRows, root: number): SpanningTree {
  const { size, rowStart, target, value } = rows;
  const { distance, order } = distancesFrom(reversed(rows), root);
  const edge = new Uint32Array(size);
  for (let state = 0; state < size; state++) {
    const closer = Math.max(0, distance[state] - 1);
    let likeliest = 0;
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
      if (value[entry] > likeliest && distance[target[entry]] === closer) {
        likeliest = value[entry];
        edge[state] = entry;
      }
    }
  }
  return { root, depth: distance[order[size - 1]], edge };
}

/** Breadth-first search of an irreducible graph; `order` lists the states as they were reached. */
export function distancesFrom(graph: Graph, source: number): { distance: Uint32Array; order: Uint32Array } {
  const { size, rowStart, target } = graph;
  const distance = new Uint32Array(size).fill(UNREACHED);
  const order = new Uint32Array(size);
  order[0] = source;
  distance[source] = 0;
  for (let head = 0, reached = 1; head < reached && reached < size; head++) {
    const from = order[head];
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      if (distance[target[entry]] !== UNREACHED) continue;
      distance[target[entry]] = distance[from] + 1;
      order[reached++] = target[entry];
    }
  }
  return { distance, order };
}

/** Without the values that `transpose` would copy, which are two thirds of the memory. */
function reversed({ size, rowStart, target }: Graph): Graph {
  const start = new Uint32Array(size + 2);
  for (let entry = 0; entry < rowStart[size]; entry++) start[target[entry] + 2]++;
  for (let state = 0; state < size; state++) start[state + 2] += start[state + 1];
  const sources = new Uint32Array(rowStart[size]);
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      sources[start[target[entry] + 1]++] = from;
  return { size, rowStart: start, target: sources };
}
