/** Turns any family's sampler into a sampling method: tasks, tallies, intervals and the samples file. */
import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import { csvLine } from '../../report/csv';
import { formatNumber } from '../../report/format';
import { type Findings, numeric, type RewardEstimate } from '../../report/report';
import {
  boundedMeanInterval,
  emptySummary,
  mergeSummaries,
  type Summary,
} from '../../statistics/bounded-mean';
import { counted } from '../../text';
import type { MethodContext, Output, Plan } from '../method';
import type { PerfectOptions } from './description';
import type { RewardRange, SampleRequest, SamplerPlan } from './family';
import { sampledLaw, stateNames } from './sampled-law';
import { type Batch, type Batches, batchesFor } from './task';
import { boundOnMean, emptyTimes, meanTime, mergeTimes, timePictures } from './time-tally';
import { WordTally } from './word-tally';

export interface Framed<Setup> {
  setup: Setup;
  batches: Batches;
}

export class Frame<Setup, Trace> implements Plan<Framed<Setup>, Batch<Trace>> {
  readonly shared: Framed<Setup>;
  readonly taskCount: number;
  readonly estimatesLongRun = true;
  private readonly times = emptyTimes();
  private readonly traces: Trace[] = [];
  private readonly ranges: RewardRange[];
  private readonly summaries: Summary[];
  private readonly samplesFile?: Output;
  private tally?: WordTally;

  constructor(
    private readonly family: SamplerPlan<Setup, Trace>,
    private readonly request: SampleRequest,
    private readonly options: PerfectOptions,
    private readonly context: MethodContext,
  ) {
    const batches = batchesFor(family, request, options, context);
    this.shared = { setup: family.setup, batches };
    this.taskCount = Math.ceil(batches.samples / batches.samplesPerTask);
    this.ranges = batches.reported.map((reward) => family.rewards[reward]);
    this.summaries = this.ranges.map(emptySummary);
    if (batches.tally) this.tally = new WordTally(batches.cellCount);
    if (options.samplesOut !== undefined) {
      const length = batches.cellCount / family.states.width;
      const columns = Array.from({ length }, (_, i) => (length === 1 ? 'state' : `state_${i + 1}`));
      this.samplesFile = context.open(options.samplesOut);
      this.samplesFile.write(csvLine(['sample', ...columns, ...this.ranges.map(({ name }) => name)]));
    }
  }

  merge(batch: Batch<Trace>): void {
    this.writeSamples(batch);
    mergeTimes(this.times, batch.times);
    batch.rewards.forEach((summary, i) => mergeSummaries(this.summaries[i], summary));
    this.traces.push(...batch.traces);
    if (this.tally && batch.words) {
      this.tally.merge(batch.words);
      if (this.tally.size * this.shared.batches.cellCount > this.context.limits.tallyCells)
        this.tally = undefined;
    }
  }

  rewards(): RewardEstimate[] {
    if (this.times.summary.count === 0) return [];
    return this.ranges.map((range, i) => {
      if (!Number.isFinite(this.summaries[i].squares)) {
        const cause = `The reward '${range.name}' is infinite or too large in a sampled state`;
        throw new Refusal('out-of-range', `${cause}, so its mean cannot be estimated.`);
      }
      return { name: range.name, ...boundedMeanInterval(this.summaries[i], range, this.options.confidence) };
    });
  }

  findings(stage: 'running' | 'stopped' | 'finished'): Findings {
    const { family, times, tally } = this;
    const { confidence } = this.options;
    const samples = times.summary.count;
    if (samples === 0) {
      if (stage === 'running') return { diagnostics: family.diagnostics, method: family.method };
      throw new Refusal('timeout', 'The time ran out before the first sample ended. Allow more --timeout.');
    }
    const { answer, pictures } = family.describe(this.traces);
    const rewards = this.rewards();
    const bound = boundOnMean(family.time.bound);
    return {
      diagnostics: [...family.diagnostics, ...this.caveats(rewards)],
      method: stage === 'stopped' ? stoppedMethod(family.method, samples) : family.method,
      ...(tally && { distribution: sampledLaw(tally.snapshot(), family.states, confidence) }),
      ...(rewards.length > 0 && { rewards }),
      perfect: {
        rule: family.rule,
        samples,
        timeName: family.time.name,
        meanTime: meanTime(times, confidence),
        longestTime: times.summary.greatest,
        ...(bound !== undefined && { bound }),
        pictures: { times: timePictures(times, family.time.bound), ...pictures },
      },
      ...answer,
      ...(this.request.samples === undefined &&
        this.taskCount < Infinity && { chosenOptions: { samples: this.shared.batches.samples } }),
    };
  }

  private caveats(rewards: RewardEstimate[]): Diagnostic[] {
    const caveats = rewards.flatMap((estimate, i) =>
      unseenValues(estimate, this.summaries[i], this.ranges[i], this.options.confidence),
    );
    if (this.shared.batches.tally && !this.tally) {
      const message =
        'The samples are too varied to count one by one, so no distribution is reported. ' +
        'Use --samples-out, or raise --limit tallyCells=N.';
      caveats.push(warning('limit', message));
    }
    return caveats;
  }

  private writeSamples({ kept, times }: Batch<Trace>): void {
    if (!kept || !this.samplesFile) return;
    const { cellCount } = this.shared.batches;
    const rewardCount = this.ranges.length;
    const lines = Array.from({ length: times.summary.count }, (_, i) =>
      csvLine([
        this.times.summary.count + i + 1,
        ...stateNames(this.family.states, kept.cells.subarray(i * cellCount, (i + 1) * cellCount)),
        ...kept.rewards.subarray(i * rewardCount, (i + 1) * rewardCount),
      ]),
    );
    this.samplesFile.write(lines.join(''));
  }
}

function stoppedMethod(method: { name: string; reason: string }, samples: number): typeof method {
  const caution =
    `The run was stopped, and these are its first ${counted(samples, 'sample')}. ` +
    'A run cut short leans toward samples that end quickly, so this is not an exact sample.';
  return { name: `${method.name}, stopped early`, reason: `${caution} ${method.reason}` };
}

/** Explains an interval whose width comes from values that no sample took. */
function unseenValues(
  { name, low = 0, high = 0 }: RewardEstimate,
  summary: Summary,
  range: RewardRange,
  confidence: number,
): Diagnostic[] {
  const seen = boundedMeanInterval(summary, { low: summary.least, high: summary.greatest }, confidence);
  const seenWidth = numeric(seen.high ?? 0) - numeric(seen.low ?? 0);
  if (numeric(high) - numeric(low) <= 3 * seenWidth) return [];
  const [least, greatest] = [summary.least, summary.greatest].map((value) => formatNumber(value));
  const message =
    `The reward '${name}' was ${least === greatest ? least : `between ${least} and ${greatest}`} in every ` +
    `sample, but may range from ${formatNumber(range.low)} to ${formatNumber(range.high)}. ` +
    'Its interval allows for values too rare to have been drawn; more samples narrow it.';
  return [info('unseen-values', message)];
}
