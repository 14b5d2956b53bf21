/** Counts of words, as plain data: word `i` is the `i`-th run of equally many cells. */
export interface WordCounts {
  cells: Int32Array;
  counts: Float64Array;
}

/** Counts equal-length runs of integers, in a hash table with linear probing. */
export class WordTally {
  size = 0;
  private cells: Int32Array;
  private counts = new Float64Array(8);
  /** 1 + the position of a word, or 0 where free; never more than half full. */
  private buckets = new Uint32Array(16);

  constructor(private readonly width: number) {
    this.cells = new Int32Array(8 * width);
  }

  /** Counts the word that begins at `start`. */
  add(source: Int32Array, start = 0, times = 1): void {
    if (this.size === this.counts.length) this.grow();
    const bucket = this.find(source, start);
    if (this.buckets[bucket] === 0) {
      for (let i = 0; i < this.width; i++) this.cells[this.size * this.width + i] = source[start + i];
      this.buckets[bucket] = ++this.size;
    }
    this.counts[this.buckets[bucket] - 1] += times;
  }

  merge({ cells, counts }: WordCounts): void {
    counts.forEach((count, word) => this.add(cells, word * this.width, count));
  }

  /** A copy, in the order in which the words were first seen. */
  snapshot(): WordCounts {
    return { cells: this.cells.slice(0, this.size * this.width), counts: this.counts.slice(0, this.size) };
  }

  /** The word's bucket, or the free one where it belongs. */
  private find(source: Int32Array, start: number): number {
    const { width, cells, buckets } = this;
    let hash = 0;
    for (let i = 0; i < width; i++) {
      hash = Math.imul(hash ^ source[start + i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; ; hash++) {
      const bucket = hash & (buckets.length - 1);
      if (buckets[bucket] === 0) return bucket;
      const stored = (buckets[bucket] - 1) * width;
      let same = 0;
      while (same < width && cells[stored + same] === source[start + same]) same++;
      if (same === width) return bucket;
    }
  }

  private grow(): void {
    const { cells, counts } = this;
    this.cells = new Int32Array(2 * cells.length);
    this.cells.set(cells);
    this.counts = new Float64Array(2 * counts.length);
    this.counts.set(counts);
    this.buckets = new Uint32Array(4 * counts.length);
    for (let word = 0; word < this.size; word++) this.buckets[this.find(cells, word * this.width)] = word + 1;
  }
}
