/** The cycles of every state along one path: the all-states estimator, VASD. */
import { type Bounded, shareInterval } from '../../statistics/bounds';
import { leastHalfWidth } from '../../statistics/intervals';
import { criticalValues } from '../../statistics/quantiles';

/**
 * A cycle of a state is one mean holding time there, then a time away. The arrays are by state. This
 * is plain data, and stretches that follow one another can be stitched together.
 */
export interface Returns {
  visits: Float64Array;
  /** The mean and summed squared deviations of the `visits - 1` times away between visits. */
  mean: Float64Array;
  squares: Float64Array;
  /** The time before the first visit. */
  head: Float64Array;
  /** The time since the last visit, or all the time if there was none. */
  tail: Float64Array;
  /** The times away again, dealt in turn into equally many sums for each state; empty but for the bootstrap. */
  buckets: Float64Array;
  /** The state in which the path ends; its holding time has not begun. */
  last: number;
}

/** With fewer cycles than this, intervals cover too seldom. */
export const FEWEST_CYCLES = 30;

export function emptyReturns(states: number, bucketsPerState: number): Returns {
  const [visits, mean, squares, head, tail] = Array.from({ length: 5 }, () => new Float64Array(states));
  return { visits, mean, squares, head, tail, buckets: new Float64Array(states * bucketsPerState), last: -1 };
}

/** Counts a visit that comes after this long away, or this long after the start. */
export function addVisit(returns: Returns, state: number, away: number): void {
  const { visits, mean, squares, buckets } = returns;
  const count = visits[state]++;
  if (count === 0) {
    returns.head[state] = away;
    return;
  }
  const deviation = away - mean[state];
  mean[state] += deviation / count;
  squares[state] += deviation * (away - mean[state]);
  const width = buckets.length / visits.length;
  if (width > 0) buckets[state * width + ((count - 1) % width)] += away;
}

/** Continues a path with a stretch that starts where it ends. Cycles that span the cut are joined. */
export function stitch(path: Returns, next: Returns): void {
  const { visits, mean, squares, tail, buckets } = path;
  const width = buckets.length / visits.length;
  for (let state = 0; state < visits.length; state++) {
    if (next.visits[state] === 0) {
      tail[state] += next.tail[state];
      continue;
    }
    addVisit(path, state, tail[state] + next.head[state]);
    tail[state] = next.tail[state];
    const before = visits[state] - 1;
    const added = next.visits[state] - 1;
    if (added === 0) continue;
    const difference = next.mean[state] - mean[state];
    const share = added / (before + added);
    mean[state] += difference * share;
    squares[state] += next.squares[state] + difference * difference * before * share;
    visits[state] += added;
    for (let i = 0; i < width; i++)
      buckets[state * width + ((before + i) % width)] += next.buckets[state * width + i];
  }
  path.last = next.last;
}

/** The cycles of a state that lie wholly within the path. */
export function completeCycles({ visits, last }: Returns, state: number): number {
  return Math.max(0, visits[state] - (state === last ? 0 : 1));
}

/**
 * The times away from a visited state. The two ends of the path count as one more cycle: without it, a
 * state that comes in bursts would seem as common as it is within a burst.
 */
export function timesAway(returns: Returns, state: number): { count: number; mean: number; error: number } {
  const count = returns.visits[state];
  const deviation = returns.head[state] + returns.tail[state] - returns.mean[state];
  const squares = returns.squares[state] + (deviation * deviation * (count - 1)) / count;
  const error = count > 1 ? Math.sqrt(squares / (count - 1) / count) : Infinity;
  return { count, mean: returns.mean[state] + deviation / count, error };
}

/** Whether the cycles are too few, or so unequal that a few of them hold nearly all the time. */
export function hasFewCycles(returns: Returns, state: number): boolean {
  const { mean, error } = timesAway(returns, state);
  return completeCycles(returns, state) < FEWEST_CYCLES || !(error < 0.25 * mean);
}

/** Estimates the long-run probability of a visited state: its holding time over its mean cycle. */
export function shareEstimator(
  returns: Returns,
  holding: ArrayLike<number>,
  confidence: number,
): (state: number) => Bounded {
  const critical = criticalValues(confidence);
  return (state) => {
    const { count, mean, error } = timesAway(returns, state);
    if (!(mean > 0)) return { value: 1, low: 1, high: 1 };
    return shareInterval(
      holding[state],
      mean,
      Math.max((critical(count) * error) / mean, leastHalfWidth(count, confidence)),
    );
  };
}
