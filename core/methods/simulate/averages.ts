/** The time averages of rewards and states, with their batch-means intervals. */
import type { Chain } from '../../model/chain';
import { reachable } from '../../model/rows';
import { stateName } from '../../model/state-names';
import type { Law } from '../../report/report';
import { around, type Bounded, shareInterval, toEstimate, within } from '../../statistics/bounds';
import { leastHalfWidth } from '../../statistics/intervals';
import { studentCritical } from '../../statistics/quantiles';
import { ratioError, type Ratios } from '../../statistics/ratios';
import { skewedInterval } from '../../statistics/skew';
import { allowForUnseen, findUnseen, missedShare, type Unseen } from '../paths/unseen';
import type { SimulateOptions } from './description';
import { horizonOf, type Layout } from './layout';
import type { Probe } from './probe';
import { skewOfAverage, type Tally } from './tally';
import { endingsOf } from './walkers/listed-walker';
import type { Subject } from './walkers/subject';

export interface Averages {
  rewards: Bounded[];
  /** For each observable: the variance of its value at one instant, where that is known. */
  variances: (number | undefined)[];
  /** For each observable: whether the runs only ever saw one value. */
  isFlat: boolean[];
  unseen?: Unseen;
  distribution?: Law;
}

function critical({ count }: Ratios, confidence: number): number {
  return count > 1 ? studentCritical(confidence, count - 1) : Infinity;
}

/** From the batches alone. A reward that never varied may lie anywhere in its range. */
export function batchAverages(
  { observables }: Subject,
  tally: Tally,
  confidence: number,
  probe?: Probe,
): Averages {
  const { byBatch, byPhase } = tally;
  const factor = critical(byBatch, confidence);
  const variances = observables.map((_, i) => probe?.variances[i]);
  const isFlat = observables.map((_, i) => {
    const noise = 1e-11 * Math.abs(byBatch.value[i]);
    const isLevel = (phase: Ratios): boolean =>
      phase.count === 0 ||
      (Math.abs(phase.value[i] - byBatch.value[i]) <= noise &&
        Math.sqrt(Math.abs(phase.squares[i])) <= noise * phase.weight);
    return !variances[i] && byPhase.every(isLevel);
  });
  const rewards = observables
    .filter(({ isReward }) => isReward)
    .map((observable, i) => {
      const span = observable.spanBeforeEnd ?? observable.span;
      const value = byBatch.value[i];
      if (isFlat[i] || byBatch.count < 2) return within(around(value, Infinity), span);
      // Batches that all agree leave room for a step too rare to have been taken.
      const room = Math.min(value - span.low, span.high - value, Math.abs(value) || 1);
      const least = room * leastHalfWidth(Math.max(1, tally.steps), confidence);
      const error = Math.max(least / factor, ratioError(byBatch, i));
      return within(skewedInterval(value, error, factor, skewOfAverage(tally, i)), span);
    });
  return { rewards, variances, isFlat };
}

/** Adds the share of each state, and what the states that were not visited could change. */
export function listedAverages(
  chain: Chain,
  { rewards }: Averages,
  { occupancy, byRun, steps }: Tally,
  layout: Layout,
  { confidence, until }: SimulateOptions,
): Averages {
  const shares = occupancy.value;
  const factor = critical(occupancy, confidence);
  const observed = (state: number): Bounded => {
    const share = Math.min(1, shares[state]);
    const error = ratioError(occupancy, state);
    if (occupancy.count < 2) return { value: share, low: 0, high: 1 };
    return share === 1
      ? around(1, 0)
      : shareInterval(
          share,
          1 - share,
          Math.max((factor * error) / (share * (1 - share)), leastHalfWidth(steps, confidence)),
        );
  };
  const endings = until === undefined ? undefined : endingsOf(chain, until);
  // No time is spent in a state where runs end.
  const possible = reachable(chain, chain.initial.states, endings).map((isMet, state) =>
    endings?.[state] ? 0 : isMet,
  );
  const unseen = findUnseen(chain, {
    matters: (state) => possible[state] === 1,
    shares,
    high: (state) => observed(state).high,
    duration: occupancy.weight,
    confidence,
    starts: layout.burnIn === 0 ? byRun.count : 0,
    horizon: horizonOf(layout, chain.kind === 'dtmc'),
  });

  const columns = [...chain.rewards.map(({ values }) => values), shares.map((_, state) => state)];
  const someSeen = shares.findIndex((share) => share > 0);
  const isFlat = columns.map((values) =>
    shares.every((share, state) => share === 0 || values[state] === values[someSeen]),
  );
  const variances = columns.map((values) => {
    const mean = shares.reduce((sum, share, state) => sum + share * values[state], 0);
    return shares.reduce((sum, share, state) => sum + share * (values[state] - mean) ** 2, 0);
  });
  const entry = (state: number): Bounded => {
    if (shares[state] === 0) return { value: 0, low: 0, high: possible[state] ? (unseen.mass ?? 1) : 0 };
    const estimate = observed(state);
    return {
      ...estimate,
      low: isFlat.at(-1) ? 1 - (unseen.mass ?? 1) : estimate.low * (1 - missedShare(unseen)),
    };
  };
  return {
    rewards: rewards.map((estimate, i) => allowForUnseen(estimate, columns[i], shares, unseen)),
    variances,
    isFlat,
    unseen,
    distribution: {
      values: shares,
      entry: (state) => ({ state: stateName(chain.names, state), ...toEstimate(entry(state)) }),
    },
  };
}
