/** The operations that subtraction-free methods need, on numbers that are never negative. */
export interface Arithmetic<T> {
  zero: T;
  one: T;
  add(a: T, b: T): T;
  multiply(a: T, b: T): T;
  divide(a: T, b: T): T;
}

/** An array or a typed array. */
export interface Vector<T> {
  [index: number]: T;
  readonly length: number;
}

/** `mantissa * STEP ** exponent`: a double that neither overflows nor underflows. */
export interface Wide {
  mantissa: number;
  exponent: number;
}

export const STEP = 2 ** 256;

export function wide(mantissa: number, exponent = 0): Wide {
  if (mantissa === 0) return { mantissa, exponent: -Infinity };
  for (; mantissa >= STEP && mantissa < Infinity; exponent++) mantissa /= STEP;
  for (; mantissa < 1; exponent--) mantissa *= STEP;
  return { mantissa, exponent };
}

/** The nearest double, which may be 0 or Infinity. */
export function narrow(mantissa: number, exponent: number): number {
  for (; exponent > 0 && mantissa < Infinity && mantissa > 0; exponent--) mantissa *= STEP;
  for (; exponent < 0 && mantissa > 0; exponent++) mantissa /= STEP;
  return mantissa;
}

export const WIDE: Arithmetic<Wide> = {
  zero: wide(0),
  one: wide(1),
  add(a, b) {
    if (a.exponent < b.exponent) [a, b] = [b, a];
    if (b.mantissa === 0) return a;
    return wide(a.mantissa + narrow(b.mantissa, b.exponent - a.exponent), a.exponent);
  },
  multiply: (a, b) => wide(a.mantissa && b.mantissa && a.mantissa * b.mantissa, a.exponent + b.exponent),
  divide: (a, b) => wide(a.mantissa / b.mantissa, a.exponent - b.exponent),
};

export function total<T>({ zero, add }: Arithmetic<T>, values: Vector<T>): T {
  let sum = zero;
  for (let index = 0; index < values.length; index++) sum = add(sum, values[index]);
  return sum;
}

export function dot<T>({ zero, add, multiply }: Arithmetic<T>, a: Vector<T>, b: Vector<T>): T {
  let sum = zero;
  // Skipping zeros keeps an overflowed time that carries no weight from making a NaN.
  for (let index = 0; index < a.length; index++)
    if (a[index] !== zero && b[index] !== zero) sum = add(sum, multiply(a[index], b[index]));
  return sum;
}
