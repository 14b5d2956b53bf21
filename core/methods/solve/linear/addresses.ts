/** Entries of arrays that a kernel is given by address. */
import { F64, I32 } from '../../../kernel/wasm/values';

/** The address of `array[index]`, in an array of doubles. */
export const double = (array: I32, index: I32): I32 => array.add(index.shl(3));
export const doubleAt = (array: I32, index: I32): F64 => F64.load(double(array, index));
export const wordAt = (array: I32, index: I32): I32 => I32.load(array.add(index.shl(2)));
