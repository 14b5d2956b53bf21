/**
 * Intervals for a mean of skewed terms, such as a queue's cycles. A sample that lacks the large terms
 * has both a low mean and a low spread, so Student's interval misses mostly on one side.
 */
import type { Bounded } from './bounds';

/** The most that one side of an interval is stretched. */
const MOST_STRETCH = 2.5;

/** The skewness of a sum of independent terms, from their deviations. */
export function skewOfSum(deviations: number[]): number {
  const largest = deviations.reduce((most, deviation) => Math.max(most, Math.abs(deviation)), 0);
  const moment = (power: number): number =>
    deviations.reduce((sum, deviation) => sum + (deviation / largest) ** power, 0);
  return moment(3) / moment(2) ** 1.5 || 0;
}

/**
 * Student's interval, stretched on the side of the long tail by Hall's cubic transformation, which takes
 * the skewness out of the t statistic.
 */
export function skewedInterval(value: number, error: number, critical: number, skew: number): Bounded {
  const a = Math.abs(skew) / 6;
  const far = a > 1e-6 && critical < Infinity ? (1 - Math.cbrt(1 - 6 * a * (critical + a))) / (2 * a) : 0;
  const [short, long] = [critical, Math.min(MOST_STRETCH * critical, Math.max(critical, far))];
  return {
    value,
    low: value - error * (skew < 0 ? long : short),
    high: value + error * (skew > 0 ? long : short),
  };
}
