import { NONE } from '../linear/buckets';
import type { Graph } from './graph';
import { eliminationProducts, type Ordering } from './minimum-degree';

/**
 * The plan of a multifrontal elimination (Duff and Reid, 1983). A front is a small dense matrix over
 * some pivots and the states that they are joined to. Each comes right after its children's subtrees.
 */
export interface Fronts {
  count: number;
  /** Front `f` is over `states[start[f]]` to `states[start[f + 1] - 1]`, pivots first. */
  start: Uint32Array;
  states: Uint32Array;
  pivots: Uint32Array;
  children: Uint32Array;
  largest: number;
  /** Entries in the pivots' columns of all fronts. */
  entries: number;
  products: number;
}

/** Everything in one front, in the states' own order. */
export function singleFront(size: number): Fronts {
  return {
    count: 1,
    start: Uint32Array.of(0, size),
    states: new Uint32Array(size).map((_, state) => state),
    pivots: Uint32Array.of(size),
    children: Uint32Array.of(0),
    largest: size,
    entries: size * size,
    products: eliminationProducts(size, 0),
  };
}

export function eliminationOrder({ count, start, states, pivots }: Fronts): Uint32Array {
  const order: number[] = [];
  for (let front = 0; front < count; front++)
    for (let k = 0; k < pivots[front]; k++) order.push(states[start[front] + k]);
  return Uint32Array.from(order);
}

export function planFronts(graph: Graph, ordering: Ordering): Fronts {
  const { order, groupStart } = ordering;
  const tree = groupTree(graph, ordering);
  const { parent, boundaryStart, boundary } = tree;
  const { host, pivotCount } = amalgamate(tree, groupStart);
  const groups = parent.length;
  const hosts = (group: number) => host[group] === group;

  // A postorder without a search: each front's subtree gets a run of numbers, handed out from the roots.
  const subtree = new Uint32Array(groups);
  let count = 0;
  for (let group = 0; group < groups; group++) {
    if (!hosts(group)) continue;
    subtree[group]++;
    count++;
    if (parent[group] !== NONE) subtree[host[parent[group]]] += subtree[group];
  }
  const frontOf = new Uint32Array(groups);
  const freeBelow = new Uint32Array(groups + 1).fill(count);
  const [start, pivots, children] = [count + 1, count, count].map((length) => new Uint32Array(length));
  let [largest, entries, products] = [0, 0, 0];
  for (let group = groups - 1; group >= 0; group--) {
    if (!hosts(group)) continue;
    const above = parent[group] === NONE ? groups : host[parent[group]];
    const front = (frontOf[group] = freeBelow[group] = freeBelow[above] - 1);
    freeBelow[above] -= subtree[group];
    if (above < groups) children[frontOf[above]]++;
    const size = pivotCount[group] + boundaryStart[group + 1] - boundaryStart[group];
    pivots[front] = pivotCount[group];
    start[front + 1] = size;
    largest = Math.max(largest, size);
    entries += size * pivots[front];
    products += eliminationProducts(pivots[front], size - pivots[front]);
  }
  for (let front = 0; front < count; front++) start[front + 1] += start[front];

  const states = new Uint32Array(start[count]);
  const next = start.slice();
  for (let group = 0; group < groups; group++) {
    const front = frontOf[host[group]];
    for (let at = groupStart[group]; at < groupStart[group + 1]; at++) states[next[front]++] = order[at];
    if (!hosts(group)) continue;
    for (let at = boundaryStart[group]; at < boundaryStart[group + 1]; at++)
      states[next[front]++] = boundary[at];
  }
  return { count, start, states, pivots, children, largest, entries, products };
}

interface GroupTree {
  /** The first later group that a group is joined to. */
  parent: Int32Array;
  /** The later states that each group is joined to when its turn comes. */
  boundaryStart: Uint32Array;
  boundary: number[];
}

function groupTree({ size, start, neighbour }: Graph, { order, groupStart }: Ordering): GroupTree {
  const groups = groupStart.length - 1;
  const groupOf = new Uint32Array(size);
  for (let group = 0; group < groups; group++)
    for (let at = groupStart[group]; at < groupStart[group + 1]; at++) groupOf[order[at]] = group;

  const [parent, firstChild, nextSibling] = [0, 1, 2].map(() => new Int32Array(groups).fill(NONE));
  const seenBy = new Int32Array(size).fill(NONE);
  const boundaryStart = new Uint32Array(groups + 1);
  const boundary: number[] = [];
  const include = (group: number, state: number) => {
    if (groupOf[state] <= group || seenBy[state] === group) return;
    seenBy[state] = group;
    boundary.push(state);
    if (parent[group] === NONE || groupOf[state] < parent[group]) parent[group] = groupOf[state];
  };
  for (let group = 0; group < groups; group++) {
    for (let child = firstChild[group]; child !== NONE; child = nextSibling[child])
      for (let at = boundaryStart[child]; at < boundaryStart[child + 1]; at++) include(group, boundary[at]);
    for (let at = groupStart[group]; at < groupStart[group + 1]; at++)
      for (let edge = start[order[at]]; edge < start[order[at] + 1]; edge++) include(group, neighbour[edge]);
    boundaryStart[group + 1] = boundary.length;
    if (parent[group] === NONE) continue;
    nextSibling[group] = firstChild[parent[group]];
    firstChild[parent[group]] = group;
  }
  return { parent, boundaryStart, boundary };
}

/** Puts a group into its parent's front where that stores few more zeros. `host` owns the front. */
function amalgamate({ parent, boundaryStart }: GroupTree, groupStart: number[]) {
  const groups = parent.length;
  const pivotCount = new Uint32Array(groups).map((_, group) => groupStart[group + 1] - groupStart[group]);
  const host = new Uint32Array(groups).map((_, group) => group);
  const zeros = new Float64Array(groups);
  const boundarySize = (group: number) => boundaryStart[group + 1] - boundaryStart[group];
  for (let group = 0; group < groups; group++) {
    const above = parent[group];
    if (above === NONE) continue;
    const aboveSize = pivotCount[above] + boundarySize(above);
    const allZeros = zeros[above] + zeros[group] + pivotCount[group] * (aboveSize - boundarySize(group));
    const pivots = pivotCount[above] + pivotCount[group];
    if (allZeros > 8 + 0.08 * pivots * (pivots + boundarySize(above))) continue;
    host[group] = above;
    zeros[above] = allZeros;
    pivotCount[above] = pivots;
  }
  for (let group = groups - 1; group >= 0; group--) host[group] = host[host[group]];
  return { host, pivotCount };
}
