/** Stitches the tasks of `vasd`, `bootstrap` or `classic` into one path, and estimates from it. */
import { checkClasses } from '../../checks/classes';
import { type Diagnostic, warning } from '../../diagnostics';
import type { Chain } from '../../model/chain';
import { stateName } from '../../model/state-names';
import type { Estimator, RegenerationPictures } from '../../report/regenerative';
import type { Findings, RewardEstimate } from '../../report/report';
import { around, type Bounded, shareInterval, toEstimate, within } from '../../statistics/bounds';
import { histogramOf } from '../../statistics/histogram';
import { leastHalfWidth } from '../../statistics/intervals';
import { criticalValues } from '../../statistics/quantiles';
import { skewedInterval } from '../../statistics/skew';
import { counted, listSome, shorten } from '../../text';
import { checkSize } from '../paths/sizes';
import { allowForUnseen, findUnseen } from '../paths/unseen';
import { meanHoldingTimes } from '../paths/step-table';
import type { Observable } from '../paths/models';
import { type Bootstrapped, defaultResamples, Resampler, summarise } from './bootstrap';
import { BLOCK, type Home } from './cycle-walker';
import type { RegenerativeOptions } from './description';
import {
  columnSum,
  Groups,
  jackknifeRatio,
  type Measured,
  plainRatio,
  restsOnFew,
  skewOfRatio,
  splitRatio,
  splitRows,
} from './groups';
import type { PathJob, PathPart } from './path-runner';
import { Convergence, MOST_DRAWN } from './pictures';
import { emptyReturns, FEWEST_CYCLES, type Returns, shareEstimator, stitch } from './returns';
import { checkEnded } from './schedule';
import { checkShares, lawOfShares, type Shares } from './state-shares';

export interface PathSetting {
  job: PathJob;
  estimator: Exclude<Estimator, 'rare'>;
  options: RegenerativeOptions;
  home: Home;
  chain?: Chain;
  recurrent: Uint32Array;
  rewards: Observable[];
  path: RegenerationPictures['path'];
}

const PATH_METHODS = {
  vasd: { name: 'all-states estimator (vasd)', reason: 'One path gives every state its own cycles.' },
  bootstrap: {
    name: 'bootstrap of the all-states estimator',
    reason: 'One path gives every state its own cycles, and those are resampled.',
  },
  classic: {
    name: 'classic ratio estimator',
    reason: 'Reward is divided by time over the cycles at one state, and the jackknife reduces the bias.',
  },
};
const REMEDY = 'Raise --steps or, for rare failures, use --estimator rare.';

export class PathResults {
  private readonly groups: Groups;
  private readonly returns: Returns;
  private readonly holding: Float64Array;
  private readonly convergence: Convergence;
  private readonly critical: (count: number) => number;
  private readonly resampler?: Resampler;
  private readonly resamples: number;
  private openSteps = 0;

  constructor(private readonly setting: PathSetting) {
    const { job, chain, options, rewards, home, estimator } = setting;
    this.groups = new Groups(job.blocksPerTask);
    this.returns = emptyReturns(chain?.size ?? 0, job.cycles.by === 'rows' ? job.cycles.shape.buckets : 0);
    this.holding = chain ? meanHoldingTimes(chain) : new Float64Array(0);
    this.critical = criticalValues(options.confidence);
    this.resamples = options.resamples ?? defaultResamples(this.holding.length);
    if (estimator === 'bootstrap')
      this.resampler = new Resampler(job.key, this.resamples, options.confidence);
    this.convergence =
      rewards.length > 0
        ? new Convergence(
            rewards.map(({ name }) => name),
            (i) => this.reward(i),
          )
        : new Convergence([shorten(home.name)], () => this.homeShare());
  }

  add({ blocks, returns, openSteps = 0 }: PathPart): void {
    this.openSteps = openSteps;
    for (const block of blocks) {
      checkSize(...block.subarray(BLOCK.time, BLOCK.totals + this.setting.rewards.length));
      this.groups.add(block);
      if (this.groups.rows.length >= 4) this.convergence.note(this.groups.steps);
    }
    if (returns) stitch(this.returns, returns);
  }

  /** For `--precision`: an interval that cannot be trusted yet counts as unbounded. */
  watched(): RewardEstimate[] {
    return this.setting.rewards.map(({ name }, i) => {
      const estimate = this.groups.rows.length > 0 ? this.reward(i) : around(0, Infinity);
      return { name, ...toEstimate(this.isDoubtful(i) ? around(estimate.value, Infinity) : estimate) };
    });
  }

  findings(stage: 'running' | 'stopped' | 'finished'): Findings {
    const { job, estimator, options, home, chain, path } = this.setting;
    const { rows, cycles, steps } = this.groups;
    checkEnded(steps, this.openSteps, home.name);
    const resampler = stage === 'running' ? undefined : this.resampler;
    const shares = chain && this.shares(chain, resampler);
    const hasLaw = estimator !== 'classic' || job.blockLength > BLOCK.totals + this.setting.rewards.length;
    const distribution = shares && hasLaw ? lawOfShares(shares) : undefined;

    const histograms: NonNullable<RegenerationPictures['bootstrap']> = [];
    const draw = (name: string, { estimates }: Bootstrapped, { value, low, high }: Bounded): void => {
      if (Number.isFinite(high - low))
        histograms.push({ name, histogram: histogramOf(estimates), value, low, high });
    };
    const rewards = this.setting.rewards.map(({ name }, i): RewardEstimate => {
      const resampled = resampler && rows.length > 1 ? this.resampleReward(resampler, i) : undefined;
      let estimate = this.reward(i, resampled?.interval);
      if (shares)
        estimate = allowForUnseen(estimate, chain.rewards[i].values, this.returns.visits, shares.unseen);
      if (resampled && i < MOST_DRAWN) draw(name, resampled, estimate);
      return { name, ...toEstimate(estimate), ...(resampled && { bootstrap: summarise(resampled) }) };
    });
    if (resampler && distribution) {
      for (const state of this.rarestStates()) {
        const { state: name, value, low, high } = distribution.entry(state);
        const estimate = { value: Number(value), low: Number(low), high: Number(high) };
        draw(shorten(name), resampler.share(this.returns, state, this.holding[state]), estimate);
      }
    }

    const [numerator, denominator] = this.split()?.map((side) => columnSum(side, BLOCK.cycles)) ?? [];
    return {
      diagnostics: [
        ...(chain ? checkClasses(chain) : []),
        ...home.diagnostics,
        ...(shares ? checkShares(shares, REMEDY, options.split) : []),
        ...this.checkRewards(rewards),
      ],
      method: PATH_METHODS[estimator],
      rewards,
      distribution,
      regeneration: {
        estimator,
        state: home.name,
        cycles,
        steps,
        ...(numerator !== undefined && { split: { numerator, denominator } }),
        pictures: {
          path,
          convergence: this.convergence.series(),
          ...(resampler && { bootstrap: histograms }),
        },
      },
      chosenOptions: {
        estimator,
        ...(options.precision === undefined && { [job.schedule.unit]: job.schedule.total }),
        ...(this.resampler && { resamples: this.resamples }),
      },
    };
  }

  private split(): [Float64Array[], Float64Array[]] | undefined {
    const { split } = this.setting.options;
    return split === undefined || this.groups.rows.length < 2
      ? undefined
      : splitRows(this.groups.rows, split);
  }

  private measure(column: number): Measured {
    const sides = this.split();
    if (sides) return splitRatio(sides, column);
    return (this.setting.estimator === 'classic' ? jackknifeRatio : plainRatio)(this.groups.rows, column);
  }

  private reward(i: number, resampled?: Bounded): Bounded {
    const { home, rewards, options } = this.setting;
    const { value, error, count } = this.measure(BLOCK.totals + i);
    const least = Math.abs(value) * leastHalfWidth(this.groups.cycles, options.confidence);
    if (resampled && resampled.high - resampled.low > 2 * least) return within(resampled, rewards[i].span);
    // A reward that never left its baseline gives no measure of the error.
    const isFlat =
      Math.abs(value) + error <= 1e-13 * Math.abs(home.baselines[i]) * Number(!this.setting.chain);
    const centre = home.baselines[i] + value;
    if (isFlat || count < 2) return within(around(centre, Infinity), rewards[i].span);
    const critical = this.critical(count);
    const skew = skewOfRatio(this.groups.rows, BLOCK.totals + i);
    return within(skewedInterval(centre, Math.max(error, least / critical), critical, skew), rewards[i].span);
  }

  private resampleReward(resampler: Resampler, i: number): Bootstrapped {
    const { rows } = this.groups;
    const baseline = this.setting.home.baselines[i];
    const { estimates, interval } = resampler.ratio(
      rows.map((row) => row[BLOCK.totals + i]),
      rows.map((row) => row[BLOCK.time]),
    );
    return {
      estimates: estimates.map((estimate) => baseline + estimate),
      interval: interval && {
        value: baseline + interval.value,
        low: baseline + interval.low,
        high: baseline + interval.high,
      },
    };
  }

  private homeShare(): Bounded {
    const { cycles } = this.setting.job;
    const holding = cycles.by === 'rows' ? this.holding[cycles.home] : (this.setting.path?.holding[0] ?? 1);
    const { value, error, count } = plainRatio(this.groups.rows, BLOCK.cycles);
    return within(around(holding * value, holding * this.critical(count) * error), { low: 0, high: 1 });
  }

  private shares(chain: Chain, resampler?: Resampler): Shares {
    const { returns, holding } = this;
    const { options, recurrent, job, rewards } = this.setting;
    const { confidence } = options;
    const allStates = shareEstimator(returns, holding, confidence);
    const first = BLOCK.totals + rewards.length;
    const classic = (state: number): Bounded => {
      const { value, error, count } = this.measure(first + state);
      if (!(value > 0 && value < 1)) return within({ ...allStates(state), value }, allStates(state));
      const halfWidth = (this.critical(count) * error) / (value * (1 - value));
      return shareInterval(
        value,
        1 - value,
        Math.max(halfWidth, leastHalfWidth(this.groups.cycles, confidence)),
      );
    };
    const estimate = job.blockLength > first ? classic : allStates;
    const isRecurrent = new Uint8Array(chain.size);
    for (const state of recurrent) isRecurrent[state] = 1;
    const unseen = findUnseen(chain, {
      matters: (state) => isRecurrent[state] === 1,
      shares: returns.visits,
      // A state that was visited once has no upper end of its own, but a count of 1 bounds a rate.
      high(state) {
        const { value, high } = allStates(state);
        return Math.min(high, value * (1 + 2 * leastHalfWidth(1, confidence)));
      },
      duration: columnSum(this.groups.rows, BLOCK.time),
      confidence,
    });
    return {
      returns,
      holding,
      confidence,
      nameOf: (state) => stateName(chain.names, state),
      estimate,
      resampler,
      unseen,
    };
  }

  private rarestStates(): number[] {
    const { visits } = this.returns;
    const seen = [...visits.keys()].filter((state) => visits[state] > 1);
    return seen.sort((a, b) => visits[a] - visits[b]).slice(0, MOST_DRAWN);
  }

  private isDoubtful(reward: number): boolean {
    const { span } = this.setting.rewards[reward];
    const { rows } = this.groups;
    return (
      span.low < span.high &&
      (rows.length === 0 || restsOnFew(rows, BLOCK.totals + reward, this.setting.options.split))
    );
  }

  private checkRewards(estimates: RewardEstimate[]): Diagnostic[] {
    const { rows, cycles, steps } = this.groups;
    const home = shorten(this.setting.home.name);
    if (cycles < FEWEST_CYCLES) {
      const message = `The path has only ${counted(cycles, 'cycle')} at ${home}, too few for the rewards' intervals to be trusted. Run longer, or give a likelier --state.`;
      return estimates.length > 0 ? [warning('few-cycles', message)] : [];
    }
    if (rows.some((row) => row[BLOCK.steps] > 0.25 * steps)) {
      const message = `Of ${counted(cycles, 'cycle')} at ${home}, one took over a quarter of the path, so no interval can be trusted. The chain returns too seldom: it mixes slowly, or has no long run. Run far longer to tell.`;
      return [warning('few-cycles', message)];
    }
    const names = estimates
      .filter(({ low, high }, i) => low !== high && this.isDoubtful(i))
      .map(({ name }) => `'${name}'`);
    if (names.length === 0) return [];
    return [
      warning(
        'few-cycles',
        `Too few of the ${counted(cycles, 'cycle')} bear on ${listSome(names)} for an interval to be trusted. ${REMEDY}`,
      ),
    ];
  }
}
