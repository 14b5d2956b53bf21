import { type Estimate, quantity } from '../report/report';

/** An estimate that can still be computed with: its ends may be infinite. */
export interface Bounded {
  value: number;
  low: number;
  high: number;
}

export interface Span {
  low: number;
  high: number;
}

/** Of no values, a span that holds nothing. */
export function spanOf(values: Float64Array): Span {
  return {
    low: values.reduce((a, b) => Math.min(a, b), Infinity),
    high: values.reduce((a, b) => Math.max(a, b), -Infinity),
  };
}

export function around(value: number, halfWidth: number): Bounded {
  return { value, low: value - halfWidth, high: value + halfWidth };
}

export function within({ value, low, high }: Bounded, span: Span): Bounded {
  const clip = (x: number): number => Math.min(span.high, Math.max(span.low, x));
  return { value: clip(value), low: clip(low), high: clip(high) };
}

/**
 * The share `part / (part + rest)`, with an interval that is symmetric in the logarithm of the odds.
 * It stays inside (0, 1), and leans the way that the estimate of a rare share does.
 */
export function shareInterval(part: number, rest: number, logHalfWidth: number): Bounded {
  const factor = Math.exp(logHalfWidth);
  const value = part / (part + rest);
  if (!(factor < Infinity)) return { value, low: 0, high: 1 };
  return { value, low: part / (part + rest * factor), high: part / (part + rest / factor) };
}

export function toEstimate({ value, low, high }: Bounded): Estimate {
  return { value: quantity(value), low: quantity(low), high: quantity(high) };
}
