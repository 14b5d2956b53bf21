/** Gathers the tasks' parts, and turns them into findings. */
import { checkClasses } from '../../checks/classes';
import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import type { Chain, StateNames } from '../../model/chain';
import { targetSet } from '../../model/target-set';
import { forPicture } from '../../report/pictures';
import { type Estimate, type Findings, quantity, type RewardEstimate } from '../../report/report';
import type { Simulation } from '../../report/simulate';
import { around, type Span, toEstimate } from '../../statistics/bounds';
import { binsPicture } from '../../statistics/histogram';
import { proportionInterval } from '../../statistics/intervals';
import { ratioError } from '../../statistics/ratios';
import { counted, groupDigits } from '../../text';
import type { Work } from '../../work';
import { checkSize, roundish } from '../paths/sizes';
import { quickBurnIn, quickLongRun, quickPassage } from '../solve/quick';
import { type Averages, batchAverages, listedAverages } from './averages';
import type { SimulateOptions } from './description';
import { type Hitting, judgeHitting, meanTime } from './hitting';
import type { Job } from './job';
import { isRarelyMoved, judgeMixing } from './mixing';
import { finalLaw, perRun } from './per-run';
import type { Probe } from './probe';
import type { RunsPart } from './runner';
import { symbolShares } from './symbol-shares';
import { emptyTally, mergeTallies, type Tally } from './tally';
import type { Subject } from './walkers/subject';

/** Exact answers are sought beside the runs only for chains this small. */
const MOST_SOLVED_STATES = 5000;
const MIXED_DISTANCE = 0.01;

export class Results {
  private readonly tally: Tally;
  private readonly finalCounts: Float64Array;
  private probe?: Probe;

  constructor(
    private readonly subject: Subject,
    private readonly job: Job,
    private readonly options: SimulateOptions,
    private readonly work: Work,
  ) {
    this.tally = emptyTally(job.observables.length, job.states, job.isDiscrete);
    this.finalCounts = new Float64Array(job.states);
  }

  add(part: Probe | RunsPart): void {
    if ('pictures' in part) {
      this.probe = part;
      return;
    }
    mergeTallies(this.tally, part.tally);
    const { weight, value } = this.tally.byBatch;
    checkSize(weight, ...value.map((average) => average * Math.max(1, weight)));
    for (const state of part.finalStates) this.finalCounts[state]++;
  }

  /** A copy, with one part more. */
  including(part: Probe | RunsPart): Results {
    const copy = new Results(this.subject, this.job, this.options, this.work);
    mergeTallies(copy.tally, this.tally);
    copy.finalCounts.set(this.finalCounts);
    copy.probe = this.probe;
    copy.add(part);
    return copy;
  }

  /** What `--precision` waits for: the rewards or, under `--until`, the probability and the mean time. */
  watched(): RewardEstimate[] {
    const { tally, options } = this;
    if (options.until === undefined) {
      const { rewards, isFlat } = batchAverages(this.subject, tally, options.confidence, this.probe);
      const isDoubtful = (i: number): boolean =>
        tally.byBatch.count < 16 || isFlat[i] || isRarelyMoved(tally, i);
      return this.named((i, { low, high }) =>
        toEstimate(low < high && isDoubtful(i) ? around(rewards[i].value, Infinity) : rewards[i]),
      );
    }
    const { until: name, confidence } = options;
    if (tally.runs === 0) return [{ name, value: 0, low: 0, high: 1 }];
    const { hit } = tally.endings;
    return [
      { name, ...proportionInterval(hit, tally.runs, confidence) },
      ...(hit > 0 ? [{ name, ...toEstimate(meanTime(tally.hittingTime, confidence)) }] : []),
    ];
  }

  findings(stage: 'running' | 'stopped' | 'finished'): Findings {
    const { tally, subject, options, probe } = this;
    const { layout } = this.job;
    const { chain } = subject;
    const { until, confidence } = options;
    if (stage === 'stopped' && (until === undefined ? tally.byBatch.count : tally.runs) === 0)
      throw new Refusal('timeout', 'Out of time before any run had something to report. Raise --timeout.');
    if (tally.runs === 0 && tally.byBatch.count === 0) return { diagnostics: [] };

    const names: StateNames | undefined = subject.symbols
      ? { scheme: 'list', names: subject.symbols }
      : chain?.names;
    const isFinal = stage !== 'running';
    const solvable = isFinal && chain && chain.size <= MOST_SOLVED_STATES ? chain : undefined;
    const averages = tally.byBatch.count > 0 ? this.averages() : undefined;
    const hitting = until === undefined ? undefined : this.hitting(until, averages, solvable);
    const suggestedBurnIn =
      solvable && !hitting ? quickBurnIn(solvable, MIXED_DISTANCE, this.work) : undefined;
    const simulation: Simulation = {
      runs: tally.runs,
      steps: tally.steps,
      batches: tally.byBatch.count,
      ...perRun(this.job, tally, confidence),
      ...(averages && !hitting && { effectiveSamples: this.effectiveSamples(averages) }),
      ...(hitting && { outcomes: hitting.outcomes }),
      ...(suggestedBurnIn !== undefined && { suggestedBurnIn }),
      ...(probe &&
        probe.autocorrelation.length > 0 && {
          autocorrelation: probe.autocorrelation,
          spectrum: probe.spectrum,
        }),
      ...(probe && {
        pictures: {
          ...probe.pictures,
          overview: [],
          ...tally.first,
          ...(tally.endings.hit > 0 && { hittingTimes: binsPicture(tally.hittingBins) }),
        },
      }),
    };
    return {
      diagnostics: isFinal
        ? [
            ...(chain ? checkClasses(chain) : []),
            ...(hitting?.diagnostics ?? this.judge(averages, solvable, suggestedBurnIn)),
          ]
        : [],
      method: this.describe(),
      rewards: averages && this.named((i) => toEstimate(averages.rewards[i])),
      distribution:
        averages && subject.symbols
          ? symbolShares(subject.symbols, tally, confidence)
          : averages?.distribution,
      final: names && tally.runs > 0 ? finalLaw(names, this.finalCounts, tally.runs, confidence) : undefined,
      hitting: hitting?.hitting,
      simulation,
      chosenOptions: {
        ...(!layout.isOpenEnded && options.time === undefined && { [layout.unit]: layout.length }),
        ...(layout.runs < Infinity && { runs: layout.runs }),
        ...(layout.burnIn > 0 && { burnIn: layout.burnIn }),
      },
    };
  }

  private named(estimate: (reward: number, span: Span) => Estimate): RewardEstimate[] {
    return this.subject.observables
      .filter(({ isReward }) => isReward)
      .map(({ name, span }, i) => ({ name, ...estimate(i, span) }));
  }

  private averages(): Averages {
    const { subject, tally, options } = this;
    const averages = batchAverages(subject, tally, options.confidence, this.probe);
    return subject.chain
      ? listedAverages(subject.chain, averages, tally, this.job.layout, options)
      : averages;
  }

  private hitting(until: string, averages: Averages | undefined, solvable: Chain | undefined): Hitting {
    const { layout } = this.job;
    const missedTime = averages?.unseen?.missedTime ?? 0;
    const { confidence } = this.options;
    const result = judgeHitting({ tally: this.tally, layout, until, confidence, missedTime });
    const exact =
      solvable && layout.isOpenEnded && quickPassage(solvable, targetSet(solvable, until), this.work);
    if (exact) {
      const { probability, time } = result.hitting;
      probability.exact = exact.probability;
      if (time && exact.time !== undefined) time.exact = quantity(exact.time);
    }
    return result;
  }

  private judge(
    averages: Averages | undefined,
    solvable: Chain | undefined,
    mixingTime?: number,
  ): Diagnostic[] {
    const { subject, tally } = this;
    const { layout } = this.job;
    if (!averages)
      return [
        info('short-run', 'Every run starts in a state with no way out, so no time passed. Give --time.'),
      ];
    if (subject.observables.length === 0)
      return [
        info(
          'short-run',
          'The states are too many to list and there is no reward, so there is nothing to average and no way to tell whether the chain has mixed. Add a reward.',
        ),
      ];
    if (tally.runs === 0) {
      const message = `No run was finished, so the intervals rest on ${counted(tally.byBatch.count, 'batch', 'batches')} and mixing was not checked. About ${groupDigits(roundish(tally.steps))} steps fit in this time: ask for fewer.`;
      return [warning('short-run', message)];
    }
    // A larger chain is worth a try only if nothing else can say what its unseen states hold.
    const isInDoubt = (averages.unseen?.mass ?? 1) >= 0.01;
    const law = subject.chain && (solvable || isInDoubt) ? quickLongRun(subject.chain, this.work) : undefined;
    const burnIn =
      mixingTime && (layout.unit === 'time' ? mixingTime : Math.ceil(mixingTime * layout.stepsPerTime));
    return judgeMixing({ subject, layout, tally, averages, law, burnIn, well: this.probe?.well });
  }

  private effectiveSamples({ variances, isFlat }: Averages): { name: string; value: number }[] {
    return this.subject.observables.flatMap(({ name, isReward }, i) => {
      const value = (variances[i] ?? 0) / ratioError(this.tally.byBatch, i) ** 2;
      const isShown = isReward || i === 0;
      return isShown && !isFlat[i] && value > 0 && value < Infinity
        ? [{ name, value: forPicture(value) }]
        : [];
    });
  }

  private describe(): Findings['method'] {
    const { layout } = this.job;
    const name = `simulation by ${this.job.isDiscrete ? 'steps' : this.options.method === 'uniformized' ? 'uniformisation' : 'jumps'}`;
    const intervals =
      layout.batchesPerRun > 1
        ? `Intervals come from ${counted(layout.batchesPerRun, 'batch', 'batches')} in each run.`
        : 'Intervals come from the spread between runs.';
    return { name, reason: `${this.subject.manner} ${intervals}` };
  }
}
