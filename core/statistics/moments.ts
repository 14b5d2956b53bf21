/** The count, mean and summed squared deviations of some numbers. Plain data, and mergeable. */
export interface Moments {
  count: number;
  mean: number;
  squares: number;
}

export function emptyMoments(): Moments {
  return { count: 0, mean: 0, squares: 0 };
}

/** Welford's update, for `times` copies of a value. */
export function observe(moments: Moments, value: number, times = 1): void {
  mergeMoments(moments, { count: times, mean: value, squares: 0 });
}

/** Chan, Golub and LeVeque's pairwise update. */
export function mergeMoments(into: Moments, other: Moments): void {
  if (other.count === 0) return;
  const share = other.count / (into.count + other.count);
  const difference = other.mean - into.mean;
  into.squares += other.squares + difference * difference * into.count * share;
  into.mean += difference * share;
  into.count += other.count;
}

export function variance({ count, squares }: Moments): number {
  return count > 1 ? squares / (count - 1) : Infinity;
}
