import type { Solver } from '../linear/solver';

const MOST_SQUARINGS = 64;
const TOLERANCE = 1e-11;
/** Below this, the decay over one power is too close to rounding, and a higher power is used. */
const SMALLEST_DECAY = 1e-4;
/** A square this much smaller than its factors has entries beyond the range of a double. */
const COLLAPSE = 1e-140;

/**
 * The rate at which the slowest mode decays, -log |second eigenvalue|, for each span of `power(0)`.
 * Undefined where doubles cannot hold the eigenvectors.
 */
export function slowestDecay(
  power: (level: number) => Float64Array,
  law: Float64Array,
  classOf: Uint32Array,
  solver: Solver,
): number | undefined {
  const size = law.length;
  for (let level = 0; ;) {
    // Entries between classes change no eigenvalue, but would come to dwarf those that do.
    const deflated = power(level).map((entry, at) =>
      classOf[Math.floor(at / size)] === classOf[at % size] ? entry - law[at % size] : 0,
    );
    const logRadius = logSpectralRadius(deflated, size, solver);
    if (logRadius === undefined) return undefined;
    if (-logRadius >= SMALLEST_DECAY) return -logRadius / 2 ** level;
    level += Math.floor(-Math.log2(Math.abs(logRadius) + 1e-13));
  }
}

/** Gelfand's formula: the radius is the limit of the k-th root of the norm of the k-th power. */
function logSpectralRadius(matrix: Float64Array, size: number, solver: Solver): number | undefined {
  let [logRadius, previousNorm] = [0, 1];
  for (let squarings = 0; squarings < MOST_SQUARINGS; squarings++) {
    let norm = 0;
    for (let at = 0; at < matrix.length; at++) norm = Math.max(norm, Math.abs(matrix[at]));
    if (norm === 0 && previousNorm > 1e-6) return -Infinity;
    if (norm < COLLAPSE && squarings > 0) return undefined;
    logRadius += Math.log(norm) / 2 ** squarings;
    if (2 ** -squarings < TOLERANCE * Math.abs(logRadius) && squarings > 40) break;
    for (let at = 0; at < matrix.length; at++) matrix[at] /= norm;
    matrix = solver.product(matrix, matrix, size);
    previousNorm = norm;
  }
  return logRadius;
}
