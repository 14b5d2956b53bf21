import type { SparseRows } from '../../../model/chain';

/** An undirected graph: node `v` has the neighbours from `start[v]` to `start[v + 1] - 1`. */
export interface Graph {
  size: number;
  start: Uint32Array;
  neighbour: Uint32Array;
}

/** Joins two states where either can move to the other. */
export function undirected(outgoing: SparseRows, incoming: SparseRows): Graph {
  const { size } = outgoing;
  const start = new Uint32Array(size + 1);
  const neighbour = new Uint32Array(2 * outgoing.rowStart[size]);
  const seenFrom = new Int32Array(size).fill(-1);
  let count = 0;
  const addRow = ({ rowStart, target }: SparseRows, node: number) => {
    for (let entry = rowStart[node]; entry < rowStart[node + 1]; entry++) {
      if (seenFrom[target[entry]] === node) continue;
      seenFrom[target[entry]] = node;
      neighbour[count++] = target[entry];
    }
  };
  for (let node = 0; node < size; node++) {
    seenFrom[node] = node;
    addRow(outgoing, node);
    addRow(incoming, node);
    start[node + 1] = count;
  }
  return { size, start, neighbour };
}

/** Nodes with more neighbours than this are set aside and eliminated last. */
export function hubDegree(size: number): number {
  return Math.max(16, 10 * Math.sqrt(size));
}

/**
 * Whether more than `width` states lie at one distance from a start, in a breadth-first search that does
 * not pass through hubs. Such a level separates the chain, so its cube is a cheap guess at the cost of
 * elimination.
 */
export function isWiderThan({ size, rowStart, target }: SparseRows, width: number): boolean {
  const seen = new Uint8Array(size);
  const queue = new Uint32Array(size);
  const hub = hubDegree(size);
  let [head, queued] = [0, 0];
  for (let root = 0; root < size; root++) {
    if (!seen[root]) seen[(queue[queued++] = root)] = 1;
    while (head < queued) {
      if (queued - head > width) return true;
      for (const levelEnd = queued; head < levelEnd; head++) {
        const from = queue[head];
        if (rowStart[from + 1] - rowStart[from] > hub) continue;
        for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
          if (!seen[target[entry]]) seen[(queue[queued++] = target[entry])] = 1;
      }
    }
  }
  return false;
}
