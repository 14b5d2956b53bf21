/** Maximum likelihood from paths that are seen whole (Anderson and Goodman, 1957; Albert, 1962). */
import { Refusal } from '../../diagnostics';
import { LINK } from '../../formats/observations/order';
import type { Observations } from '../../formats/observations/read-observations';
import { type Estimate, numeric } from '../../report/report';
import { proportionInterval } from '../../statistics/intervals';
import { normalCritical } from '../../statistics/quantiles';
import { quoted } from '../../text';
import type { Timing } from './timing';

export interface Pair {
  from: number;
  to: number;
  count: number;
}

export interface Transition extends Pair {
  /** The value as a model file writes it. */
  written: string;
  estimate(): Estimate;
}

export interface Tally {
  /** Sorted by `from`, then `to`; a state that follows itself is included. */
  pairs: Pair[];
  /** For each state: the observations that another follows, and those where the other differs. */
  followed: Float64Array;
  left: Float64Array;
  /** The time for which each state was watched; in steps, where there are no spans. */
  exposure: Float64Array;
}

export function tally({ names, states }: Observations, timing: Timing): Tally {
  const size = names.length;
  const counts = new Map<number, Pair>();
  const [followed, left, watched] = Array.from({ length: 3 }, () => new Float64Array(size));
  for (let at = 0; at < states.length; at++) {
    const from = states[at];
    if ('spans' in timing) watched[from] += timing.spans[at];
    if (timing.links[at + 1] !== LINK.direct) continue;
    const to = states[at + 1];
    const pair = counts.get(from * size + to);
    if (pair) pair.count++;
    else counts.set(from * size + to, { from, to, count: 1 });
    followed[from]++;
    if (from !== to) left[from]++;
  }
  const pairs = [...counts.values()].sort((a, b) => a.from - b.from || a.to - b.to);
  return { pairs, followed, left, exposure: 'spans' in timing ? watched : followed };
}

/** Byar's approximation to the exact interval for the mean of a Poisson count. */
function poissonInterval(count: number, z: number): { low: number; high: number } {
  const end = (n: number, side: number): number =>
    n * Math.max(0, 1 - 1 / (9 * n) + (side * z) / (3 * Math.sqrt(n))) ** 3;
  return { low: end(count, -1), high: end(count + 1, 1) };
}

/** Twelve digits hide the rounding in a long sum of times. */
const tidy = (value: number): number => Number(value.toPrecision(12));

export function estimateTransitions(
  { names }: Observations,
  timing: Timing,
  { pairs, followed, exposure }: Tally,
  confidence: number,
): Transition[] {
  const z = normalCritical(confidence);
  // In a large table most counts are small and come again.
  const known = new Map<string, Estimate>();
  const share = ({ from, count }: Pair): Estimate => {
    const key = `${count}/${followed[from]}`;
    const estimate = known.get(key) ?? proportionInterval(count, followed[from], confidence);
    known.set(key, estimate);
    return estimate;
  };
  if (timing.rows === 'steps') {
    return pairs.map((pair) => {
      const written = `${pair.count}/${followed[pair.from]}`;
      return { ...pair, written, estimate: () => ({ ...share(pair), fraction: written }) };
    });
  }
  return pairs
    .filter(({ from, to }) => from !== to)
    .map((pair) => {
      const { from, count } = pair;
      if (timing.rows === 'path') {
        const holding = timing.holding[from];
        const estimate = (): Estimate => {
          const { value, low = 0, high = 1 } = share(pair);
          return {
            value: numeric(value) / holding,
            low: numeric(low) / holding,
            high: numeric(high) / holding,
          };
        };
        requireFinite(1 / holding, names[from]);
        return { ...pair, written: `${count}/${followed[from]} / ${holding}`, estimate };
      }
      const time = tidy(exposure[from]);
      const { low, high } = poissonInterval(count, z);
      requireFinite(high / time + time, names[from]);
      return {
        ...pair,
        written: `${count}/${time}`,
        estimate: () => ({ value: count / time, low: low / time, high: high / time }),
      };
    });
}

function requireFinite(rate: number, name: string): void {
  if (!Number.isFinite(rate))
    throw new Refusal(
      'bad-number',
      `The time spent in ${quoted(name)} is 0, or beyond what a number can hold, so its rates cannot be estimated. Record the times more finely, or in another unit.`,
    );
}
