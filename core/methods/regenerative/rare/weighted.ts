/** What the biased cycles earned, column by column. Most earn nothing in most columns. */
export interface Weighted {
  cycles: number;
  /** The cycles that earned something. */
  earners: Float64Array;
  sum: Float64Array;
  absolute: Float64Array;
  /** The largest amount, and the sum of squares in units of it: squares of rare amounts would underflow. */
  largest: Float64Array;
  squares: Float64Array;
}

export function emptyWeighted(columns: number): Weighted {
  const [earners, sum, absolute, largest, squares] = Array.from(
    { length: 5 },
    () => new Float64Array(columns),
  );
  return { cycles: 0, earners, sum, absolute, largest, squares };
}

export function addWeighted(into: Weighted, column: number, amount: number): void {
  if (amount === 0) return;
  into.earners[column]++;
  into.sum[column] += amount;
  into.absolute[column] += Math.abs(amount);
  addSquares(into, column, Math.abs(amount), 1);
}

export function mergeWeighted(into: Weighted, other: Weighted): void {
  into.cycles += other.cycles;
  other.earners.forEach((earners, column) => {
    if (earners === 0) return;
    into.earners[column] += earners;
    into.sum[column] += other.sum[column];
    into.absolute[column] += other.absolute[column];
    addSquares(into, column, other.largest[column], other.squares[column]);
  });
}

function addSquares({ largest, squares }: Weighted, column: number, unit: number, amount: number): void {
  if (unit > largest[column]) {
    squares[column] *= (largest[column] / unit) ** 2;
    largest[column] = unit;
  }
  squares[column] += amount * (unit / largest[column]) ** 2;
}

/** The mean over all cycles, and its standard error. */
export function weightedMean(
  { cycles, sum, largest, squares }: Weighted,
  column: number,
): { mean: number; error: number } {
  const unit = largest[column];
  // Where all cycles earn nearly the same, a smaller spread is lost to rounding.
  const spread = Math.max(1e-12 * squares[column], squares[column] - (sum[column] / unit) ** 2 / cycles);
  const error = unit > 0 && cycles > 1 ? unit * Math.sqrt(spread / (cycles - 1) / cycles) : Infinity;
  return { mean: sum[column] / cycles, error };
}

/** Kish's effective sample size. */
export function effectiveCycles({ absolute, largest, squares }: Weighted, column: number): number {
  return largest[column] > 0 ? (absolute[column] / largest[column]) ** 2 / squares[column] : 0;
}

/** Whether a handful of cycles make the estimate, or a single one much of its variance. */
export function isDegenerate(weighted: Weighted, column: number): boolean {
  return effectiveCycles(weighted, column) < 50 || weighted.squares[column] < 3;
}
