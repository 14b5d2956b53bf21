import { keyFromSeed } from '../../../random/key';
import { Stream } from '../../../random/stream';
import type { Solver } from '../linear/solver';

const MOST_SQUARINGS = 64;
const TOLERANCE = 1e-11;
/** Below this, the decay over one power is too close to rounding, and a higher power is used. */
const SMALLEST_DECAY = 1e-4;
/** A square this much smaller than its factors has entries beyond the range of a double. */
const COLLAPSE = 1e-140;
/** The rate is found again after relative changes of this size, well above rounding, and must then agree. */
const DISTURBANCE = 1e-14;
const AGREEMENT = 1e-6;

/**
 * The rate at which the slowest mode decays, -log |second eigenvalue|, for each span of `power(0)`.
 * Undefined where doubles cannot hold the eigenvectors, or where rounding decides the eigenvalue, as it
 * does when one is repeated many times with a single eigenvector.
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
    const logRadiusWith = (change: () => number) => {
      const deflated = power(level).map((entry, at) =>
        classOf[Math.floor(at / size)] === classOf[at % size] ? entry * (1 + change()) - law[at % size] : 0,
      );
      return logSpectralRadius(deflated, size, solver);
    };
    const logRadius = logRadiusWith(() => 0);
    if (logRadius === undefined) return undefined;
    if (-logRadius >= SMALLEST_DECAY) {
      if (logRadius === -Infinity) return Infinity;
      const noise = new Stream(keyFromSeed('solve'));
      const disturbed = logRadiusWith(() => DISTURBANCE * (2 * noise.uniform() - 1)) ?? NaN;
      return Math.abs(Math.expm1(disturbed) / Math.expm1(logRadius) - 1) <= AGREEMENT
        ? -logRadius / 2 ** level
        : undefined;
    }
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
