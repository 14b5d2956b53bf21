import { Refusal } from '../../diagnostics';
import type { Cells } from '../grid/cells';
import { FILE_START } from '../written-chain';
import { findHeadings, type Headings } from './headings';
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
  const { header, labelColumn } = findHeadings(cells, filled, data);
  const titleOf = (column: number) => (header ? cells.text(header.row, column - header.shift) : '');
  const labelOf = (row: number) => cells.text(row, labelColumn ?? -1);
  const isState = nameTest(
    header && labelColumn !== undefined
      ? cells.grid.rows[header.row].slice(Math.max(0, labelColumn + 1 - header.shift))
      : [],
  );

  const below = data.filter((row) => row > (header?.row ?? -1));
  const [first, last] = [below[0], below[below.length - 1]];
  const isBody = (row: number) => {
    if (row <= (header?.row ?? -1)) return false;
    if (isState(labelOf(row))) return true;
    const values = cells.grid.rows[row].slice((labelColumn ?? -1) + 1);
    const repeatsHeader =
      header && cells.grid.rows[row].every((cell, at) => cell === cells.text(header.row, at));
    return row >= first && row <= last && values.some(Boolean) && !repeatsHeader;
  };
  const [rows, skipped]: number[][] = [[], []];
  for (const row of filled) if (row !== header?.row) (isBody(row) ? rows : skipped).push(row);

  const isValue = (column: number) => column > (labelColumn ?? -1);
  const titled = header ? cells.grid.rows[header.row].map((_, at) => at + header.shift).filter(titleOf) : [];
  const used = columnsWhere(cells, rows, (row, column) =>
    header ? cells.isNumber(row, column) : cells.text(row, column) !== '',
  );
  const found = [...new Set([...titled, ...used])].filter(isValue).sort((a, b) => a - b);
  const columns = header ? found : withBlankColumns(cells, rows, found, (labelColumn ?? -1) + 1);
  const rowLabels = labelColumn === undefined ? undefined : rows.map(labelOf);
  return {
    header,
    labelColumn,
    rows,
    columns,
    rowLabels,
    columnLabels: header && columns.map(titleOf),
    skipped,
  };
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

/** With blanks for zero, a state that nothing enters has a blank column, and no header shows it. */
function withBlankColumns(cells: Cells, rows: number[], used: number[], leftmost: number): number[] {
  if (used.length >= rows.length) return used;
  const rightmost = rows.reduce((most, row) => Math.max(most, cells.width(row) - 1), 0);
  const [first, last] = [used[0], used[used.length - 1]];
  const [start] =
    [
      [leftmost, rightmost],
      [first, last],
    ].find(([from, to]) => to - from + 1 === rows.length) ?? [];
  return start === undefined ? used : rows.map((_, at) => start + at);
}
