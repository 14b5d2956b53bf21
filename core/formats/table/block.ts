import { Refusal } from '../../diagnostics';
import type { Cells } from '../grid/cells';
import { FILE_START } from '../written-chain';
import { withBlankColumns } from './blanks';
import { findHeadings, type Header, type Headings } from './headings';
import { nameTest } from './names';
import { columnsWhere, filledIn, filledRows, holdsData, numbersIn } from './survey';

/** The matrix within a grid: which rows and columns hold it, and what they are called. */
export interface Block extends Headings {
  rows: number[];
  columns: number[];
  rowLabels?: string[];
  columnLabels?: string[];
  /** Titles, sub-headings and footnotes. */
  skipped: number[];
  /** Columns of notes. */
  remarks: number[];
}

export function findBlock(cells: Cells): Block {
  const filled = filledRows(cells);
  const data = withoutTitles(
    cells,
    filled.filter((row) => holdsData(cells, row)),
  );
  if (data.length === 0) {
    const message = filled.length
      ? "The table holds no numbers. If it lists observed states, 'markov fit' makes a chain of them."
      : 'The file is empty.';
    throw new Refusal('syntax', message, FILE_START);
  }
  const headings = findHeadings(cells, filled, data);
  const { header, labelColumn } = headings;
  const [rows, skipped] = splitRows(cells, headings, filled, data);
  const rowLabels = labelColumn === undefined ? undefined : rows.map((row) => cells.text(row, labelColumn));
  const [columns, remarks] = splitColumns(cells, headings, rows, rowLabels);
  const columnLabels = header && columns.map((column) => titleOf(cells, header, column));
  return { ...headings, rows, columns, rowLabels, columnLabels, skipped, remarks };
}

function titleOf(cells: Cells, { row, shift }: Header, column: number): string {
  return cells.text(row, column - shift);
}

function holdsValues({ labelColumn = -1, areLabelsLast }: Headings, column: number): boolean {
  return areLabelsLast ? column < labelColumn : column > labelColumn;
}

function titledColumns(cells: Cells, headings: Headings): number[] {
  const { header } = headings;
  if (!header) return [];
  const columns = cells.grid.rows[header.row].map((_, at) => at + header.shift);
  return columns.filter((column) => holdsValues(headings, column) && titleOf(cells, header, column));
}

/** The rows of the matrix, and the other rows. */
function splitRows(cells: Cells, headings: Headings, filled: number[], data: number[]): number[][] {
  const { header, labelColumn = -1 } = headings;
  const isState = nameTest(
    header ? titledColumns(cells, headings).map((column) => titleOf(cells, header, column)) : [],
  );
  const top = header?.row ?? -1;
  // A line of units under the header has no label, and its dashes look like zeros.
  const isUnits = (row: number) =>
    labelColumn >= 0 && !cells.text(row, labelColumn) && !/\d/.test(cells.grid.rows[row].join(''));
  const below = data.filter((row) => row > top && !isUnits(row));
  const isBody = (row: number) => {
    if (row <= top) return false;
    if (labelColumn >= 0 && isState(cells.text(row, labelColumn))) return true;
    const texts = cells.grid.rows[row];
    const repeatsHeader =
      header && numbersIn(cells, row) === 0 && texts.every((text, at) => text === cells.text(top, at));
    const hasValues = texts.some((text, column) => text !== '' && holdsValues(headings, column));
    return row >= below[0] && row <= below[below.length - 1] && hasValues && !repeatsHeader;
  };
  const [rows, skipped]: number[][] = [[], []];
  for (const row of filled) if (row !== top) (isBody(row) ? rows : skipped).push(row);
  if (rows.length === 0)
    throw new Refusal('syntax', 'No rows of numbers follow the header.', cells.grid.rowRange(filled[0]));
  return [rows, skipped];
}

/** The columns of the matrix, and those that have a title but neither numbers nor a row. */
function splitColumns(cells: Cells, headings: Headings, rows: number[], rowLabels?: string[]): number[][] {
  const { header, labelColumn = -1 } = headings;
  const isUsed = (row: number, column: number) =>
    holdsValues(headings, column) && (header ? cells.isNumber(row, column) : cells.text(row, column) !== '');
  const used = new Set(columnsWhere(cells, rows, isUsed));
  if (!header) return [withBlankColumns(cells, rows, [...used], labelColumn + 1), []];
  const columns = [...new Set([...titledColumns(cells, headings), ...used])].sort((a, b) => a - b);
  const hasRow = nameTest(rowLabels ?? []);
  const isRemark = (column: number) =>
    columns.length > rows.length &&
    !used.has(column) &&
    !hasRow(titleOf(cells, header, column)) &&
    (rowLabels !== undefined || rows.some((row) => cells.isText(row, column)));
  return [columns.filter((column) => !isRemark(column)), columns.filter(isRemark)];
}

/** Drops what only looks like data at either end: `Year 2020`, a footnote, or the size of the matrix. */
function withoutTitles(cells: Cells, data: number[]): number[] {
  const middle = data[data.length >> 1];
  if (data.length < 3) return data;
  const filledWidth = (row: number) => cells.grid.rows[row].findLastIndex(Boolean) + 1;
  const isRemark = (row: number, neighbour: number) => {
    if (numbersIn(cells, row) !== 1 || filledIn(cells, row) === 1) return false;
    const isApart = Math.abs(row - neighbour) > 1 || cells.width(row) !== cells.width(middle);
    const at = cells.grid.rows[row].findIndex(Boolean);
    return cells.isText(row, at) && (isApart || cells.isNumber(middle, at));
  };
  let [start, end] = [0, data.length];
  while (end - start > 2 && isRemark(data[start], data[start + 1])) start++;
  while (end - start > 2 && isRemark(data[end - 1], data[end - 2])) end--;
  const size = String(end - start - 1);
  const top = cells.grid.rows[data[start]].filter(Boolean);
  const isSize = top.length <= 2 && top.every((cell) => cell === size) && filledWidth(middle) >= Number(size);
  return data.slice(start + Number(isSize), end);
}
