import type { PackedStates } from '../../model/chain';
import { gcd } from '../../model/classes';
import type { Variable } from '../../model/program';
import { storedRange } from '../ranges';

export type Packing = Omit<PackedStates, 'words'>;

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

/** Some bits of a packed state, whose value lies below `base`. */
export interface Digit {
  word: number;
  shift: number;
  bits: number;
  base: number;
}

/** The digits that number all valuations in order, unless that takes more than `most` numbers. */
export function digitsOf({ variables, fields }: Packing, most: number): Digit[] | undefined {
  const digits: Digit[] = [];
  let count = 1;
  for (const variable of variables) {
    const { offset, cellCount } = variable;
    const { low, high } = storedRange(variable);
    const base = (high - low) / fields[offset].stride + 1;
    if ((count *= base ** cellCount) > most) return undefined;
    for (const { word, shift, bits } of base > 1 ? fields.slice(offset, offset + cellCount) : []) {
      // A field that uses all its values joins the digit before it.
      const last = digits.at(-1);
      if (last?.word === word && base === 2 ** bits)
        digits[digits.length - 1] = { word, shift, bits: last.bits + bits, base: last.base * base };
      else digits.push({ word, shift, bits, base });
    }
  }
  return digits;
}
