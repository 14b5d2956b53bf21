import { limitReached } from '../../limits';
import type { Key } from '../../random/key';
import type { Summary } from '../../statistics/bounded-mean';
import type { MethodContext } from '../method';
import type { PerfectOptions } from './description';
import type { SampleRequest, SamplerPlan } from './family';
import type { TimeTally } from './time-tally';
import type { WordCounts } from './word-tally';

/** How a run is cut into tasks, and what each must bring back. */
export interface Batches {
  key: Key;
  /** Infinity under `--precision`. */
  samples: number;
  samplesPerTask: number;
  /** How many samples may be drawn between two looks at the clock. */
  samplesPerCheck: number;
  tracedSamples: number;
  /** Cells in one sample; 0 if they are neither tallied nor written. */
  cellCount: number;
  rewardCount: number;
  /** The positions of the rewards to report. */
  reported: number[];
  tally: boolean;
  keepSamples: boolean;
}

/** One task's samples: all of them, or the first ones if it was stopped. */
export interface Batch<Trace> {
  times: TimeTally;
  rewards: Summary[];
  words?: WordCounts;
  traces: Trace[];
  /** Sample after sample, for `--samples-out`. */
  kept?: { cells: Int32Array; rewards: Float64Array };
}

/** In operations, as `SamplerPlan.cost` counts them. */
const DEFAULT_RUN = 2e8;
const ONE_TASK = 5e6;
const BETWEEN_CHECKS = 2e5;
const TALLYING_A_SAMPLE = 40;
const FEWEST_SAMPLES = 10;
const MOST_DEFAULT_SAMPLES = 1e5;

/** `share.runs` runs of this kind divide the default effort between them. */
export function sizeRun(
  cost: number,
  { samples, precision }: Pick<PerfectOptions, 'samples' | 'precision'>,
  share = { runs: 1, most: MOST_DEFAULT_SAMPLES },
): Pick<Batches, 'samples' | 'samplesPerTask' | 'samplesPerCheck'> {
  const samplesIn = (operations: number): number => Math.ceil(operations / (cost + TALLYING_A_SAMPLE));
  const affordable = Number(samplesIn(DEFAULT_RUN / share.runs).toPrecision(1));
  const wanted = samples ?? Math.min(share.most, Math.max(FEWEST_SAMPLES, affordable));
  return {
    samples: precision === undefined ? wanted : Infinity,
    samplesPerTask: Math.min(samplesIn(ONE_TASK), Math.ceil(wanted / 8)),
    samplesPerCheck: samplesIn(BETWEEN_CHECKS),
  };
}

export function batchesFor(
  { cost, states, rewards, tracedSamples }: SamplerPlan<unknown, unknown>,
  { length, stopOn }: SampleRequest,
  options: PerfectOptions,
  { key, limits }: MethodContext,
): Batches {
  const tally = states.tally && stopOn === undefined;
  const keepSamples = options.samplesOut !== undefined;
  const cellCount = tally || (keepSamples && stopOn === undefined) ? length * states.width : 0;
  if (cellCount > limits.tallyCells) throw limitReached('tallyCells', limits, 'One sample is too long');
  return {
    key,
    ...sizeRun(cost + 4 * cellCount, options),
    tracedSamples,
    cellCount,
    rewardCount: rewards.length,
    reported: stopOn === undefined ? [...rewards.keys()] : [stopOn],
    tally,
    keepSamples,
  };
}
