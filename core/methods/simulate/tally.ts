/** What is kept of some runs. Plain data, and mergeable. */
import type { Configuration, Series } from '../../report/pictures';
import { emptySummary, mergeSummaries, type Summary } from '../../statistics/bounded-mean';
import { type Bins, emptyBins, mergeBins } from '../../statistics/histogram';
import { emptyRatios, mergeRatios, type Ratios } from '../../statistics/ratios';
import { skewOfSum } from '../../statistics/skew';

export const PHASES = 8;
const GROUPS = 64;

/** All but `occupancy` have a column, or an entry, for each observable. */
export interface Tally {
  /** Runs that were completed. */
  runs: number;
  steps: number;
  endings: { hit: number; missed: number; absorbed: number };
  /** The time averages, from three ways of cutting the same paths. */
  byRun: Ratios;
  byBatch: Ratios;
  /** The batches again, dealt into a few sums to show their skew: each observable's total, then the time. */
  groups: Float64Array[];
  /** The slices, by the eighth of its run in which each lies. */
  byPhase: Ratios[];
  /** How many slices, or runs that have none, rose above the lowest possible value, and fell below the highest. */
  rises: Float64Array;
  falls: Float64Array;
  occupancy: Ratios;
  accumulated: Summary[];
  finalValues: Summary[];
  duration: Summary;
  hittingTime: Summary;
  hittingBins: Bins;
  /** The time so far of the runs that a time-out cut off. */
  interrupted: Summary;
  /** Of the first run. */
  first?: { overview: Series[]; configurations: Configuration[] };
}

export function emptyTally(observables: number, states: number, isDiscrete: boolean): Tally {
  const forEach = (): Summary[] => Array.from({ length: observables }, emptySummary);
  return {
    runs: 0,
    steps: 0,
    endings: { hit: 0, missed: 0, absorbed: 0 },
    byRun: emptyRatios(observables),
    byBatch: emptyRatios(observables),
    groups: Array.from({ length: GROUPS }, () => new Float64Array(observables + 1)),
    byPhase: Array.from({ length: PHASES }, () => emptyRatios(observables)),
    rises: new Float64Array(observables),
    falls: new Float64Array(observables),
    occupancy: emptyRatios(states),
    accumulated: forEach(),
    finalValues: forEach(),
    duration: emptySummary(),
    hittingTime: emptySummary(),
    hittingBins: emptyBins(isDiscrete),
    interrupted: emptySummary(),
  };
}

export function mergeTallies(into: Tally, other: Tally): void {
  into.runs += other.runs;
  into.steps += other.steps;
  for (const ending of ['hit', 'missed', 'absorbed'] as const) into.endings[ending] += other.endings[ending];
  for (const name of ['byRun', 'byBatch', 'occupancy'] as const) mergeRatios(into[name], other[name]);
  other.groups.forEach((group, i) => group.forEach((total, column) => (into.groups[i][column] += total)));
  into.byPhase.forEach((phase, i) => mergeRatios(phase, other.byPhase[i]));
  for (let i = 0; i < into.rises.length; i++) {
    into.rises[i] += other.rises[i];
    into.falls[i] += other.falls[i];
    mergeSummaries(into.accumulated[i], other.accumulated[i]);
    mergeSummaries(into.finalValues[i], other.finalValues[i]);
  }
  for (const name of ['duration', 'hittingTime', 'interrupted'] as const)
    mergeSummaries(into[name], other[name]);
  mergeBins(into.hittingBins, other.hittingBins);
  into.first ??= other.first;
}

/** `batch` counts the batches of all runs. */
export function addToGroups({ groups }: Tally, batch: number, totals: Float64Array, time: number): void {
  const group = groups[batch % GROUPS];
  for (let i = 0; i < totals.length; i++) group[i] += totals[i];
  group[totals.length] += time;
}

export function skewOfAverage({ groups, byBatch }: Tally, observable: number): number {
  return skewOfSum(
    groups.map((group) => group[observable] - byBatch.value[observable] * group[group.length - 1]),
  );
}
