/** What the cycles at home show of the rewards, whichever of `vasd`, `bootstrap` and `classic` walked them. */
import { type Diagnostic, warning } from '../../diagnostics';
import type { Estimator } from '../../report/regenerative';
import type { RewardEstimate } from '../../report/report';
import { around, type Bounded, within } from '../../statistics/bounds';
import { leastHalfWidth } from '../../statistics/intervals';
import { criticalValues } from '../../statistics/quantiles';
import { skewedInterval } from '../../statistics/skew';
import { counted, listSome, shorten } from '../../text';
import type { Observable } from '../paths/models';
import type { Bootstrapped, Resampler } from './bootstrap';
import { BLOCK, type Home } from './cycle-walker';
import type { RegenerativeOptions } from './description';
import {
  Groups,
  jackknifeRatio,
  type Measured,
  plainRatio,
  restsOnFew,
  skewOfRatio,
  splitRatio,
  splitRows,
} from './groups';
import type { PathJob } from './path-runner';
import { FEWEST_CYCLES } from './returns';

export interface CycleSetting {
  job: PathJob;
  estimator: Exclude<Estimator, 'rare'>;
  options: RegenerativeOptions;
  home: Home;
  rewards: Observable[];
}

export const REMEDY = 'Raise --steps or, for rare failures, use --estimator rare.';

export class HomeCycles {
  readonly groups: Groups;
  readonly critical: (count: number) => number;

  constructor(private readonly setting: CycleSetting) {
    this.groups = new Groups(setting.job.blocksPerTask);
    this.critical = criticalValues(setting.options.confidence);
  }

  split(): [Float64Array[], Float64Array[]] | undefined {
    const { split } = this.setting.options;
    return split === undefined || this.groups.rows.length < 2
      ? undefined
      : splitRows(this.groups.rows, split);
  }

  measure(column: number): Measured {
    const sides = this.split();
    if (sides) return splitRatio(sides, column);
    return (this.setting.estimator === 'classic' ? jackknifeRatio : plainRatio)(this.groups.rows, column);
  }

  reward(i: number, resampled?: Bounded): Bounded {
    const { home, rewards, options } = this.setting;
    const { value, error, count } = this.measure(BLOCK.totals + i);
    const least = Math.abs(value) * leastHalfWidth(this.groups.cycles, options.confidence);
    if (resampled && resampled.high - resampled.low > 2 * least) return within(resampled, rewards[i].span);
    // A reward that never left its baseline gives no measure of the error.
    const rounding = this.setting.job.cycles.by === 'events' ? 1e-13 * Math.abs(home.baselines[i]) : 0;
    const isFlat = Math.abs(value) + error <= rounding;
    const centre = home.baselines[i] + value;
    if (isFlat || count < 2) return within(around(centre, Infinity), rewards[i].span);
    const critical = this.critical(count);
    const skew = skewOfRatio(this.groups.rows, BLOCK.totals + i);
    return within(skewedInterval(centre, Math.max(error, least / critical), critical, skew), rewards[i].span);
  }

  resampleReward(resampler: Resampler, i: number): Bootstrapped {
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

  isDoubtful(reward: number): boolean {
    const { span } = this.setting.rewards[reward];
    const { rows } = this.groups;
    return (
      span.low < span.high &&
      (rows.length === 0 || restsOnFew(rows, BLOCK.totals + reward, this.setting.options.split))
    );
  }

  checkRewards(estimates: RewardEstimate[]): Diagnostic[] {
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
