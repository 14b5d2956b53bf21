import { forPicture, type Histogram } from '../report/pictures';
import { spanOf } from './bounds';

const BINS = 64;

/** Counts of numbers from 0 up, in equal bins whose width doubles as needed. Plain data, and mergeable. */
export interface Bins {
  /** A power of 2. */
  width: number;
  counts: Float64Array;
}

export function emptyBins(wholeNumbers: boolean): Bins {
  return { width: wholeNumbers ? 1 : 2 ** -200, counts: new Float64Array(BINS) };
}

export function addToBins(bins: Bins, value: number, count = 1): void {
  while (value >= BINS * bins.width && value < Infinity) widen(bins);
  bins.counts[Math.floor(value / bins.width)] += count;
}

export function mergeBins(into: Bins, other: Bins): void {
  while (into.width < other.width) widen(into);
  other.counts.forEach((count, bin) => addToBins(into, bin * other.width, count));
}

function widen(bins: Bins): void {
  const { counts } = bins;
  for (let bin = 0; bin < BINS / 2; bin++) counts[bin] = counts[2 * bin] + counts[2 * bin + 1];
  counts.fill(0, BINS / 2);
  bins.width *= 2;
}

export function binsPicture({ width, counts }: Bins): Histogram {
  const used = counts.findLastIndex((count) => count > 0) + 1;
  return {
    edges: Array.from({ length: used + 1 }, (_, bin) => forPicture(bin * width)),
    counts: [...counts.subarray(0, used)],
  };
}

/** Whole numbers get whole bins. */
export function histogramOf(values: Float64Array, mostBins = 40): Histogram {
  const { low, high } = spanOf(values);
  const spread = high - low;
  const whole = values.every(Number.isInteger);
  const width = whole ? Math.ceil((spread + 1) / mostBins) : (spread || Math.abs(low)) / (mostBins - 0.5);
  const counts = new Array<number>(Math.floor(spread / width) + 1).fill(0);
  for (const value of values) counts[Math.floor((value - low) / width)]++;
  // The edges keep their digits: a tight estimate's resamples differ only in the last few.
  return { edges: Array.from({ length: counts.length + 1 }, (_, bin) => low + bin * width), counts };
}
