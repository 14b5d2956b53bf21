import { Refusal } from '../../diagnostics';
import { deriveKey, type Key } from '../../random/key';
import { type RuleComparison, titleOf } from '../../report/coupling';
import type { Findings, RewardEstimate } from '../../report/report';
import type { Plan } from '../method';
import type { FamilySetup } from '../perfect/families';
import { type Batch, type Batches, sizeRun } from '../perfect/task';
import { boundOnMean, emptyTimes, meanTime, mergeTimes, timePictures } from '../perfect/time-tally';
import { WordTally } from '../perfect/word-tally';
import type { CouplingOptions } from './description';
import type { Entrant } from './entrant';
import type { ForwardSetup } from './forward-sampler';

/** The rules that are run. They take turns: task `t` belongs to lane `t` modulo their number. */
export type Lanes = { setup: ForwardSetup | FamilySetup; batches: Batches }[];

const MOST_DEFAULT_RUNS = 10_000;

export class Comparison implements Plan<Lanes, Batch<unknown>> {
  readonly shared: Lanes;
  readonly taskCount: number;
  readonly estimatesLongRun = false;
  private readonly tallies;
  private merged = 0;

  constructor(
    private readonly entrants: Entrant[],
    private readonly options: CouplingOptions,
    private readonly rewardCount: number,
    key: Key,
  ) {
    this.tallies = entrants.flatMap(({ known, runs }) =>
      runs
        ? [{ known, runs, times: emptyTimes(), meetings: new WordTally(1), traces: Array<unknown>() }]
        : [],
    );
    const share = { runs: this.tallies.length, most: MOST_DEFAULT_RUNS };
    this.shared = this.tallies.map(({ known, runs: { setup, cost, traced, describe } }) => ({
      setup,
      batches: {
        key: deriveKey(key, titleOf(known)),
        ...sizeRun(cost, options, share),
        tracedSamples: traced,
        cellCount: describe ? 1 : 0,
        rewardCount: this.rewardCount,
        reported: [],
        tally: describe !== undefined,
        keepSamples: false,
      },
    }));
    const rounds = this.shared.map(({ batches }) => Math.ceil(batches.samples / batches.samplesPerTask));
    this.taskCount = this.shared.length * Math.max(0, ...rounds);
  }

  merge(batch: Batch<unknown>): void {
    const { times, meetings, traces } = this.tallies[this.merged++ % this.tallies.length];
    mergeTimes(times, batch.times);
    if (batch.words) meetings.merge(batch.words);
    traces.push(...batch.traces);
  }

  /** Under `--precision`, it is the mean coupling times that must be tight. */
  rewards(): RewardEstimate[] {
    return this.tallies.map(({ known, times }) => ({
      name: titleOf(known),
      ...(known.meanTime ?? meanTime(times, this.options.confidence)),
    }));
  }

  findings(stage: 'running' | 'stopped' | 'finished'): Findings {
    if (stage === 'stopped' && this.tallies.every(({ times }) => times.summary.count === 0))
      throw new Refusal('timeout', 'The time ran out before any rule had been run. Allow more --timeout.');
    const compared = this.entrants.map((entrant) => this.compare(entrant));
    const heuristics = compared.filter(({ variant }) => variant);
    return {
      diagnostics: this.entrants.flatMap(({ diagnostics }) => diagnostics),
      couplings: compared.filter(({ variant }) => !variant),
      ...(heuristics.length > 0 && { heuristics }),
    };
  }

  private compare({ known, bound }: Entrant): RuleComparison {
    const tally = this.tallies.find((each) => each.known === known);
    const bounded = { ...known, bound: boundOnMean(bound) };
    if (!tally?.times.summary.count) return bounded;
    const { runs, times, meetings, traces } = tally;
    const { pictures, ...rest } = { ...bounded, ...runs.describe?.(meetings.snapshot(), traces) };
    return {
      ...rest,
      meanTime: known.meanTime ?? meanTime(times, this.options.confidence),
      samples: times.summary.count,
      pictures: { ...pictures, times: timePictures(times, bound) },
    };
  }
}
