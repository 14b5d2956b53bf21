/** Estimates from biased cycles, for the numerators, and plain ones, for the mean length of a cycle. */
import type { Diagnostic } from '../../../diagnostics';
import { stateName } from '../../../model/state-names';
import { forPicture } from '../../../report/pictures';
import type { Regeneration } from '../../../report/regenerative';
import { type Findings, type Law, quantity, type RewardEstimate } from '../../../report/report';
import { Stream } from '../../../random/stream';
import { around, type Bounded, toEstimate, within } from '../../../statistics/bounds';
import { leastHalfWidth } from '../../../statistics/intervals';
import { variance } from '../../../statistics/moments';
import { criticalValues } from '../../../statistics/quantiles';
import { shorten } from '../../../text';
import { reachable } from '../../../model/rows';
import { checkSize } from '../../paths/sizes';
import type { Observable } from '../../paths/models';
import type { RegenerativeOptions } from '../description';
import { Convergence, pathPicture, PREVIEW_STEPS } from '../pictures';
import { FEWEST_CYCLES } from '../returns';
import { checkEnded } from '../schedule';
import { checkTally, type Named } from './doubts';
import type { RareJob } from './runner';
import { Sampler } from './sampler';
import { COLUMN, emptyRareTally, mergeRareTallies, type RareTally } from './tally';
import type { Terrain } from './terrain';
import { effectiveCycles, isDegenerate, weightedMean } from './weighted';

export interface RareSetting {
  job: RareJob;
  options: RegenerativeOptions;
  terrain: Terrain;
  rewards: Observable[];
  failures: Regeneration['failures'];
  exactTime?: number;
  diagnostics: Diagnostic[];
}

/** A reward, or the mean time to the target. */
interface Sought extends Named {
  estimate(): Bounded;
}

type TimePart = 'timeAway' | 'timeBeforeHit';

const UNIT = { low: 0, high: 1 };

export class RareResults {
  private readonly tally: RareTally;
  private readonly rewards: Sought[];
  private readonly sought: Sought[];
  private readonly convergence: Convergence;
  private readonly critical: (count: number) => number;
  /** Empty unless the states get estimates. */
  private readonly isRecurrent: Uint8Array;
  /** If so, biasing has left no rare kind of cycle unseen. */
  private hasMetEveryState = false;

  constructor(private readonly setting: RareSetting) {
    const { job, options, terrain } = setting;
    this.tally = emptyRareTally(setting.rewards.length + job.states);
    this.critical = criticalValues(options.confidence);
    const { ground, states } = job;
    this.isRecurrent =
      ground.by === 'rows' && states > 0
        ? reachable(ground.chain, Uint32Array.of(ground.home))
        : new Uint8Array(0);
    this.rewards = (job.endsAtTarget ? [] : setting.rewards).map(({ name, span }, i) => {
      const column = COLUMN.rewards + i;
      return {
        name,
        column,
        estimate: () => within(shifted(this.perTime(column), terrain.home.rewards[i], 1), span),
      };
    });
    const time = { name: `time until ${options.until}`, column: COLUMN.hit, estimate: () => this.meanTime() };
    this.sought = [...(options.until === undefined ? [] : [time]), ...this.rewards];
    const away = {
      name: `away from ${shorten(terrain.nameOf(terrain.home))}`,
      estimate: () => this.perTime(COLUMN.timeAway),
    };
    const drawn = this.sought.length > 0 ? this.sought : [away];
    this.convergence = new Convergence(
      drawn.map(({ name }) => name),
      (i) => drawn[i].estimate(),
    );
  }

  add(part: RareTally): void {
    const { tally } = this;
    mergeRareTallies(tally, part);
    checkSize(tally.timeAway.mean, ...tally.biased.sum);
    const isMet = (state: number): boolean => tally.biased.earners[this.columnOf(state)] >= FEWEST_CYCLES;
    this.hasMetEveryState =
      this.isRecurrent.length > 0 && this.isRecurrent.every((counts, state) => !counts || isMet(state));
    if (tally.timeAway.count > 0) this.convergence.note(tally.steps);
  }

  /** For `--precision`: an interval that cannot be trusted yet counts as unbounded. */
  watched(): RewardEstimate[] {
    if (this.tally.timeAway.count === 0) return [];
    return this.sought.map(({ name, column, estimate }) => {
      const isDoubtful = this.varies(column) && isDegenerate(this.tally.biased, column);
      return { name, ...toEstimate(isDoubtful ? around(estimate().value, Infinity) : estimate()) };
    });
  }

  findings(): Findings {
    const { job, options, terrain, failures, exactTime } = this.setting;
    const { biased, timeAway, steps, openSteps } = this.tally;
    const state = terrain.nameOf(terrain.home);
    checkEnded(timeAway.count > 0 ? steps - openSteps : 0, openSteps, state);
    const time = {
      ...toEstimate(this.meanTime()),
      ...(exactTime !== undefined && { exact: quantity(exactTime) }),
    };
    const hasHit = biased.earners[COLUMN.hit] > 0;
    const scope = job.endsAtTarget
      ? ` The chain is not known to return from '${options.until}', so only the time to reach it is estimated.`
      : '';
    return {
      diagnostics: [
        ...this.setting.diagnostics,
        ...checkTally(
          this.tally,
          this.sought.filter(({ column }) => this.varies(column)),
          this.states(),
        ),
      ],
      method: {
        name: 'balanced failure biasing (rare)',
        reason: `Biased cycles give the numerators, and plain ones the length of a cycle.${scope}`,
      },
      rewards: this.rewards.map(({ name, estimate }) => ({ name, ...toEstimate(estimate()) })),
      distribution: this.distribution(),
      hitting:
        options.until === undefined
          ? undefined
          : hasHit
            ? { probability: { value: 1 }, time }
            : { probability: { value: 0, ...UNIT } },
      regeneration: {
        estimator: 'rare',
        state,
        cycles: biased.cycles + timeAway.count,
        steps,
        split: { numerator: biased.cycles, denominator: timeAway.count },
        failures,
        effectiveCycles: this.sought.map(({ name, column }) => ({
          name,
          value: forPicture(effectiveCycles(biased, column)),
        })),
        pictures: { path: pathPicture(this.preview()), convergence: this.convergence.series() },
      },
      chosenOptions: {
        estimator: 'rare',
        split: job.split,
        ...(options.precision === undefined && { [job.schedule.unit]: job.schedule.total }),
      },
    };
  }

  /**
   * The mean time of a cycle, or of its part before the target. It comes from the plain cycles, unless
   * the biased ones show rare stays that those missed and that are long enough to matter.
   */
  private cycleTime(part: TimePart): { mean: number; error: number; isIndependent: boolean } {
    const { biased, [part]: plain } = this.tally;
    const { home } = this.setting.terrain;
    const stay = 1 / (home.failureRate + home.otherRate);
    const error = Math.sqrt(variance(plain) / plain.count);
    const weighted = weightedMean(biased, COLUMN[part]);
    const slack = 5 * Math.hypot(weighted.error, error);
    return weighted.mean - plain.mean > slack
      ? { mean: stay + weighted.mean, error: weighted.error, isIndependent: false }
      : { mean: stay + plain.mean, error, isIndependent: true };
  }

  /** A column's mean over the mean time of a cycle. */
  private perTime(column: number, part: TimePart = 'timeAway'): Bounded {
    const { biased, timeAway } = this.tally;
    const { mean, error } = weightedMean(biased, column);
    const time = this.cycleTime(part);
    const value = mean / time.mean;
    const count = Math.min(biased.cycles, timeAway.count);
    if (error === Infinity || count < 2) return around(value, Infinity);
    const [above, below] = [error / time.mean, (Math.abs(value) * time.error) / time.mean];
    const halfWidth = Math.max(
      this.critical(count) * (time.isIndependent ? Math.hypot(above, below) : above + below),
      this.hasMetEveryState ? 0 : Math.abs(value) * leastHalfWidth(count, this.setting.options.confidence),
    );
    if (Math.abs(biased.sum[column]) < biased.absolute[column] || value === 0)
      return around(value, halfWidth);
    // A sum of weights of one sign is skewed, much as its logarithm is not.
    const ends = [-1, 1].map((side) => value * Math.exp((side * halfWidth) / value));
    return { value, low: ends[0], high: ends[1] };
  }

  /** The mean time to the target or back home, over the chance that the target comes first. */
  private meanTime(): Bounded {
    const { value, low, high } = this.perTime(COLUMN.hit, 'timeBeforeHit');
    return { value: 1 / value, low: 1 / high, high: 1 / Math.max(0, low) };
  }

  private columnOf(state: number): number {
    const { home } = this.setting.terrain;
    return state === home.state ? COLUMN.timeAway : COLUMN.rewards + home.rewards.length + state;
  }

  private distribution(): Law | undefined {
    const { ground, states } = this.setting.job;
    if (ground.by !== 'rows' || states === 0) return undefined;
    const estimates = Array.from(this.isRecurrent, (isRecurrent, state) => {
      const share = isRecurrent ? this.perTime(this.columnOf(state)) : around(0, 0);
      return within(state === ground.home ? shifted(share, 1, -1) : share, UNIT);
    });
    return {
      values: estimates.map(({ value }) => value),
      entry: (state) => ({
        state: stateName(ground.chain.names, state),
        ...toEstimate(estimates[state]),
        cycles: this.tally.biased.earners[this.columnOf(state)],
      }),
    };
  }

  private varies(column: number): boolean {
    return column === COLUMN.hit || this.setting.job.varying.includes(column - COLUMN.rewards);
  }

  private states(): Named[] {
    const { ground } = this.setting.job;
    if (ground.by !== 'rows') return [];
    return [...this.isRecurrent.keys()]
      .filter((state) => this.isRecurrent[state])
      .map((state) => ({ name: stateName(ground.chain.names, state), column: this.columnOf(state) }));
  }

  /** A biased path, as far as it goes. */
  private preview(): { name: string; holding: number }[] {
    const { terrain, job } = this.setting;
    const sampler = new Sampler(new Stream(job.key));
    const visits = [];
    for (let place = terrain.home; visits.length < PREVIEW_STEPS / 4 && place.rates.length > 0;) {
      if (place === terrain.home) sampler.restart();
      visits.push({ name: terrain.nameOf(place), holding: 1 / (place.failureRate + place.otherRate) });
      place = terrain.follow(place, sampler.biasedMove(place));
    }
    return visits;
  }
}

function shifted({ value, low, high }: Bounded, by: number, sign: 1 | -1): Bounded {
  return sign > 0
    ? { value: by + value, low: by + low, high: by + high }
    : { value: by - value, low: by - high, high: by - low };
}
