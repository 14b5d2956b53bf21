import type { WrittenMatrix } from '../../model/written-matrix';

/** What a row should sum to: 0 in a generator, 1 for probabilities, 100 for percentages. */
export type RowTotal = 0 | 1 | 100;

export type Verdict = 'right' | 'rounded' | 'wrong' | 'empty';

const SILENT_MISS = 1e-9;
export const LARGEST_ROUNDING = 0.02;
/** Keeps a miss that equals a bound in decimal from passing it in binary. */
const LEEWAY = 1 + 1e-6;

/** The sums of a matrix's rows, and how near each is to a total. */
export class RowSums {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  private readonly slack = new Map<RowTotal, Float64Array>();

  constructor(readonly matrix: WrittenMatrix) {
    const { size, from, to, value } = matrix;
    const diagonal = (this.diagonal = new Float64Array(size));
    const offDiagonal = (this.offDiagonal = new Float64Array(size));
    for (let entry = 0; entry < value.length; entry++) {
      const row = from[entry];
      if (row === to[entry]) diagonal[row] += value[entry];
      else offDiagonal[row] += value[entry];
    }
  }

  sum(row: number): number {
    return this.diagonal[row] + this.offDiagonal[row];
  }

  isEmpty(row: number): boolean {
    return this.diagonal[row] === 0 && this.offDiagonal[row] === 0;
  }

  judge(row: number, total: RowTotal): Verdict {
    if (this.isEmpty(row)) return 'empty';
    const miss = Math.abs(this.sum(row) - total);
    const scale = (total || this.offDiagonal[row]) * LEEWAY;
    if (!Number.isFinite(miss) || miss > LARGEST_ROUNDING * scale) return 'wrong';
    if (miss <= SILENT_MISS * scale) return 'right';
    return miss <= this.slackFor(total)[row] * LEEWAY ? 'rounded' : 'wrong';
  }

  count(holds: (row: number) => boolean): number {
    let count = 0;
    for (let row = 0; row < this.matrix.size; row++) if (holds(row)) count++;
    return count;
  }

  /** How many rows have the total, up to rounding. */
  countNear(total: RowTotal): number {
    return this.count((row) => {
      const verdict = this.judge(row, total);
      return verdict === 'right' || verdict === 'rounded';
    });
  }

  /** The largest miss of each row that its written digits explain. */
  private slackFor(total: RowTotal): Float64Array {
    let slack = this.slack.get(total);
    if (slack) return slack;
    const { size, from, value, rounding } = this.matrix;
    slack = new Float64Array(size);
    for (let entry = 0; entry < value.length; entry++) {
      // Whole numbers are exact, except as percentages: 33, 33, 33 is a rounded row.
      const isWholePercent = total === 100 && value[entry] > 0 && Number.isInteger(value[entry]);
      slack[from[entry]] += rounding(entry) || (isWholePercent ? 0.5 : 0);
    }
    this.slack.set(total, slack);
    return slack;
  }
}

export function transposed(matrix: WrittenMatrix): WrittenMatrix {
  return { ...matrix, from: matrix.to, to: matrix.from };
}
