import type { TimePictures } from '../../report/perfect';
import { forPicture } from '../../report/pictures';
import type { Estimate } from '../../report/report';
import {
  addToSummary,
  boundedMeanInterval,
  emptySummary,
  mergeSummaries,
  type Summary,
} from '../../statistics/bounded-mean';
import type { TimeBound } from './family';

/** Whole numbers of steps: a bin for each below 32, then 16 bins for each doubling. */
export interface TimeTally {
  summary: Summary;
  bins: number[];
}

const BINS_PER_DOUBLING = 16;
const MOST_BARS = 48;
/** The mean of a few times may be this many times too low. */
const UNSEEN_MEANS = 3;

export function emptyTimes(): TimeTally {
  return { summary: emptySummary(), bins: [] };
}

function binOf(time: number): number {
  let doublings = 0;
  for (; time >= 2 * BINS_PER_DOUBLING; time /= 2) doublings++;
  return doublings * BINS_PER_DOUBLING + Math.floor(time);
}

function binStart(bin: number): number {
  const doublings = Math.max(0, Math.floor(bin / BINS_PER_DOUBLING) - 1);
  return (bin - doublings * BINS_PER_DOUBLING) * 2 ** doublings;
}

export function addTime({ summary, bins }: TimeTally, time: number, copies = 1): void {
  addCopies(summary, time, copies);
  const bin = binOf(time);
  while (bins.length <= bin) bins.push(0);
  bins[bin] += copies;
}

export function addCopies(summary: Summary, value: number, copies: number): void {
  if (copies === 1) addToSummary(summary, value);
  else mergeSummaries(summary, { count: copies, mean: value, squares: 0, least: value, greatest: value });
}

export function mergeTimes(into: TimeTally, other: TimeTally): void {
  mergeSummaries(into.summary, other.summary);
  other.bins.forEach((count, bin) => (into.bins[bin] = (into.bins[bin] ?? 0) + count));
}

/**
 * Times are skewed, so Student's interval covers too seldom on a few. This one allows for a time not yet
 * seen: trajectories that are still apart need no longer, on average, than those that start from all states.
 */
export function meanTime({ summary }: TimeTally, confidence: number): Estimate {
  const { least, greatest, mean } = summary;
  return boundedMeanInterval(
    summary,
    { low: Math.min(1, least), high: greatest + UNSEEN_MEANS * mean },
    confidence,
  );
}

/** Undefined where there is no bound, or one too large for a number. */
export function boundOnMean(bound: TimeBound | undefined): number | undefined {
  const mean = bound?.steps ? bound.steps / bound.probability : Infinity;
  return Number.isFinite(mean) ? mean : undefined;
}

export function timePictures({ summary, bins }: TimeTally, bound: TimeBound | undefined): TimePictures {
  const first = bins.findIndex((count) => count > 0);
  const group = Math.ceil((bins.length - first) / MOST_BARS);
  const edges = [binStart(first)];
  const counts = [];
  const tail = [1];
  let later = summary.count;
  for (let bin = first; bin < bins.length; bin += group) {
    const count = bins.slice(bin, bin + group).reduce((a, b) => a + b);
    counts.push(count);
    edges.push(binStart(bin + group));
    tail.push(forPicture((later -= count) / summary.count));
  }
  const x = edges.map((edge) => edge - 1);
  if (first === 0) [x, tail].forEach((points) => points.shift());
  return {
    histogram: { edges, counts },
    tail: { name: 'measured', x, y: tail },
    ...(bound?.steps && {
      boundTail: {
        name: 'bound',
        x,
        y: x.map((time) => forPicture((1 - bound.probability) ** Math.floor(time / bound.steps))),
      },
    }),
  };
}
