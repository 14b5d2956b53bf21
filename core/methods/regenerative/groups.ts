/** Whole cycles, added up in a fixed number of independent groups, and the ratio estimators on them. */
import { skewOfSum } from '../../statistics/skew';
import { BLOCK } from './cycle-walker';

/** A ratio with its standard error, from `count` independent values. */
export interface Measured {
  value: number;
  error: number;
  count: number;
}

const FEWEST_GROUPS = 25;

export class Groups {
  /** Each is laid out as a block. */
  readonly rows: Float64Array[] = [];
  steps = 0;
  cycles = 0;
  private blocks = 0;

  constructor(private readonly most: number) {}

  add(block: Float64Array): void {
    const row = (this.rows[this.blocks++ % this.most] ??= new Float64Array(block.length));
    for (let i = 0; i < block.length; i++) row[i] += block[i];
    this.steps += block[BLOCK.steps];
    this.cycles += block[BLOCK.cycles];
  }
}

export function columnSum(rows: Float64Array[], column: number): number {
  let sum = 0;
  for (const row of rows) sum += row[column];
  return sum;
}

/** The ratio of two columns' sums, and how far each row lies from it. */
function residualsOf(
  rows: Float64Array[],
  top: number,
  bottom: number,
): { ratio: number; total: number; residuals: number[] } {
  const total = columnSum(rows, bottom);
  const ratio = columnSum(rows, top) / total;
  return { ratio, total, residuals: rows.map((row) => row[top] - ratio * row[bottom]) };
}

/** A column over the time, with its error by the delta method. */
export function plainRatio(rows: Float64Array[], column: number): Measured {
  const { ratio, total, residuals } = residualsOf(rows, column, BLOCK.time);
  const count = rows.length;
  const squares = residuals.reduce((sum, residual) => sum + (residual / total) ** 2, 0);
  return { value: ratio, error: count > 1 ? Math.sqrt((squares * count) / (count - 1)) : Infinity, count };
}

/** A ratio, and how leaving out each row in turn would change it. */
function leaveOneOut(
  rows: Float64Array[],
  top: number,
  bottom: number,
): { ratio: number; changes: number[] } {
  const { ratio, total, residuals } = residualsOf(rows, top, bottom);
  return { ratio, changes: residuals.map((residual, i) => -residual / (total - rows[i][bottom])) };
}

/** Quenouille's correction and Tukey's variance, summed over independent samples. */
function jackknife(estimate: number, samples: number[][]): Measured {
  const count = Math.min(...samples.map(({ length }) => length));
  let [bias, variance] = [0, 0];
  for (const changes of samples) {
    const { length } = changes;
    const mean = changes.reduce((a, b) => a + b) / length;
    bias += (length - 1) * mean;
    variance += ((length - 1) / length) * changes.reduce((sum, change) => sum + (change - mean) ** 2, 0);
  }
  return count > 1 && Number.isFinite(variance)
    ? { value: estimate - bias, error: Math.sqrt(variance), count }
    : { value: estimate, error: Infinity, count };
}

export function jackknifeRatio(rows: Float64Array[], column: number): Measured {
  const { ratio, changes } = leaveOneOut(rows, column, BLOCK.time);
  return jackknife(ratio, [changes]);
}

/** Gives about a share `alpha` of at least two rows to the numerator, and at least one to each side. */
export function splitRows(rows: Float64Array[], alpha: number): [Float64Array[], Float64Array[]] {
  const fewest = Math.min(2, rows.length >> 1);
  const count = Math.min(rows.length - fewest, Math.max(fewest, Math.round(alpha * rows.length)));
  return [rows.slice(0, count), rows.slice(count)];
}

/** A column's mean for one cycle in some rows, over the mean time of a cycle in the others. */
export function splitRatio([above, below]: [Float64Array[], Float64Array[]], column: number): Measured {
  const top = leaveOneOut(above, column, BLOCK.cycles);
  const bottom = leaveOneOut(below, BLOCK.time, BLOCK.cycles);
  const ratio = top.ratio / bottom.ratio;
  return jackknife(ratio, [
    top.changes.map((change) => change / bottom.ratio),
    bottom.changes.map((change) => (-ratio * change) / (bottom.ratio + change)),
  ]);
}

/**
 * Whether a column's spread rests on too few groups: it is 0 in nearly all, or a few residuals
 * outweigh the rest. For normal residuals the second measure is a third of the groups. A numerator
 * with a share `split` is judged by all the groups: its own would pass just when it is too high.
 */
export function restsOnFew(rows: Float64Array[], column: number, split = 1): boolean {
  const { residuals } = residualsOf(rows, column, BLOCK.time);
  const largest = Math.max(...residuals.map(Math.abs));
  const bearing = rows.filter((row) => row[column] !== 0).length;
  if (bearing < FEWEST_GROUPS || bearing * split < FEWEST_GROUPS / 2) return true;
  const moment = (power: number): number =>
    residuals.reduce((sum, residual) => sum + (residual / largest) ** power, 0);
  return largest > 0 && moment(2) ** 2 / moment(4) < 4;
}

/** The skewness of a column's ratio to the time. */
export function skewOfRatio(rows: Float64Array[], column: number): number {
  return skewOfSum(residualsOf(rows, column, BLOCK.time).residuals);
}
