import { type Estimate, quantity } from '../report/report';
import { proportionInterval } from './intervals';
import { mergeMoments, type Moments } from './moments';
import { betaQuantile, studentCritical } from './quantiles';

/** Moments, with the least and the greatest value. */
export interface Summary extends Moments {
  least: number;
  greatest: number;
}

export function emptySummary(): Summary {
  // A spread would give each summary a shape of its own, and slow the loops that fill them.
  return { count: 0, mean: 0, squares: 0, least: Infinity, greatest: -Infinity };
}

export function addToSummary(summary: Summary, value: number): void {
  const difference = value - summary.mean;
  summary.mean += difference / ++summary.count;
  summary.squares += difference * (value - summary.mean);
  if (value < summary.least) summary.least = value;
  if (value > summary.greatest) summary.greatest = value;
}

export function mergeSummaries(into: Summary, other: Summary): void {
  mergeMoments(into, other);
  into.least = Math.min(into.least, other.least);
  into.greatest = Math.max(into.greatest, other.greatest);
}

/**
 * An interval for the mean of independent values in [low, high] that allows for values too rare to
 * have been seen. Each end is Gaffke's bound: add one observation at that end of the range, and take a
 * quantile of the mean under uniformly random weights, here from the beta law with the same two
 * moments. On values 0 and 1 it is Clopper-Pearson's interval; in large samples, the normal one.
 * Where the range has no end, the extra observation is the most extreme one seen.
 */
export function boundedMeanInterval(
  summary: Summary,
  range: { low: number; high: number },
  confidence: number,
): Estimate {
  const { count, mean, squares, least, greatest } = summary;
  const successes = Math.round(mean * count);
  const isBernoulli = Math.abs(squares - successes * (1 - mean)) < 1e-6 * (1 + squares);
  if (range.low === 0 && range.high === 1 && isBernoulli && [least, greatest].every(Number.isInteger))
    return proportionInterval(successes, count, confidence);
  const mirrored = { count, squares, mean: -mean, least: -greatest, greatest: -least };
  return {
    value: mean,
    low: quantity(0 - upperBound(mirrored, -range.low, confidence)),
    high: quantity(upperBound(summary, range.high, confidence)),
  };
}

/** Past this shape, a beta law is as good as normal, and its quantiles are slow. */
const NORMAL_SHAPE = 1e5;

function upperBound(summary: Summary, end: number, confidence: number): number {
  const { count, least, greatest } = summary;
  if (least === greatest && (end <= least || end === Infinity)) return Math.max(end, least);
  const extra = end === Infinity ? greatest : Math.max(end, greatest);
  const extended = { ...summary };
  addToSummary(extended, extra);
  const variance = extended.squares / (count + 1) / (count + 2);
  const span = extra - least;
  const position = (extended.mean - least) / span;
  const shape = (position * (1 - position) * span ** 2) / variance - 1;
  if (end === Infinity || !(shape * Math.min(position, 1 - position) < NORMAL_SHAPE))
    return Math.min(end, extended.mean + studentCritical(confidence, count) * Math.sqrt(variance));
  return least + span * betaQuantile((1 + confidence) / 2, shape * position, shape * (1 - position));
}
