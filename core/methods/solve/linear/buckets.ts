export const NONE = -1;

/** A priority queue of nodes with small whole keys; each bucket is a doubly linked ring. */
export class Buckets {
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private lowest: number;

  /** Bucket `k` is headed by the extra node `size + k`. */
  constructor(
    private readonly size: number,
    private readonly keys: number,
  ) {
    this.next = new Int32Array(size + keys);
    for (let node = 0; node < size + keys; node++) this.next[node] = node;
    this.previous = this.next.slice();
    this.lowest = keys;
  }

  /** Puts a node, queued or not, at the front of a bucket. */
  putFirst(node: number, key: number): void {
    this.remove(node);
    this.insertAfter(this.size + key, node, key);
  }

  putLast(node: number, key: number): void {
    this.remove(node);
    this.insertAfter(this.previous[this.size + key], node, key);
  }

  remove(node: number): void {
    const { next, previous } = this;
    next[previous[node]] = next[node];
    previous[next[node]] = previous[node];
    next[node] = previous[node] = node;
  }

  /** Removes the first node of the lowest bucket; `NONE` if there is none. */
  take(): number {
    for (; this.lowest < this.keys; this.lowest++) {
      const node = this.next[this.size + this.lowest];
      if (node >= this.size) continue;
      this.remove(node);
      return node;
    }
    return NONE;
  }

  private insertAfter(place: number, node: number, key: number): void {
    const { next, previous } = this;
    next[node] = next[place];
    previous[node] = place;
    next[place] = previous[next[node]] = node;
    this.lowest = Math.min(this.lowest, key);
  }
}
