/** The autocovariances of an evenly spaced series, at lags 0 to `lags`. */
export function autocovariances(series: Float64Array, lags: number): Float64Array {
  const { length } = series;
  const mean = series[0] + series.reduce((sum, value) => sum + (value - series[0]), 0) / length;
  const centred = series.map((value) => value - mean);
  return Float64Array.from({ length: lags + 1 }, (_, lag) => {
    let sum = 0;
    for (let i = lag; i < length; i++) sum += centred[i] * centred[i - lag];
    return sum / length;
  });
}

/**
 * The two-sided spectral density at a frequency in cycles per sample, by Blackman and Tukey's
 * method. Parzen's lag window keeps the estimate from going below 0.
 */
export function spectralDensity(covariances: Float64Array, frequency: number): number {
  let density = covariances[0];
  for (let lag = 1; lag < covariances.length; lag++) {
    const u = lag / covariances.length;
    const window = u < 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * (1 - u) ** 3;
    density += 2 * window * covariances[lag] * Math.cos(2 * Math.PI * frequency * lag);
  }
  return Math.max(0, density);
}
