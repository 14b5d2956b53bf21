/** The `rank`-th largest value, counted from 1, by Hoare's selection: linear time, where sorting is not. */
export function nthLargest(values: ArrayLike<number>, rank: number): number {
  const work = Float64Array.from(values);
  const target = work.length - rank;
  for (let left = 0, right = work.length - 1; left < right;) {
    // Laws are often ordered or peaked; a golden-ratio position suits either.
    const pivot = work[left + Math.floor((right - left) * 0.382)];
    let [i, j] = [left, right];
    while (i <= j) {
      while (work[i] < pivot) i++;
      while (pivot < work[j]) j--;
      if (i > j) break;
      const held = work[i];
      work[i++] = work[j];
      work[j--] = held;
    }
    if (target <= j) right = j;
    else if (target >= i) left = i;
    else break;
  }
  return work[target];
}
