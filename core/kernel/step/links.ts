import type { Machine } from '../machine';
import type { Body } from '../wasm/body';
import { allocate } from '../wasm/heap';
import { element, I32 } from '../wasm/values';

/**
 * For each source (a cell, or a stored value numbered after the cells), the terms that touch it.
 * Terms are kept relative to their source, and equal lists once: a whole lattice then has a handful
 * of lists, and the table stays in the processor's cache.
 */
export class Links {
  /** Each list is its length, then its terms minus the source. */
  private readonly lists: Int32Array;
  private readonly listOf: Uint8Array | Int32Array;

  /** `touched` names each term's sources in turn, with -1 before each term. */
  constructor(machine: Machine, sources: number, touched: Int32Array) {
    const { starts, offsets } = invert(sources, touched);
    const lists = new Int32Array(sources + offsets.length);
    const listOf = new Int32Array(sources);
    const byHash = new Map<number, number>();
    let length = 0;
    for (let source = 0; source < sources; source++) {
      const count = starts[source + 1] - starts[source];
      let hash = (lists[length] = count);
      for (let at = 0; at < count; at++)
        hash = (Math.imul(hash, 0x01000193) ^ (lists[length + 1 + at] = offsets[starts[source] + at])) >> 1;
      const earlier = byHash.get(hash) ?? length;
      let same = earlier < length;
      for (let at = 0; same && at <= count; at++) same = lists[earlier + at] === lists[length + at];
      listOf[source] = same ? earlier : length;
      if (same) continue;
      byHash.set(hash, length);
      length += count + 1;
    }
    this.lists = machine.integers(length);
    this.lists.set(lists.subarray(0, length));
    this.listOf = length <= 256 ? allocate(machine.heap, Uint8Array, sources) : machine.integers(sources);
    this.listOf.set(listOf);
  }

  count(source: I32): I32 {
    return I32.load(this.list(source));
  }

  forEach(f: Body, source: I32, visit: (term: I32) => void): void {
    const list = f.let(this.list(source));
    f.for(0, I32.load(list), (at) => visit(f.let(I32.load(list.add(at.shl(2)), 4).add(source))));
  }

  private list(source: I32): I32 {
    const address = element(this.listOf, source);
    return element(this.lists, this.listOf instanceof Uint8Array ? I32.load8U(address) : I32.load(address));
  }
}

/** The terms of source `s`, less `s`, are `offsets[starts[s]]` to `offsets[starts[s + 1] - 1]`. */
function invert(sources: number, touched: Int32Array): { starts: Int32Array; offsets: Int32Array } {
  const starts = new Int32Array(sources + 2);
  for (let at = 0; at < touched.length; at++) if (touched[at] >= 0) starts[touched[at] + 2]++;
  for (let source = 0; source < sources; source++) starts[source + 2] += starts[source + 1];
  const offsets = new Int32Array(starts[sources + 1]);
  for (let at = 0, term = -1; at < touched.length; at++) {
    if (touched[at] < 0) term++;
    else offsets[starts[touched[at] + 1]++] = term - touched[at];
  }
  return { starts, offsets };
}
