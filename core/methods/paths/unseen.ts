/** What can be said of the states of a listed chain that a path never visited. */
import type { Chain } from '../../model/chain';
import { statesWhere } from '../../model/classes';
import { exitRates } from '../../model/rows';
import { type Bounded, spanOf, within } from '../../statistics/bounds';
import { leastHalfWidth } from '../../statistics/intervals';

/** What some paths showed. */
export interface Sightings {
  /** Whether a state can hold any of the time at all. */
  matters(state: number): boolean;
  /** Positive just for the states that were visited. */
  shares: ArrayLike<number>;
  /** The upper end of a visited state's share. */
  high(state: number): number;
  /** The time of all the paths together. */
  duration: number;
  confidence: number;
  /** How many paths began in the initial law, where their first stays count. */
  starts?: number;
  /** Where the question is about paths of this length: no stay counts for more. */
  horizon?: number;
}

export interface Unseen {
  /** The states that matter and were not visited. */
  states: Uint32Array;
  /** An upper bound on their probability together, unless it was too costly to find. */
  mass?: number;
  /**
   * The time that rare, long stays among them could add, for each unit of time that was seen. Short or
   * frequent stays add little here: the paths met their like, so the spread of batches allows for them.
   */
  missedTime: number;
}

const MOST_OPERATIONS = 2e7;
const SMALL_SET = 200;
const MOST_SWEEPS = 20_000;

/**
 * The time spent among the unseen states is the rate of entering them, which the upper bounds `high`
 * of the visited states give, times the mean time to get out again, which the rows give.
 */
export function findUnseen(chain: Chain, sightings: Sightings): Unseen {
  const { size, rowStart, target, value, initial } = chain;
  const { matters, shares, high, duration, confidence, starts = 0, horizon = Infinity } = sightings;
  const states = statesWhere(size, (state) => shares[state] === 0 && matters(state));
  if (states.length === 0) return { states, mass: 0, missedTime: 0 };
  // Stays of one length could all have been missed only if a few of them were to be expected.
  const mostMissed = (stay: number): number => stay * leastHalfWidth(duration, confidence);
  const escape = escapeTimeBounds(chain, states);
  if (!escape) {
    // A small set that holds the chain too long to measure may well hold it nearly always.
    if (states.length > SMALL_SET) return { states, missedTime: 0 };
    return { states, mass: Math.min(1, mostMissed(horizon)), missedTime: mostMissed(horizon) };
  }

  const timeByLength = new Map<number, number>();
  const enter = (state: number, rate: number): void => {
    const stay = Math.min(escape[state], horizon);
    const length = 2 ** Math.ceil(Math.log2(stay));
    timeByLength.set(length, (timeByLength.get(length) ?? 0) + rate * stay);
  };
  initial.states.forEach((state, i) => {
    if (starts > 0 && escape[state] > 0) enter(state, (initial.probabilities[i] * starts) / duration);
  });
  for (let from = 0; from < size; from++) {
    if (shares[from] === 0) continue;
    let share: number | undefined;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      if (escape[target[entry]] > 0) enter(target[entry], (share ??= high(from)) * value[entry]);
  }
  let [mass, missedTime] = [0, 0];
  for (const [length, time] of timeByLength) {
    mass += time;
    missedTime += Math.min(time, mostMissed(Math.min(length, horizon)));
  }
  return { states, mass: Math.min(1, mass), missedTime };
}

/** The share of all the time that the missed stays could hold. */
export function missedShare({ missedTime }: Unseen): number {
  return missedTime < Infinity ? missedTime / (1 + missedTime) : 1;
}

/**
 * Bounds the mean time to leave a set, from each of its states. Each sweep keeps it true that this time
 * is at most `time + remaining * longest`, where `longest` is the largest such mean; so `longest` is at
 * most the largest `time / (1 - remaining)`.
 */
function escapeTimeBounds(chain: Chain, states: Uint32Array): Float64Array | undefined {
  const { size, rowStart, target, value } = chain;
  const exit = exitRates(chain);
  if (states.some((state) => exit[state] === 0)) return undefined;
  const time = new Float64Array(size);
  const remaining = new Float64Array(size);
  for (const state of states) remaining[state] = 1;
  const entries = states.reduce((sum, state) => sum + rowStart[state + 1] - rowStart[state], 0);
  let worst = 1;
  for (let sweep = 0; sweep < Math.min(MOST_SWEEPS, MOST_OPERATIONS / entries) && worst > 0.01; sweep++) {
    worst = 0;
    for (const state of states) {
      let timeSum = 1;
      let remainingSum = 0;
      for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
        if (target[entry] === state) continue;
        timeSum += value[entry] * time[target[entry]];
        remainingSum += value[entry] * remaining[target[entry]];
      }
      time[state] = timeSum / exit[state];
      remaining[state] = remainingSum / exit[state];
      worst = Math.max(worst, remaining[state]);
    }
  }
  if (worst > 1 - 1e-9) return undefined;
  const longest = states.reduce((most, state) => Math.max(most, time[state] / (1 - remaining[state])), 0);
  return time.map((sure, state) => sure + remaining[state] * longest);
}

/**
 * Widens a reward's interval by what the unseen states could add: through stays that were missed, and
 * through values beyond any that the path met. With no bound on their probability, a reward that never
 * varied gets its whole range.
 */
export function allowForUnseen(
  estimate: Bounded,
  values: Float64Array,
  shares: ArrayLike<number>,
  unseen: Unseen,
): Bounded {
  const seen = spanOf(values.filter((_, state) => shares[state] > 0));
  const hidden = spanOf(Float64Array.from(unseen.states, (state) => values[state]));
  const all = { low: Math.min(seen.low, hidden.low), high: Math.max(seen.high, hidden.high) };
  const isConstant = seen.low === seen.high;
  const { value, low, high } = within(isConstant ? { value: seen.low, ...seen } : estimate, all);
  const [mass, missed] = [unseen.mass ?? Number(isConstant), missedShare(unseen)];
  const below = Math.max(mass * (seen.low - all.low), missed * Math.max(0, low - hidden.low));
  const above = Math.max(mass * (all.high - seen.high), missed * Math.max(0, hidden.high - high));
  return within({ value, low: low - below, high: high + above }, all);
}
