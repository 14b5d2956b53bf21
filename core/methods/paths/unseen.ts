/** What can be said of the states of a listed chain that a path never visited. */
import type { Chain } from '../../model/chain';
import { statesWhere } from '../../model/classes';
import { exitRates } from '../../model/rows';
import { type Bounded, type Span, within } from '../../statistics/bounds';

export interface Unseen {
  /** The states that matter and were not visited. */
  states: Uint32Array;
  /** An upper bound on their long-run probability together, unless it was too costly to find. */
  mass?: number;
}

const MOST_OPERATIONS = 2e7;
const SMALL_SET = 200;
const MOST_SWEEPS = 20_000;

/**
 * The time spent among the unseen states is the rate of entering them, which the upper bounds `high`
 * of the visited states give, times the mean time to get out again, which the rows give.
 */
export function findUnseen(
  chain: Chain,
  matters: (state: number) => boolean,
  shares: ArrayLike<number>,
  high: (state: number) => number,
): Unseen {
  const { size, rowStart, target, value } = chain;
  const states = statesWhere(size, (state) => shares[state] === 0 && matters(state));
  if (states.length === 0) return { states, mass: 0 };
  const escape = escapeTimeBounds(chain, states);
  // A small set that holds the chain too long to measure may well hold it nearly always.
  if (!escape) return states.length <= SMALL_SET ? { states, mass: 1 } : { states };
  let mass = 0;
  for (let from = 0; from < size; from++) {
    if (shares[from] === 0) continue;
    let lost = 0;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      lost += value[entry] * escape[target[entry]];
    if (lost > 0) mass += high(from) * lost;
  }
  return { states, mass: Math.min(1, mass) };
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
 * Widens a reward's interval by what the unseen states could add, where they hold values beyond any
 * that the path met. With no bound on their probability, a reward that never varied gets its whole range.
 */
export function allowForUnseen(
  estimate: Bounded,
  values: Float64Array,
  shares: ArrayLike<number>,
  { states, mass }: Unseen,
): Bounded {
  const seen: Span = { low: Infinity, high: -Infinity };
  const include = (span: Span, value: number): void => {
    span.low = Math.min(span.low, value);
    span.high = Math.max(span.high, value);
  };
  for (let state = 0; state < values.length; state++) if (shares[state] > 0) include(seen, values[state]);
  const all = { ...seen };
  for (const state of states) include(all, values[state]);
  const isConstant = seen.low === seen.high;
  const { value, low, high } = isConstant ? { value: seen.low, ...seen } : estimate;
  const share = mass ?? (isConstant ? 1 : 0);
  return within(
    { value, low: low - share * (seen.low - all.low), high: high + share * (all.high - seen.high) },
    all,
  );
}
