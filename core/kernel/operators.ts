/** The operators of the language on machine values. An operand is an I32 only if it fits in one. */
import type { BinaryFunction, Comparison } from '../model/program';
import { INT32, type Interval, within } from './interval';
import type { KernelMath } from './math';
import type { Body } from './wasm/body';
import { type F64, I32, select } from './wasm/values';

export type Scalar = I32 | F64;
export type Arithmetic = Exclude<BinaryFunction, Comparison | 'and' | 'or'>;

const COMPARISONS = { '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' } as const;

export function isComparison(fn: BinaryFunction): fn is Comparison {
  return fn in COMPARISONS;
}

export function toReal(value: Scalar): F64 {
  return value instanceof I32 ? value.toF64() : value;
}

/** `Body.let` for either type. */
export function keep(f: Body, value: Scalar): Scalar {
  return value instanceof I32 ? f.let(value) : f.let(value);
}

export function compare(fn: Comparison, a: Scalar, b: Scalar): I32 {
  const name = COMPARISONS[fn];
  return a instanceof I32 && b instanceof I32 ? a[name](b) : toReal(a)[name](toReal(b));
}

/** The operation on machine integers, where the ranges prove that it gives the same as on doubles. */
export function wholeArithmetic(
  f: Body,
  fn: Arithmetic,
  [a, b]: [I32, I32],
  ranges: { left: Interval; right: Interval; result: Interval },
): I32 | undefined {
  if (!within(ranges.result, INT32)) return undefined;
  const natural = ranges.left.low >= 0;
  switch (fn) {
    case '+':
      return a.add(b);
    case '-':
      return a.sub(b);
    case '*':
      return a.mul(b);
    case 'min':
    case 'max':
      return f.compute(() => {
        const [x, y] = [f.let(a), f.let(b)];
        return select(fn === 'min' ? x.lt(y) : x.gt(y), x, y);
      });
    case 'div':
      return natural && ranges.right.low > 0 ? a.divU(b) : undefined;
    case 'mod':
      if (ranges.right.low <= 0) return undefined;
      if (natural) return a.remU(b);
      return f.compute(() => {
        const [x, y] = [f.let(a), f.let(b)];
        const rest = f.let(x.rem(y));
        return rest.add(y.and(rest.shr(31)));
      });
    default:
      return undefined;
  }
}

export function realArithmetic(math: KernelMath, fn: Arithmetic, a: F64, b: F64): F64 {
  switch (fn) {
    case '+':
      return a.add(b);
    case '-':
      return a.sub(b);
    case '*':
      return a.mul(b);
    case '/':
      return a.div(b);
    case 'div':
      return a.div(b).floor();
    case 'mod':
      return math.mod(a, b);
    case '^':
      return math.pow(a, b);
    case 'min':
      return a.min(b);
    case 'max':
      return a.max(b);
  }
}
