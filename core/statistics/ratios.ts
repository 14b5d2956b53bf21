/**
 * Ratio estimators that share a denominator: independent batches each give a weight (their length)
 * and a total for every column, and column `i` estimates the mean total over the mean weight. Plain
 * data, and mergeable. Sums are kept about the current estimate, so nothing cancels.
 */
export interface Ratios {
  count: number;
  weight: number;
  weightSquares: number;
  value: Float64Array;
  /** With d = total - value * weight for each batch: the sums of d² and of d * weight. */
  squares: Float64Array;
  cross: Float64Array;
}

export function emptyRatios(columns: number): Ratios {
  const [value, squares, cross] = Array.from({ length: 3 }, () => new Float64Array(columns));
  return { count: 0, weight: 0, weightSquares: 0, value, squares, cross };
}

/** A batch of no length is left out. */
export function addBatch(ratios: Ratios, totals: ArrayLike<number>, weight: number): void {
  if (!(weight > 0)) return;
  const { value, squares, cross } = ratios;
  const allWeight = ratios.weight + weight;
  for (let i = 0; i < value.length; i++) {
    recentre(ratios, i, (totals[i] - value[i] * weight) / allWeight);
    const residual = ratios.count === 0 ? 0 : totals[i] - value[i] * weight;
    squares[i] += residual * residual;
    cross[i] += residual * weight;
  }
  ratios.count++;
  ratios.weight = allWeight;
  ratios.weightSquares += weight * weight;
}

export function mergeRatios(into: Ratios, other: Ratios): void {
  if (other.count === 0) return;
  const share = other.weight / (into.weight + other.weight);
  for (let i = 0; i < into.value.length; i++) {
    recentre(into, i, (other.value[i] - into.value[i]) * share);
    const shift = into.value[i] - other.value[i];
    into.squares[i] += other.squares[i] + shift * (shift * other.weightSquares - 2 * other.cross[i]);
    into.cross[i] += other.cross[i] - shift * other.weightSquares;
  }
  into.count += other.count;
  into.weight += other.weight;
  into.weightSquares += other.weightSquares;
}

function recentre({ value, squares, cross, weightSquares }: Ratios, i: number, shift: number): void {
  value[i] += shift;
  squares[i] += shift * (shift * weightSquares - 2 * cross[i]);
  cross[i] -= shift * weightSquares;
}

/** The standard error of a column, by the delta method; infinite with fewer than two batches. */
export function ratioError({ count, weight, squares }: Ratios, column: number): number {
  return count > 1 ? Math.sqrt((Math.max(0, squares[column]) * count) / (count - 1)) / weight : Infinity;
}
