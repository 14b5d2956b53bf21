import { limitReached } from '../../../limits';
import { DENSE_COST } from '../linear/dense';
import type { Solver } from '../linear/solver';
import { normalize } from '../linear/system';
import type { Direction, Step } from './step';

/** A CTMC's shortest span holds this many uniformised steps on average, at most. */
export const STEPS_PER_SPAN = 1 / 8;
/** In such a span, more steps than this have a chance below 1e-21. */
const SERIES_TERMS = 12;

function productCost(size: number): number {
  return DENSE_COST * size ** 3 + 6 * size ** 2 + 500;
}

export function powersCost({ kind, moves }: Step, doublings: number): number {
  return (doublings + (kind === 'ctmc' ? SERIES_TERMS : 0) + 1) * productCost(moves.size);
}

/**
 * The dense transition matrices over `span`, twice that, four times that, and so on. Nothing is
 * subtracted, and each row is rescaled to sum to 1, so rounding does not build up however stiff the
 * chain or long the time. In a DTMC, `span` is one step.
 */
export function* doublings(step: Step, span: number, solver: Solver): Generator<Float64Array, never> {
  const { size } = step.moves;
  requireRoom(size, 6, solver);
  for (let power = firstPower(step, span, solver); ; power = solver.product(power, power, size)) {
    for (let row = 0; row < size; row++) normalize(power.subarray(row * size, (row + 1) * size));
    yield power;
  }
}

export function requireRoom(size: number, matrices: number, { effort }: Solver): void {
  if (matrices * size ** 2 > effort.work.limits.solverEntries)
    throw limitReached(
      'solverEntries',
      effort.work.limits,
      'The powers of the matrix need more memory than allowed',
    );
}

function firstPower({ kind, rate, moves, stay }: Step, span: number, solver: Solver): Float64Array {
  const { size, rowStart, target, value } = moves;
  const matrix = new Float64Array(size * size);
  for (let from = 0; from < size; from++) {
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      matrix[from * size + target[entry]] = value[entry];
    matrix[from * (size + 1)] = stay[from];
  }
  if (kind === 'dtmc') return matrix;
  // The series of exp(rate * span * matrix) by Horner's rule; rescaling the rows supplies exp(-rate * span).
  let sum: Float64Array | undefined;
  for (let term = SERIES_TERMS; ; term--) {
    sum = (sum ? solver.product(matrix, sum, size) : matrix).map((entry) => (entry * rate * span) / term);
    for (let state = 0; state < size; state++) sum[state * (size + 1)] += 1;
    if (term === 1) return sum;
  }
}

export function applyPower(power: Float64Array, direction: Direction, vector: Float64Array): Float64Array {
  const size = vector.length;
  const result = new Float64Array(size);
  for (let from = 0, at = 0; from < size; from++) {
    if (direction === 'forward') for (let to = 0; to < size; to++) result[to] += vector[from] * power[at++];
    else for (let to = 0; to < size; to++) result[from] += power[at++] * vector[to];
  }
  return result;
}
