import { type Diagnostic, warning } from '../diagnostics';
import { formatEstimate } from '../report/format';
import { numeric, type RewardEstimate } from '../report/report';

/** After this many tasks, a reward whose interval still holds 0, or has no bound, no longer keeps the run going. */
const PATIENCE = 128;
/** An interval from the very first tasks can be narrow by luck. */
const FEWEST_TASKS = 2;

function bounds({ value, low = value, high = value }: RewardEstimate): [number, number] {
  return [numeric(low), numeric(high)];
}

function relativeHalfWidth(reward: RewardEstimate): number {
  const [low, high] = bounds(reward);
  return low === high ? 0 : (high - low) / 2 / Math.abs(numeric(reward.value));
}

/** More work may never give such a reward a relative precision. */
function isElusive(reward: RewardEstimate): boolean {
  return mayBeZero(reward) || !Number.isFinite(relativeHalfWidth(reward));
}

function mayBeZero(reward: RewardEstimate): boolean {
  const [low, high] = bounds(reward);
  return low <= 0 && high >= 0;
}

/** The stopping rule of `--precision`. It looks at tasks in order, so threads do not change it. */
export class PrecisionGoal {
  /** A guess at the share of the work that is done. */
  fraction = 0;

  constructor(private readonly precision: number) {}

  isSettled(rewards: readonly RewardEstimate[], tasks: number): boolean {
    const loose = this.loose(rewards);
    // Intervals shrink with the square root of the work.
    const shares = loose.map((reward) =>
      isElusive(reward) ? tasks / PATIENCE : (this.precision / relativeHalfWidth(reward)) ** 2,
    );
    this.fraction = Math.min(1, ...shares);
    return tasks >= FEWEST_TASKS && loose.every((reward) => tasks >= PATIENCE && isElusive(reward));
  }

  shortfalls(rewards: readonly RewardEstimate[]): Diagnostic[] {
    return this.loose(rewards).map((reward) => {
      const cause = mayBeZero(reward)
        ? 'cannot be told from 0, so no relative precision can be reached. If it is rare but not 0, try solve, or regenerative with --estimator rare'
        : `had not reached a precision of ${this.precision} when the run ended. Allow a longer run`;
      return warning('precision-missed', `'${reward.name}', at ${formatEstimate(reward)}, ${cause}.`);
    });
  }

  private loose(rewards: readonly RewardEstimate[]): RewardEstimate[] {
    return rewards.filter((reward) => !(relativeHalfWidth(reward) <= this.precision));
  }
}
