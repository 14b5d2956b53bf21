/**
 * Entries that wait for the states to be sorted. A model has few distinct rates, so each entry keeps a
 * position in a palette: fresh memory is a large part of the cost of a search.
 */
export interface Entries {
  targets: Uint32Array;
  picks: Uint16Array | Uint32Array;
  palette: Float64Array;
}

const SLOT_BITS = 10;

/** Copies `targets`, and overwrites `values`. */
export function packEntries(targets: Uint32Array, values: Float64Array): Entries {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const picks = new (values.length <= 2 ** 16 ? Uint16Array : Uint32Array)(values.length);
  const slots = new Int32Array(2 ** SLOT_BITS);
  let size = Math.min(1, values.length);
  for (let at = 0; at < values.length; at++) {
    const slot = Math.imul(halves[2 * at] ^ halves[2 * at + 1], 0x9e3779b1) >>> (32 - SLOT_BITS);
    if (values[slots[slot]] !== values[at]) values[(slots[slot] = size++)] = values[at];
    picks[at] = slots[slot];
  }
  return { targets: targets.slice(), picks, palette: values.slice(0, size) };
}
