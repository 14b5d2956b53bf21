import type { Cells } from '../grid/cells';
import type { Block } from './block';
import { isTotal, nameTest } from './names';
import { balance, sumOf } from './survey';

export interface Totals {
  row: boolean;
  column: boolean;
}

const isNear = (total: number, sum: number, size: number) => Math.abs(total - sum) <= 0.02 * size;

/** Whether the last column is the sum of the others in every row. */
function lastColumnAddsUp(cells: Cells, rows: number[], columns: number[]): boolean {
  const [others, last] = [columns.slice(0, -1), columns[columns.length - 1]];
  return rows.every((row) => {
    const size = others.reduce((sum, column) => sum + Math.abs(cells.value(row, column) || 0), 0);
    const [total, sum] = [cells.value(row, last) || 0, sumOf(cells, row, others)];
    return isNear(total, sum, size) || (isNear(sum, 1, 1) && isNear(total, 100, 100));
  });
}

function lastRowAddsUp(cells: Cells, rows: number[], columns: number[]): boolean {
  const [others, last] = [rows.slice(0, -1), rows[rows.length - 1]];
  return columns.every((column) => {
    const values = others.map((row) => cells.value(row, column) || 0);
    const [sum, size] = values.reduce(([a, b], value) => [a + value, b + Math.abs(value)], [0, 0]);
    return isNear(cells.value(last, column) || 0, sum, size);
  });
}

/** A generator's totals are zeros, which leave its rows balanced. */
function endsInZeros(cells: Cells, rows: number[], columns: number[]): boolean {
  const last = columns[columns.length - 1];
  return rows.every((row) => cells.value(row, last) === 0 && Math.abs(sumOf(cells, row, columns)) < 0.5);
}

/**
 * Finds a last column and a last row of totals. A name is not enough where a state could bear it,
 * and sums are not enough where the table makes sense as it stands.
 */
export function findTotals(cells: Cells, { rows, columns, rowLabels, columnLabels }: Block): Totals {
  if (columns.length < 2) return { column: false, row: false };
  const [title = '', label = ''] = [columnLabels?.at(-1), rowLabels?.at(-1)];
  const isLabelled = rowLabels !== undefined && columnLabels !== undefined;
  const titleHasRow = isLabelled && nameTest(rowLabels)(title);
  const labelHasColumn = isLabelled && nameTest(columnLabels)(label);
  const isChainAlready = balance(cells, rows, columns) > 0.5;
  const columnAddsUp = () => lastColumnAddsUp(cells, rows, columns);
  const rowAddsUp = () => rows.length > 2 && lastRowAddsUp(cells, rows, columns);
  if (titleHasRow && labelHasColumn) {
    const isMargin = !isChainAlready && isTotal(title) && columnAddsUp() && rowAddsUp();
    return { column: isMargin, row: isMargin };
  }

  const rowByName = !labelHasColumn && isTotal(label) && (isLabelled || rowAddsUp());
  const isWide = columns.length > rows.length - Number(rowByName);
  const columnByName = isTotal(title) && (isLabelled || isWide);
  const isSpare = isWide && (!isChainAlready || (title === '' && endsInZeros(cells, rows, columns)));
  const column = !titleHasRow && (columnByName || (isSpare && columnAddsUp()));
  const isTall = rows.length > columns.length - Number(column);
  return { column, row: rowByName || (!labelHasColumn && isTall && rowAddsUp()) };
}
