/** Stitches the tasks of `vasd`, `bootstrap` or `classic` into one path, and estimates from it. */
import { checkClasses } from '../../checks/classes';
import type { Chain } from '../../model/chain';
import { stateName } from '../../model/state-names';
import type { RegenerationPictures } from '../../report/regenerative';
import type { Findings, RewardEstimate } from '../../report/report';
import { around, type Bounded, shareInterval, toEstimate, within } from '../../statistics/bounds';
import { histogramOf } from '../../statistics/histogram';
import { leastHalfWidth } from '../../statistics/intervals';
import { shorten } from '../../text';
import { checkSize } from '../paths/sizes';
import { allowForUnseen, findUnseen } from '../paths/unseen';
import { meanHoldingTimes } from '../paths/step-table';
import { type Bootstrapped, defaultResamples, Resampler, summarise } from './bootstrap';
import { BLOCK } from './cycle-walker';
import { columnSum, plainRatio } from './groups';
import { type CycleSetting, HomeCycles, REMEDY } from './home-cycles';
import type { PathPart } from './path-runner';
import { Convergence, MOST_DRAWN } from './pictures';
import { emptyReturns, type Returns, shareEstimator, stitch } from './returns';
import { checkEnded } from './schedule';
import { checkShares, lawOfShares, type Shares } from './state-shares';

interface PathSetting extends CycleSetting {
  chain?: Chain;
  recurrent: Uint32Array;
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

export class PathResults {
  private readonly atHome: HomeCycles;
  private readonly returns: Returns;
  private readonly holding: Float64Array;
  private readonly convergence: Convergence;
  private readonly resampler?: Resampler;
  private readonly resamples: number;
  private openSteps = 0;

  constructor(private readonly setting: PathSetting) {
    const { job, chain, options, rewards, home, estimator } = setting;
    this.atHome = new HomeCycles(setting);
    this.returns = emptyReturns(chain?.size ?? 0, job.cycles.by === 'rows' ? job.cycles.shape.buckets : 0);
    this.holding = chain ? meanHoldingTimes(chain) : new Float64Array(0);
    this.resamples = options.resamples ?? defaultResamples(this.holding.length);
    if (estimator === 'bootstrap')
      this.resampler = new Resampler(job.key, this.resamples, options.confidence);
    this.convergence =
      rewards.length > 0
        ? new Convergence(
            rewards.map(({ name }) => name),
            (i) => this.atHome.reward(i),
          )
        : new Convergence([shorten(home.name)], () => this.homeShare());
  }

  add({ blocks, returns, openSteps = 0 }: PathPart): void {
    this.openSteps = openSteps;
    for (const block of blocks) {
      checkSize(...block.subarray(BLOCK.time, BLOCK.totals + this.setting.rewards.length));
      this.atHome.groups.add(block);
      if (this.atHome.groups.rows.length >= 4) this.convergence.note(this.atHome.groups.steps);
    }
    if (returns) stitch(this.returns, returns);
  }

  /** For `--precision`: an interval that cannot be trusted yet counts as unbounded. */
  watched(): RewardEstimate[] {
    return this.setting.rewards.map(({ name }, i) => {
      const estimate = this.atHome.groups.rows.length > 0 ? this.atHome.reward(i) : around(0, Infinity);
      return { name, ...toEstimate(this.atHome.isDoubtful(i) ? around(estimate.value, Infinity) : estimate) };
    });
  }

  findings(stage: 'running' | 'stopped' | 'finished'): Findings {
    const { job, estimator, options, home, chain, path } = this.setting;
    const { rows, cycles, steps } = this.atHome.groups;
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
      const resampled = resampler && rows.length > 1 ? this.atHome.resampleReward(resampler, i) : undefined;
      let estimate = this.atHome.reward(i, resampled?.interval);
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

    const [numerator, denominator] = this.atHome.split()?.map((side) => columnSum(side, BLOCK.cycles)) ?? [];
    return {
      diagnostics: [
        ...(chain ? checkClasses(chain) : []),
        ...home.diagnostics,
        ...(shares ? checkShares(shares, REMEDY, options.split) : []),
        ...this.atHome.checkRewards(rewards),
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

  private homeShare(): Bounded {
    const { cycles } = this.setting.job;
    const holding = cycles.by === 'rows' ? this.holding[cycles.home] : (this.setting.path?.holding[0] ?? 1);
    const { value, error, count } = plainRatio(this.atHome.groups.rows, BLOCK.cycles);
    return within(around(holding * value, holding * this.atHome.critical(count) * error), {
      low: 0,
      high: 1,
    });
  }

  private shares(chain: Chain, resampler?: Resampler): Shares {
    const { returns, holding } = this;
    const { options, recurrent, job, rewards } = this.setting;
    const { confidence } = options;
    const allStates = shareEstimator(returns, holding, confidence);
    const first = BLOCK.totals + rewards.length;
    const classic = (state: number): Bounded => {
      const { value, error, count } = this.atHome.measure(first + state);
      if (!(value > 0 && value < 1)) return within({ ...allStates(state), value }, allStates(state));
      const halfWidth = (this.atHome.critical(count) * error) / (value * (1 - value));
      return shareInterval(
        value,
        1 - value,
        Math.max(halfWidth, leastHalfWidth(this.atHome.groups.cycles, confidence)),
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
      duration: columnSum(this.atHome.groups.rows, BLOCK.time),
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
}
