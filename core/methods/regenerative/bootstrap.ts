/**
 * The bootstrap of a ratio (Efron, 1979), as BVASD applies it to each state's cycles. What is resampled
 * is a bounded number of sums of cycles; while the cycles are no more than that, each is its own sum.
 */
import { Refusal } from '../../diagnostics';
import { deriveKey, type Key } from '../../random/key';
import { Stream } from '../../random/stream';
import type { Resampled } from '../../report/regenerative';
import type { Bounded } from '../../statistics/bounds';
import { emptyMoments, observe, variance } from '../../statistics/moments';
import { hasFewCycles, type Returns, timesAway } from './returns';

export interface Bootstrapped {
  /** The estimate in each resample. */
  estimates: Float64Array;
  /** Absent where the resamples are too few for the confidence, or too alike. */
  interval?: Bounded;
}

const MOST_RESAMPLES = 100_000;
const MOST_REMEMBERED_DRAWS = 2 ** 26;

export class Resampler {
  /** By sample size: how often each resample draws each item. Estimates of one size share them. */
  private readonly draws = new Map<number, Uint8Array>();

  constructor(
    private readonly key: Key,
    private readonly resamples: number,
    private readonly confidence: number,
  ) {
    if (resamples > MOST_RESAMPLES)
      throw new Refusal('usage', `--resamples takes at most ${MOST_RESAMPLES}; a few thousand are as good.`);
  }

  /** The interval is the studentised one, which follows the skew of rare events. */
  ratio(tops: number[], bottoms: number[]): Bootstrapped {
    const size = tops.length;
    const total = bottoms.reduce((a, b) => a + b);
    const value = tops.reduce((a, b) => a + b) / total;
    const weights = Float64Array.from(bottoms, (bottom) => bottom / total);
    const residuals = weights.map((weight, i) => tops[i] / total - value * weight);
    const { estimates, pivots } = resample(this.drawsOf(size), value, residuals, weights);
    const rank = Math.round(((this.resamples + 1) * (1 - this.confidence)) / 2);
    if (rank < 5 || !pivots.every(Number.isFinite)) return { estimates };
    pivots.sort();
    const error = Math.hypot(...residuals);
    return {
      estimates,
      interval: {
        value,
        low: value - pivots[this.resamples - rank] * error,
        high: value - pivots[rank - 1] * error,
      },
    };
  }

  /** BVASD for one visited state. */
  share(returns: Returns, state: number, holding: number): Bootstrapped {
    const width = returns.buckets.length / returns.visits.length;
    const { count } = timesAway(returns, state);
    const sums = [...returns.buckets.subarray(state * width, state * width + Math.min(width, count))];
    sums[(count - 1) % width] += returns.head[state] + returns.tail[state];
    const { estimates, interval } = this.ratio(
      sums,
      sums.map((_, i) => Math.ceil((count - i) / width)),
    );
    const share = (away: number): number => holding / (holding + Math.max(0, away));
    return {
      estimates: estimates.map(share),
      interval:
        interval && !hasFewCycles(returns, state)
          ? { value: share(interval.value), low: share(interval.high), high: share(interval.low) }
          : undefined,
    };
  }

  private drawsOf(size: number): Uint8Array {
    let draws = this.draws.get(size);
    if (draws) return draws;
    if (this.draws.size * this.resamples * size > MOST_REMEMBERED_DRAWS) this.draws.clear();
    this.draws.set(size, (draws = new Uint8Array(this.resamples * size)));
    const stream = new Stream(deriveKey(this.key, 'bootstrap', size));
    for (let first = 0; first < draws.length; first += size)
      for (let i = 0; i < size; i++) draws[first + stream.below(size)]++;
    return draws;
  }
}

/** Each resample's ratio, and its distance from `value` in its own standard errors. */
function resample(
  draws: Uint8Array,
  value: number,
  residuals: Float64Array,
  weights: Float64Array,
): { estimates: Float64Array; pivots: Float64Array } {
  const size = weights.length;
  const estimates = new Float64Array(draws.length / size);
  const pivots = new Float64Array(estimates.length);
  for (let row = 0; row < estimates.length; row++) {
    let sum = 0;
    let weight = 0;
    let squares = 0;
    let cross = 0;
    let weightSquares = 0;
    for (let i = 0, at = row * size; i < size; i++, at++) {
      const drawnResidual = draws[at] * residuals[i];
      const drawnWeight = draws[at] * weights[i];
      sum += drawnResidual;
      weight += drawnWeight;
      squares += drawnResidual * residuals[i];
      cross += drawnResidual * weights[i];
      weightSquares += drawnWeight * weights[i];
    }
    const shift = sum / weight;
    estimates[row] = value + shift;
    pivots[row] = sum / Math.sqrt(squares - 2 * shift * cross + shift * shift * weightSquares);
  }
  return { estimates, pivots };
}

export function summarise({ estimates }: Bootstrapped): Resampled {
  const moments = emptyMoments();
  for (const estimate of estimates) observe(moments, estimate);
  return { mean: moments.mean, deviation: Math.sqrt(variance(moments)) };
}

/** How many sums to keep for each state: a power of 2. */
export function bucketsFor(states: number): number {
  return states <= 4096 ? 128 : 32;
}

/** Enough for steady tails, as far as the number of states allows. */
export function defaultResamples(states: number): number {
  return states <= 300 ? 1000 : 200;
}
