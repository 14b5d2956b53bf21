const MOST_DIGIT_BITS = 13;

/** States with one word of each: the one being sorted by. */
interface Keyed {
  order: Uint32Array;
  keys: Int32Array;
}

/** The states in the order of their words, by radix sort. State `s` starts at `records[s * stride]`. */
export function sortStates(
  records: Uint32Array,
  { count, stride, words }: { count: number; stride: number; words: number },
  checkpoint: () => void,
): Uint32Array {
  let [sorted, spare] = [0, 1].map(() => ({ order: new Uint32Array(count), keys: new Int32Array(count) }));
  numberInOrder(sorted.order);
  const widest = Math.min(MOST_DIGIT_BITS, 33 - Math.clz32(count));
  for (let word = words - 1; word >= 0; word--) {
    for (let varying = loadKeys(sorted, records.subarray(word), stride); varying !== 0;) {
      checkpoint();
      const shift = 31 - Math.clz32(varying & -varying);
      const span = 32 - Math.clz32(varying) - shift;
      const mask = (1 << Math.ceil(span / Math.ceil(span / widest))) - 1;
      varying &= ~(mask << shift);
      distribute(sorted, spare, shift, digitStarts(sorted.keys, shift, mask));
      [sorted, spare] = [spare, sorted];
    }
  }
  return sorted.order;
}

// Each loop has a function of its own: the engine then optimises it once, and never has to back out.

function numberInOrder(order: Uint32Array): void {
  for (let at = 0; at < order.length; at++) order[at] = at;
}

/** Returns the bits in which the keys differ. */
function loadKeys({ order, keys }: Keyed, records: Uint32Array, stride: number): number {
  let varying = 0;
  for (let at = 0; at < order.length; at++) varying |= (keys[at] = records[order[at] * stride]) ^ keys[0];
  return varying;
}

function digitStarts(keys: Int32Array, shift: number, mask: number): Int32Array {
  const starts = new Int32Array(mask + 1);
  countDigits(keys, shift, starts);
  for (let digit = mask, end = keys.length; digit >= 0; digit--) starts[digit] = end -= starts[digit];
  return starts;
}

function countDigits(keys: Int32Array, shift: number, counts: Int32Array): void {
  const mask = counts.length - 1;
  for (let at = 0; at < keys.length; at++) counts[(keys[at] >>> shift) & mask]++;
}

function distribute({ order, keys }: Keyed, into: Keyed, shift: number, starts: Int32Array): void {
  const { order: nextOrder, keys: nextKeys } = into;
  const mask = starts.length - 1;
  for (let at = 0; at < keys.length; at++) {
    const to = starts[(keys[at] >>> shift) & mask]++;
    nextKeys[to] = keys[at];
    nextOrder[to] = order[at];
  }
}
