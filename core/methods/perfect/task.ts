import { limitReached } from '../../limits';
import { deriveKey, type Key } from '../../random/key';
import { addToSummary, emptySummary, type Summary } from '../../statistics/bounded-mean';
import type { MethodContext, TaskRunner } from '../method';
import type { PerfectOptions } from './description';
import type { Draw, Sampler, SampleRequest, SamplerPlan } from './family';
import { addTime, emptyTimes, type TimeTally } from './time-tally';
import { type WordCounts, WordTally } from './word-tally';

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

export function batchRunner<Trace>(batches: Batches, sampler: Sampler<Trace>): TaskRunner<Batch<Trace>> {
  const { samplesPerTask, samplesPerCheck, cellCount, reported } = batches;
  const draw: Draw = {
    cells: new Int32Array(cellCount),
    rewards: new Float64Array(batches.rewardCount),
    time: 0,
  };
  return (task, control) => {
    const wanted = Math.min(samplesPerTask, batches.samples - task * samplesPerTask);
    const traced = batches.tracedSamples - task * samplesPerTask;
    const batch: Batch<Trace> = { times: emptyTimes(), rewards: reported.map(emptySummary), traces: [] };
    const tally = batches.tally ? new WordTally(cellCount) : undefined;
    if (batches.keepSamples) {
      const rewards = new Float64Array(wanted * reported.length);
      batch.kept = { cells: new Int32Array(wanted * cellCount), rewards };
    }
    let done = 0;
    const interrupt = (): boolean => control.shouldStop(done / wanted);
    sampler.begin(deriveKey(batches.key, 'samples', task));
    for (let nextCheck = 0; done < wanted; done++) {
      if (done === nextCheck) {
        if (interrupt()) break;
        nextCheck += samplesPerCheck;
      }
      if (done < traced) {
        const trace = sampler.trace(draw, interrupt);
        if (trace === undefined) break;
        batch.traces.push(trace);
      } else if (!sampler.sample(draw, interrupt)) break;
      addTime(batch.times, draw.time);
      tally?.add(draw.cells);
      batch.kept?.cells.set(draw.cells, done * cellCount);
      for (let i = 0; i < reported.length; i++) {
        addToSummary(batch.rewards[i], draw.rewards[reported[i]]);
        if (batch.kept) batch.kept.rewards[done * reported.length + i] = draw.rewards[reported[i]];
      }
    }
    return { ...batch, ...(tally && { words: tally.snapshot() }) };
  };
}
