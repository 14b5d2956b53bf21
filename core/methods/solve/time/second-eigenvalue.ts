import { keyFromSeed } from '../../../random/key';
import { Stream } from '../../../random/stream';
import type { Solver } from '../linear/solver';

const MOST_SQUARINGS = 64;
const TOLERANCE = 1e-11;
/** Below this, the decay over one power is too close to rounding, and a higher power is used. */
const SMALLEST_DECAY = 1e-4;
/** A square this much smaller than its factors has entries beyond the range of a double. */
const COLLAPSE = 1e-140;
/** Factors are scaled to this size, so that such a square loses none of its small entries to underflow. */
const HEADROOM = 2 ** 490;
/**
 * The rate is found again with errors well above those of rounding and underflow: entries are changed by
 * a relative `noise`, and dropped below `floor`. The two rates must agree.
 */
const DISTURBED = { noise: 1e-14, floor: 1e-250 };
const UNDISTURBED = { noise: 0, floor: 0 };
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
  for (let level = 0; ;) {
    const logRadiusIf = ({ noise, floor }: typeof DISTURBED) =>
      logSpectralRadius(deflate(power(level), law, classOf, noise), law.length, floor, solver);
    const logRadius = logRadiusIf(UNDISTURBED);
    if (logRadius === undefined) return undefined;
    if (logRadius === -Infinity) return Infinity;
    if (-logRadius >= SMALLEST_DECAY) {
      const ratioOfGaps = Math.expm1(logRadiusIf(DISTURBED) ?? NaN) / Math.expm1(logRadius);
      return Math.abs(ratioOfGaps - 1) <= AGREEMENT ? -logRadius / 2 ** level : undefined;
    }
    level += Math.floor(-Math.log2(Math.abs(logRadius) + 1e-13));
  }
}

/**
 * A matrix with the same eigenvalues, but 0 for the first. States are scaled by the root of their
 * probability, to a power of two, which keeps the eigenvectors of a chain with a strong drift in range.
 */
function deflate(power: Float64Array, law: Float64Array, classOf: Uint32Array, noise: number): Float64Array {
  const size = law.length;
  const stream = new Stream(keyFromSeed('solve'));
  const scale = law.map((mass) => 2 ** Math.round(Math.log2(Math.max(mass, 1e-300)) / 2));
  const deflated = new Float64Array(size * size);
  for (let from = 0, at = 0; from < size; from++)
    for (let to = 0; to < size; to++, at++) {
      // Entries between classes change no eigenvalue, but would come to dwarf those that do.
      if (classOf[from] !== classOf[to]) continue;
      const entry = noise > 0 ? power[at] * (1 + noise * (2 * stream.uniform() - 1)) : power[at];
      deflated[at] = (entry - law[to]) * (scale[from] / scale[to]);
    }
  return deflated;
}

/** Gelfand's formula: the radius is the limit of the k-th root of the norm of the k-th power. */
function logSpectralRadius(
  matrix: Float64Array,
  size: number,
  floor: number,
  solver: Solver,
): number | undefined {
  let [logRadius, previousNorm] = [0, 1];
  for (let squarings = 0; squarings < MOST_SQUARINGS; squarings++) {
    let largest = 0;
    for (let at = 0; at < matrix.length; at++) largest = Math.max(largest, Math.abs(matrix[at]));
    const norm = squarings > 0 ? largest / HEADROOM ** 2 : largest;
    if (largest === 0 && previousNorm > 1e-6) return -Infinity;
    if (norm < COLLAPSE && squarings > 0) return undefined;
    logRadius += Math.log(norm) / 2 ** squarings;
    if (2 ** -squarings < TOLERANCE * Math.abs(logRadius) && squarings > 40) break;
    for (let at = 0; at < matrix.length; at++) {
      const entry = matrix[at] / largest;
      matrix[at] = Math.abs(entry) < floor ? 0 : entry * HEADROOM;
    }
    matrix = solver.product(matrix, matrix, size);
    previousNorm = norm;
  }
  return logRadius;
}
