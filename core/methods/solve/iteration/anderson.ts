import { sum } from '../linear/system';
import { FAINT } from './level';

const WINDOW = 5;
/** Extrapolation assumes a linear iteration, so it waits until a step changes no state by more. */
const LINEAR_RANGE = 0.5;
/** Extrapolation works on this many states at a time, which stay in cache. */
const RUN = 2048;

export interface Change {
  /** The sum and the largest of the states' relative changes. */
  total: number;
  largest: number;
  /** The mean of their logarithms to base 10, which falls steadily even while some are large. */
  digits: number;
}

/** How the result of a step, and its change, differed from those of the step before. */
interface Differences {
  result: Float32Array;
  change: Float32Array;
  /** Of `change` with itself, and with each older one. */
  products: number[];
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
  /** Newest first. */
  private history: Differences[] = [];
  /** The product of the latest change with each `change` in the history. */
  private withChange: number[] = [];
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
    const { vector, history } = this;
    if (history.length > 0) this.extrapolate();
    copyNormalized(vector, this.before);
    step();

    const newest = (history.length === WINDOW && history.pop()) || {
      result: new Float32Array(vector.length),
      change: new Float32Array(vector.length),
      products: [],
    };
    const change = this.record(newest);
    if (this.hasLast) history.unshift(newest);
    this.hasLast = true;
    if (!(change.largest < LINEAR_RANGE)) this.restart();
    const products = this.history.map((older) => dotWithBoth(older.change, newest.change, this.change));
    newest.products = products.map(([withNewest]) => withNewest);
    this.withChange = products.map(([, withChange]) => withChange);
    return change;
  }

  /** Normalises the result of a step, and compares it with the step's start and with the last result. */
  private record(differences: Differences): Change {
    const { vector, before, lastResult, change } = this;
    const scale = 1 / sum(vector);
    let total = 0;
    let largest = 0;
    for (let state = 0; state < vector.length; state++) {
      const result = (vector[state] *= scale);
      const counts = result > FAINT;
      const now = counts ? logRatio(result, before[state]) : 0;
      differences.result[state] = counts ? logRatio(result, lastResult[state]) : 0;
      differences.change[state] = now - change[state];
      change[state] = now;
      lastResult[state] = result;
      total += Math.abs(now);
      if (Math.abs(now) > largest) largest = Math.abs(now);
    }
    return { total, largest, digits: meanDigits(change, vector) };
  }

  /** Moves to the combination of recent results whose predicted change is least. */
  private extrapolate(): void {
    const { history, vector } = this;
    const weights = solveNormalEquations(
      history.map((_, i) => history.map((__, j) => history[Math.min(i, j)].products[Math.abs(i - j)])),
      this.withChange,
    );
    const shift = new Float64Array(RUN);
    for (let first = 0; first < vector.length; first += RUN) {
      shift.fill(0);
      history.forEach(({ result }, index) =>
        subtractMultiple(shift, weights[index], result.subarray(first, first + RUN)),
      );
      applyShift(vector.subarray(first, first + RUN), shift);
    }
  }
}

function subtractMultiple(to: Float64Array, factor: number, from: Float32Array): void {
  for (let index = 0; index < from.length; index++) to[index] -= factor * from[index];
}

/** The inverse of `logRatio`, kept within a factor of 3. */
function applyShift(vector: Float64Array, shift: Float64Array): void {
  for (let state = 0; state < vector.length; state++) {
    const bounded = shift[state] > 1 ? 1 : shift[state] < -1 ? -1 : shift[state];
    vector[state] += (vector[state] * 2 * bounded) / (2 - bounded);
  }
}

function copyNormalized(vector: Float64Array, copy: Float64Array): void {
  const scale = 1 / sum(vector);
  for (let state = 0; state < vector.length; state++) copy[state] = vector[state] *= scale;
}

/** Over a sample of the states that are not faint. The spacing is prime, to suit any pattern of states. */
function meanDigits(change: Float32Array, vector: Float64Array): number {
  let [digits, sampled] = [0, 0];
  for (let state = 0; state < change.length; state += 17) {
    if (!(vector[state] > FAINT)) continue;
    digits += Math.log10(Math.abs(change[state]) + 1e-16);
    sampled++;
  }
  return digits / Math.max(1, sampled);
}

function dotWithBoth(vector: Float32Array, a: Float32Array, b: Float32Array): [number, number] {
  let withA = 0;
  let withB = 0;
  for (let index = 0; index < vector.length; index++) {
    withA += vector[index] * a[index];
    withB += vector[index] * b[index];
  }
  return [withA, withB];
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
