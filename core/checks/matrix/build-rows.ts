import type { SparseRows, TimeKind } from '../../model/chain';
import { add, divide, ONE, type Rational, toNumber, ZERO } from '../../model/rational';
import type { WrittenMatrix } from '../../model/written-matrix';

export type CheckedRows = SparseRows & { kind: TimeKind; exact?: Rational[] };

/**
 * The rows of a matrix that passed its checks: sorted, repeats added, zeros dropped. A CTMC loses
 * its diagonal; a DTMC's rows are scaled to sum to 1, and an empty one becomes a self-loop.
 */
export function buildRows(matrix: WrittenMatrix, kind: TimeKind): CheckedRows {
  const rows = (!matrix.exact && adoptAsRows(matrix, kind)) || mergeRepeats(groupByRow(matrix, kind));
  if (kind === 'dtmc') scaleToOne(rows, matrix.value);
  if (!matrix.exact) return { kind, ...rows };
  const exact = exactValues(matrix, matrix.exact, rows, kind);
  exact.forEach((fraction, entry) => {
    // One rounding of the fraction beats the several that scaling a row has made.
    const nearest = toNumber(fraction);
    if (nearest > 0) rows.value[entry] = nearest;
  });
  return { kind, ...rows, exact };
}

/** Programs write their entries in order, and then the largest arrays need no copy. */
function adoptAsRows({ size, from, to, value }: WrittenMatrix, kind: TimeKind): SparseRows | undefined {
  const rowStart = new Uint32Array(size + 1);
  const isDiscrete = kind === 'dtmc';
  let entry = 0;
  for (let row = 0; row < size; row++) {
    for (let previous = -1; entry < value.length && from[entry] === row; previous = to[entry++])
      if (to[entry] <= previous || !(value[entry] > 0) || (!isDiscrete && to[entry] === row))
        return undefined;
    if (isDiscrete && entry === rowStart[row]) return undefined;
    rowStart[row + 1] = entry;
  }
  return entry === value.length ? { size, rowStart, target: to, value } : undefined;
}

function groupByRow({ size, from, to, value: written }: WrittenMatrix, kind: TimeKind): SparseRows {
  const isDiscrete = kind === 'dtmc';
  const rowStart = new Uint32Array(size + 1);
  for (let entry = 0; entry < written.length; entry++)
    if (written[entry] > 0 && (isDiscrete || from[entry] !== to[entry])) rowStart[from[entry] + 1]++;
  for (let row = 0; row < size; row++)
    rowStart[row + 1] = rowStart[row] + (rowStart[row + 1] || Number(isDiscrete));

  const target = new Uint32Array(rowStart[size]);
  const value = new Float64Array(rowStart[size]);
  const next = rowStart.slice(0, size);
  for (let entry = 0; entry < written.length; entry++) {
    if (!(written[entry] > 0 && (isDiscrete || from[entry] !== to[entry]))) continue;
    const at = next[from[entry]]++;
    target[at] = to[entry];
    value[at] = written[entry];
  }
  for (let row = 0; row < size; row++) {
    if (next[row] === rowStart[row + 1]) continue;
    target[next[row]] = row;
    value[next[row]] = 1;
  }
  return { size, rowStart, target, value };
}

/** Sorts each row by target and adds up repeats, in place. */
function mergeRepeats({ size, rowStart, target, value }: SparseRows): SparseRows {
  let totals: Float64Array | undefined;
  let kept = 0;
  for (let row = 0; row < size; row++) {
    const start = rowStart[row];
    const end = rowStart[row + 1];
    rowStart[row] = kept;
    let ordered = start + 1;
    while (ordered < end && target[ordered - 1] < target[ordered]) ordered++;
    if (ordered >= end) {
      if (kept < start) {
        target.copyWithin(kept, start, end);
        value.copyWithin(kept, start, end);
      }
      kept += end - start;
      continue;
    }
    totals ??= new Float64Array(size);
    for (let at = start; at < end; at++) totals[target[at]] += value[at];
    target.subarray(start, end).sort();
    for (let at = start; at < end; at++) {
      const state = target[at];
      if (totals[state] === 0) continue;
      target[kept] = state;
      value[kept++] = totals[state];
      totals[state] = 0;
    }
  }
  rowStart[size] = kept;
  if (kept === target.length) return { size, rowStart, target, value };
  return { size, rowStart, target: target.slice(0, kept), value: value.slice(0, kept) };
}

/** Leaves `written` as it is, even if the rows have adopted it. */
function scaleToOne(rows: SparseRows, written: Float64Array): void {
  const { size, rowStart } = rows;
  let { value } = rows;
  for (let row = 0; row < size; row++) {
    const start = rowStart[row];
    const end = rowStart[row + 1];
    let sum = 0;
    for (let at = start; at < end; at++) sum += value[at];
    // A row that is right to the last bits is left alone, so that it survives writing and reading.
    if (Math.abs(sum - 1) <= (end - start) * Number.EPSILON) continue;
    if (value === written) value = rows.value = written.slice();
    for (let at = start; at < end; at++) value[at] = Math.max(value[at] / sum, Number.MIN_VALUE);
  }
}

function exactValues(matrix: WrittenMatrix, written: Rational[], rows: SparseRows, kind: TimeKind) {
  const { size, rowStart, target } = rows;
  const cells = new Map<number, Rational>();
  written.forEach((fraction, entry) => {
    if (!(matrix.value[entry] > 0)) return;
    const key = matrix.from[entry] * size + matrix.to[entry];
    const earlier = cells.get(key);
    cells.set(key, earlier ? add(earlier, fraction) : fraction);
  });
  return Array.from({ length: size }, (_, row) => {
    const targets = target.subarray(rowStart[row], rowStart[row + 1]);
    const fractions = Array.from(targets, (state) => cells.get(row * size + state) ?? ONE);
    if (kind === 'ctmc') return fractions;
    const sum = fractions.reduce(add, ZERO);
    return sum.numerator === sum.denominator ? fractions : fractions.map((part) => divide(part, sum));
  }).flat();
}
