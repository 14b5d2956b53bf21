import type { PackedStates } from '../../model/chain';
import type { Variable } from '../../model/program';
import { storedRange } from '../ranges';

export type Packing = Omit<PackedStates, 'words'>;

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** Earlier cells take the higher bits, so states sort as their words do. No field straddles two words. */
export function packingOf(variables: Variable[]): Packing {
  const fields: Packing['fields'] = [];
  let [word, free] = [0, 32];
  for (const variable of variables) {
    const { low, high } = storedRange(variable);
    const stride = variable.members?.reduce((common, member) => gcd(common, member - low), 0) || 1;
    const bits = 32 - Math.clz32((high - low) / stride);
    for (let cell = 0; cell < variable.cellCount; cell++) {
      if (bits > free) [word, free] = [word + 1, 32];
      free -= bits;
      fields.push({ word, shift: free % 32, bits, low, stride });
    }
  }
  return { scheme: 'packed', variables, wordsPerState: word + 1, fields };
}

const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;

/** The states in the order of their words, by radix sort. State `s` starts at `records[s * stride]`. */
export function sortStates(
  records: Uint32Array,
  { count, stride, words }: { count: number; stride: number; words: number },
  checkpoint: () => void,
): Uint32Array {
  let [order, keys, nextOrder, nextKeys] = Array.from({ length: 4 }, () => new Uint32Array(count));
  for (let i = 0; i < count; i++) order[i] = i;
  const starts = new Uint32Array(DIGITS + 1);
  for (let word = words - 1; word >= 0; word--) {
    let varying = 0;
    for (let i = 0; i < count; i++) varying |= (keys[i] = records[order[i] * stride + word]) ^ keys[0];
    while (varying !== 0) {
      checkpoint();
      const shift = 31 - Math.clz32(varying & -varying);
      varying &= ~((DIGITS - 1) << shift);
      starts.fill(0);
      for (let i = 0; i < count; i++) starts[((keys[i] >>> shift) & (DIGITS - 1)) + 1]++;
      for (let digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
      for (let i = 0; i < count; i++) {
        const to = starts[(keys[i] >>> shift) & (DIGITS - 1)]++;
        nextKeys[to] = keys[i];
        nextOrder[to] = order[i];
      }
      [order, nextOrder, keys, nextKeys] = [nextOrder, order, nextKeys, keys];
    }
  }
  return order;
}
