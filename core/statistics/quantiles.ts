import betaQuantile from '@stdlib/stats-base-dists-beta-quantile';
import normalQuantile from '@stdlib/stats-base-dists-normal-quantile';
import studentQuantile from '@stdlib/stats-base-dists-t-quantile';

export { betaQuantile };

/** The z for which [-z, z] holds `confidence` of the normal law. */
export function normalCritical(confidence: number): number {
  return -normalQuantile((1 - confidence) / 2, 0, 1);
}

/** The same for Student's law. */
export function studentCritical(confidence: number, degrees: number): number {
  if (degrees < 200) return -studentQuantile((1 - confidence) / 2, degrees);
  // Fisher's expansion (Abramowitz and Stegun, 26.7.5) is far cheaper, and reports need one per state.
  const z = normalCritical(confidence);
  return z + (z ** 3 + z) / (4 * degrees) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degrees ** 2);
}

/** Student's factor for a number of independent values; remembered, as many states share one. */
export function criticalValues(confidence: number): (count: number) => number {
  const known = new Map<number, number>();
  return (count) => {
    const factor = known.get(count) ?? (count > 1 ? studentCritical(confidence, count - 1) : Infinity);
    known.set(count, factor);
    return factor;
  };
}
