import { Buckets, NONE } from '../linear/buckets';
import type { Effort } from '../linear/effort';
import { type Graph, hubDegree } from './graph';

/** States in the order of elimination, cut into groups that have the same neighbours by then. */
export interface Ordering {
  order: Uint32Array;
  /** Group `g` is `order[groupStart[g]]` to `order[groupStart[g + 1] - 1]`. */
  groupStart: number[];
}

/** What one step through an adjacency list costs, in operations. */
const SCAN_COST = 12;

/**
 * A fill-reducing order by approximate minimum degree (Amestoy, Davis and Duff, 1996). Undefined as
 * soon as elimination is sure to need more than `mostProducts` multiply-adds.
 */
export function minimumDegree(graph: Graph, mostProducts: number, effort: Effort): Ordering | undefined {
  const quotient = new QuotientGraph(graph);
  const order = new Uint32Array(graph.size);
  const groupStart = [0];
  let [placed, products] = [0, 0];
  for (let pivot = quotient.queue.take(); pivot !== NONE; pivot = quotient.queue.take()) {
    effort.spend(SCAN_COST * quotient.eliminate(pivot), 'Ordering states', placed / graph.size);
    const first = placed;
    for (let node = pivot; node !== NONE; node = quotient.nextMerged[node]) order[placed++] = node;
    groupStart.push(placed);
    const boundary = quotient.degree[pivot];
    products += eliminationProducts(placed - first, boundary);
    if (products + eliminationProducts(boundary, 0) > mostProducts) return undefined;
  }
  order.set(quotient.hubs, placed);
  if (quotient.hubs.length > 0) groupStart.push(graph.size);
  return { order, groupStart };
}

export function eliminationProducts(pivots: number, boundary: number): number {
  return pivots * ((pivots * pivots) / 3 + (pivots + boundary) * boundary);
}

/**
 * The graph part-way through elimination. An eliminated node becomes an *element*, which stands for
 * the clique of the *variables* on its list. A variable's list holds its elements, then its variables.
 */
class QuotientGraph {
  readonly queue: Buckets;
  readonly hubs: number[] = [];
  /** Of a variable, a bound on its neighbours' weight; of an element, its variables' weight. */
  readonly degree: Int32Array;
  /** Chains the nodes that a variable stands for. */
  readonly nextMerged: Int32Array;
  private readonly lastMerged: Int32Array;
  /** How many nodes a variable stands for; 0 once it is merged or eliminated. */
  private readonly weight: Int32Array;
  private lists: Uint32Array;
  private listsEnd: number;
  private readonly start: Uint32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** The last pivot that met this node. */
  private readonly metBy: Int32Array;
  /** Of an element that the pivot met: the weight of its variables outside the pivot's; 0 once absorbed. */
  private readonly outside: Int32Array;
  private readonly hash: Int32Array;
  private readonly firstWithHash: Int32Array;
  private readonly nextWithHash: Int32Array;
  private readonly marks: Float64Array;
  private mark = 0;
  private remaining = 0;

  constructor({ size, start, neighbour }: Graph) {
    const filled = (value: number) => new Int32Array(size).fill(value);
    [this.degree, this.length, this.elementCount, this.hash] = [0, 0, 0, 0].map(filled);
    [this.nextMerged, this.metBy, this.firstWithHash, this.nextWithHash] = [NONE, NONE, NONE, NONE].map(
      filled,
    );
    [this.weight, this.outside] = [1, 1].map(filled);
    this.lastMerged = filled(0).map((_, node) => node);
    this.marks = new Float64Array(size);
    this.listsEnd = start[size];
    this.lists = new Uint32Array(this.listsEnd + 2 * size);
    this.lists.set(neighbour.subarray(0, this.listsEnd));
    this.start = start.slice();
    this.queue = new Buckets(size, size + 1);
    const hub = hubDegree(size);
    for (let node = 0; node < size; node++) {
      this.degree[node] = this.length[node] = start[node + 1] - start[node];
      if (this.degree[node] > hub) {
        this.hubs.push(node);
        this.weight[node] = 0;
      } else {
        this.queue.putFirst(node, this.degree[node]);
        this.remaining++;
      }
    }
  }

  /** Returns about how many list entries it read. */
  eliminate(pivot: number): number {
    this.formElement(pivot);
    const { lists, weight, degree } = this;
    const [first, end] = [this.start[pivot], this.listsEnd];
    let read = 20;
    for (let at = first; at < end; at++) read += 2 + this.measureElements(lists[at], pivot);
    for (let at = first; at < end; at++) read += this.updateVariable(lists[at], pivot);
    for (let at = first; at < end; at++) this.mergeTwins(lists[at]);

    let kept = first;
    for (let at = first; at < end; at++) {
      const node = lists[at];
      if (weight[node] === 0) continue;
      degree[node] = Math.min(degree[node] + degree[pivot], this.remaining) - weight[node];
      this.queue.putFirst(node, degree[node]);
      lists[kept++] = node;
    }
    this.length[pivot] = kept - first;
    this.listsEnd = kept;
    return read;
  }

  /** The pivot's new list is its variables and those of its elements, which it absorbs. */
  private formElement(pivot: number): void {
    const { start, length, weight } = this;
    if (this.listsEnd + this.remaining > this.lists.length) {
      const grown = new Uint32Array(2 * this.lists.length);
      grown.set(this.lists);
      this.lists = grown;
    }
    this.remaining -= weight[pivot];
    this.degree[pivot] = weight[pivot] = 0;
    const first = this.listsEnd;
    const variables = start[pivot] + this.elementCount[pivot];
    for (let at = start[pivot]; at < variables; at++) {
      const element = this.lists[at];
      this.collect(pivot, start[element], start[element] + length[element]);
      this.outside[element] = length[element] = 0;
    }
    this.collect(pivot, variables, start[pivot] + length[pivot]);
    start[pivot] = first;
  }

  private collect(pivot: number, first: number, end: number): void {
    const { lists, weight, metBy } = this;
    for (let at = first; at < end; at++) {
      const node = lists[at];
      if (weight[node] === 0 || metBy[node] === pivot) continue;
      metBy[node] = pivot;
      this.degree[pivot] += weight[node];
      this.queue.remove(node);
      lists[this.listsEnd++] = node;
    }
  }

  private measureElements(node: number, pivot: number): number {
    const { lists, metBy, outside, length } = this;
    for (let at = this.start[node], end = at + this.elementCount[node]; at < end; at++) {
      const element = lists[at];
      if (length[element] === 0) continue;
      if (metBy[element] !== pivot) outside[element] = this.degree[element];
      metBy[element] = pivot;
      outside[element] -= this.weight[node];
    }
    return this.elementCount[node];
  }

  /** Drops what the new element covers from a variable's list, and bounds its degree outside it. */
  private updateVariable(node: number, pivot: number): number {
    const { lists, weight, outside } = this;
    const first = this.start[node];
    const [variables, end] = [first + this.elementCount[node], first + this.length[node]];
    let [kept, degree, hash] = [first, 0, 0];
    for (let at = first; at < variables; at++) {
      const element = lists[at];
      if (outside[element] === 0) continue;
      degree += outside[element];
      hash += lists[kept++] = element;
    }
    const elementsEnd = kept;
    for (let at = variables; at < end; at++) {
      const other = lists[at];
      if (weight[other] === 0 || this.metBy[other] === pivot) continue;
      degree += weight[other];
      hash += lists[kept++] = other;
    }
    if (degree === 0) {
      // Its neighbours are the pivot's, so it goes with the pivot at no cost.
      this.degree[pivot] -= weight[node];
      this.remaining -= weight[node];
      this.merge(pivot, node);
      return end - first;
    }
    // There is room: the list has lost the pivot, or an element that the pivot absorbed.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    this.elementCount[node] = elementsEnd + 1 - first;
    this.length[node] = kept + 1 - first;
    this.degree[node] = Math.min(this.degree[node], degree);
    const slot = (this.hash[node] = hash % weight.length);
    this.nextWithHash[node] = this.firstWithHash[slot];
    this.firstWithHash[slot] = node;
    return end - first;
  }

  /** Merges the variables that share this one's hash and have equal lists. */
  private mergeTwins(node: number): void {
    const { lists, weight, marks, start, length, nextWithHash } = this;
    if (weight[node] === 0) return;
    const slot = this.hash[node];
    for (let kept = this.firstWithHash[slot]; kept !== NONE; kept = nextWithHash[kept]) {
      if (weight[kept] === 0 || nextWithHash[kept] === NONE) continue;
      const mark = ++this.mark;
      for (let at = start[kept]; at < start[kept] + length[kept]; at++) marks[lists[at]] = mark;
      for (let twin = nextWithHash[kept]; twin !== NONE; twin = nextWithHash[twin]) {
        if (weight[twin] === 0 || length[twin] !== length[kept]) continue;
        let same = 0;
        while (same < length[twin] && marks[lists[start[twin] + same]] === mark) same++;
        if (same < length[twin]) continue;
        weight[kept] += weight[twin];
        this.merge(kept, twin);
      }
    }
    this.firstWithHash[slot] = NONE;
  }

  private merge(kept: number, node: number): void {
    this.nextMerged[this.lastMerged[kept]] = node;
    this.lastMerged[kept] = this.lastMerged[node];
    this.weight[node] = 0;
  }
}
