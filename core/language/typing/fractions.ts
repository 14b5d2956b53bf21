import type { BinaryFunction } from '../../model/program';
import { add, divide, multiply, parseDecimal, type Rational, rational, subtract } from '../../model/rational';

/** Larger parts are given up: nobody reads them, and arithmetic on them is slow. */
const LARGEST_PART = 10n ** 100n;
const LARGEST_POWER = 400n;

function ifSmall(fraction: Rational | undefined): Rational | undefined {
  if (!fraction) return undefined;
  const { numerator, denominator } = fraction;
  return numerator < LARGEST_PART && -numerator < LARGEST_PART && denominator < LARGEST_PART
    ? fraction
    : undefined;
}

/** The exact value of a number as written, such as `0.25` or `25%`. */
export function literalFraction(text: string): Rational | undefined {
  const decimal = text.length < 100 ? parseDecimal(text.replace('%', '')) : undefined;
  return ifSmall(decimal && text.endsWith('%') ? divide(decimal, rational(100n)) : decimal);
}

function floor({ numerator, denominator }: Rational): Rational {
  return rational(numerator / denominator - (numerator % denominator < 0n ? 1n : 0n));
}

/** Undefined where the result is not a small fraction. */
export function combineFractions(fn: BinaryFunction, a: Rational, b: Rational): Rational | undefined {
  switch (fn) {
    case '+':
      return ifSmall(add(a, b));
    case '-':
      return ifSmall(subtract(a, b));
    case '*':
      return ifSmall(multiply(a, b));
    case '/':
      return b.numerator === 0n ? undefined : ifSmall(divide(a, b));
    case 'div':
      return b.numerator === 0n ? undefined : ifSmall(floor(divide(a, b)));
    case 'mod':
      return b.numerator === 0n ? undefined : ifSmall(subtract(a, multiply(b, floor(divide(a, b)))));
    case 'min':
    case 'max':
      return subtract(a, b).numerator < 0n === (fn === 'min') ? a : b;
    case '^': {
      const power = b.numerator < 0n ? -b.numerator : b.numerator;
      if (b.denominator !== 1n || power > LARGEST_POWER || a.numerator === 0n) return undefined;
      const raised = ifSmall({ numerator: a.numerator ** power, denominator: a.denominator ** power });
      return raised && b.numerator < 0n ? rational(raised.denominator, raised.numerator) : raised;
    }
    default:
      return undefined;
  }
}
