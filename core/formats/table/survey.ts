/** Measures of a grid, from which its header, labels and body are told apart. */
import type { Cells } from '../grid/cells';

/** How many rows are looked at where a sample will do. */
export const SAMPLE = 40;

export function numbersIn(cells: Cells, row: number): number {
  let count = 0;
  for (let column = 0; column < cells.width(row); column++) count += Number(cells.isNumber(row, column));
  return count;
}

export function filledIn(cells: Cells, row: number): number {
  return cells.grid.rows[row].reduce((count, cell) => count + Number(cell !== ''), 0);
}

export function filledRows(cells: Cells): number[] {
  return [...cells.grid.rows.keys()].filter((row) => cells.grid.rows[row].some(Boolean));
}

/** Whether a row is mostly numbers, once any labels at its start are passed. */
export function holdsData(cells: Cells, row: number): boolean {
  let [numbers, texts] = [0, 0];
  for (let column = 0; column < cells.width(row); column++) {
    if (cells.isNumber(row, column)) numbers++;
    else if (numbers > 0 && cells.isText(row, column)) texts++;
  }
  return numbers > 0 && numbers >= texts;
}

export function mostOf<T>(items: readonly T[], holds: (item: T) => boolean): boolean {
  return 2 * items.filter(holds).length > items.length;
}

/** The columns in which any of these rows has a cell that passes the test. */
export function columnsWhere(
  cells: Cells,
  rows: readonly number[],
  holds: (row: number, column: number) => boolean,
): number[] {
  const found: boolean[] = [];
  for (const row of rows)
    for (let column = 0; column < cells.width(row); column++) found[column] ||= holds(row, column);
  return [...found.keys()].filter((column) => found[column]);
}

export function sumOf(cells: Cells, row: number, columns: readonly number[]): number {
  return columns.reduce((sum, column) => sum + (cells.value(row, column) || 0), 0);
}

/** Whether a row could be one of a chain: it sums to about 1 or 100, or to about 0 with a negative entry. */
export function isBalanced(cells: Cells, row: number, columns: readonly number[]): boolean {
  const sum = sumOf(cells, row, columns);
  const lowest = columns.reduce((low, column) => Math.min(low, cells.value(row, column) || 0), 0);
  if (lowest < 0) return Math.abs(sum) <= -0.02 * lowest;
  // A looser test of percentages would let an index of 1 pass for rounding.
  return Math.abs(sum - 1) <= 0.02 || Math.abs(sum - 100) < 0.9;
}

/** The share of the first rows that are balanced. */
export function balance(cells: Cells, rows: readonly number[], columns: readonly number[]): number {
  const sample = rows.slice(0, SAMPLE);
  return sample.filter((row) => isBalanced(cells, row, columns)).length / Math.max(1, sample.length);
}

export function areDistinct(labels: readonly string[]): boolean {
  return labels.length > 0 && !labels.includes('') && new Set(labels).size === labels.length;
}

const wholeNumbers = (labels: readonly string[]) =>
  labels.map((label) => (/^\d+(\.0+)?$/.test(label) ? Number(label) : NaN));

/** Whether labels are whole numbers that go upward. */
export function areCounting(labels: readonly string[]): boolean {
  const numbers = wholeNumbers(labels);
  return numbers.length > 0 && numbers.every((number, at) => number > (numbers[at - 1] ?? -1));
}

/** Whether labels are 0, 1, 2, ... or 1, 2, 3, ..., in any order. */
export function areIndices(labels: readonly string[]): boolean {
  const numbers = wholeNumbers(labels).sort((a, b) => a - b);
  return numbers[0] <= 1 && numbers.every((number, at) => number === numbers[0] + at);
}
