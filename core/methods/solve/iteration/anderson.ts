import { normalize } from '../linear/system';
import { FAINT } from './level';

const WINDOW = 5;
/** Extrapolation assumes a linear iteration, so it waits until a step changes no state by more. */
const LINEAR_RANGE = 0.5;

export interface Change {
  /** The sum and the largest of the states' relative changes. */
  total: number;
  largest: number;
  /** The mean of their logarithms to base 10, which falls steadily even while some are large. */
  digits: number;
}

/** Close to log(a / b), and exact to the last bits when they are close. */
function logRatio(a: number, b: number): number {
  return (2 * (a - b)) / (a + b);
}

/**
 * Anderson acceleration of a fixed-point iteration on a positive vector. It works on ratios, so that
 * rare states count as much as likely ones and none turns negative.
 */
export class Anderson {
  private readonly before: Float64Array;
  private readonly lastResult: Float64Array;
  private readonly change: Float32Array;
  /** Newest first: how the result of a step, and its change, differed from those of the step before. */
  private history: { result: Float32Array; change: Float32Array; products: number[] }[] = [];
  private hasLast = false;

  constructor(private readonly vector: Float64Array) {
    this.before = new Float64Array(vector.length);
    this.lastResult = new Float64Array(vector.length);
    this.change = new Float32Array(vector.length);
  }

  /** For when the iteration itself changes. */
  restart(): void {
    this.history = [];
    this.hasLast = false;
  }

  /** Applies `step` to the vector, and says how much that changed it. */
  advance(step: () => void): Change {
    const { vector, before, lastResult, change } = this;
    if (this.history.length > 0) this.extrapolate();
    before.set(normalize(vector));
    step();
    normalize(vector);

    const size = vector.length;
    const newest = (this.history.length === WINDOW && this.history.pop()) || {
      result: new Float32Array(size),
      change: new Float32Array(size),
      products: [],
    };
    let [total, largest, digits, sampled] = [0, 0, 0, 0];
    for (let state = 0; state < size; state++) {
      const counts = vector[state] > FAINT;
      const now = counts ? logRatio(vector[state], before[state]) : 0;
      newest.result[state] = counts ? logRatio(vector[state], lastResult[state]) : 0;
      newest.change[state] = now - change[state];
      change[state] = now;
      total += Math.abs(now);
      largest = Math.max(largest, Math.abs(now));
      if (!counts || state % 16 !== 0) continue;
      digits += Math.log10(Math.abs(now) + 1e-16);
      sampled++;
    }
    lastResult.set(vector);
    if (this.hasLast) this.history.unshift(newest);
    if (this.hasLast) newest.products = this.history.map((older) => dot(newest.change, older.change));
    this.hasLast = true;
    if (!(largest < LINEAR_RANGE)) this.restart();
    return { total, largest, digits: digits / Math.max(1, sampled) };
  }

  /** Moves to the combination of recent results whose predicted change is least. */
  private extrapolate(): void {
    const { history, vector } = this;
    const weights = solveNormalEquations(
      history.map((_, i) => history.map((__, j) => history[Math.min(i, j)].products[Math.abs(i - j)])),
      history.map((entry) => dot(entry.change, this.change)),
    );
    const shift = this.before.fill(0);
    history.forEach(({ result }, index) => {
      const weight = weights[index];
      for (let state = 0; state < shift.length; state++) shift[state] -= weight * result[state];
    });
    for (let state = 0; state < shift.length; state++) {
      const bounded = Math.max(-1, Math.min(1, shift[state]));
      vector[state] += (vector[state] * 2 * bounded) / (2 - bounded);
    }
  }
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** Gaussian elimination on a Gram matrix; a vector that earlier ones nearly span gets weight 0. */
function solveNormalEquations(gram: number[][], right: number[]): number[] {
  const lengths = gram.map((row, k) => row[k]);
  const isUsed = gram.map((row, k) => {
    if (!(row[k] > 1e-10 * lengths[k])) return false;
    for (let i = k + 1; i < gram.length; i++) {
      const factor = gram[i][k] / row[k];
      gram[i].forEach((_, j) => (gram[i][j] -= factor * row[j]));
      right[i] -= factor * right[k];
    }
    return true;
  });
  const weights = right.map(() => 0);
  for (let k = gram.length - 1; k >= 0; k--)
    if (isUsed[k])
      weights[k] = weights.reduce((rest, weight, j) => rest - gram[k][j] * weight, right[k]) / gram[k][k];
  return weights;
}
