/** Where a vector tends. It is there once each entry is within `SETTLED` of it, relatively, plus `slack`. */
export interface Limit {
  values: Float64Array;
  slack: number;
}

/** Later vectors stay as close. */
export const SETTLED = 1e-9;

/** How often the distance from the limit is measured before the first forecast is believed. */
const MEASUREMENTS = 4;

export function isSettled(vector: Float64Array, limit: Limit): boolean {
  return vector.every((value, state) => misfit(value, limit, state) <= 1);
}

/** The distance from the limit, in units of what is tolerated. It falls as a rare state fills, too. */
function misfit(value: number, { values, slack }: Limit, state: number): number {
  return Math.abs(value - values[state]) / (SETTLED * Math.min(value, values[state]) + slack);
}

/**
 * A test, to be called at every step, of whether to go on waiting for a vector to reach its limit.
 * It passes for `patience` steps, and after that while the recent rate of approach would get there
 * within `mostSteps`.
 */
export function forecast(
  limit: Limit,
  patience: number,
  mostSteps: number,
): (vector: Float64Array, steps: number) => boolean {
  const interval = Math.ceil(patience / MEASUREMENTS);
  let before = Infinity;
  return (vector, steps) => {
    if (steps % interval !== 0) return true;
    const now = Math.log(
      vector.reduce((worst, value, state) => Math.max(worst, misfit(value, limit, state)), 1),
    );
    const gain = (before - now) / interval;
    before = now;
    return steps < patience || gain * (mostSteps - steps) > now;
  };
}
