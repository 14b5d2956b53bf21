/** Where zeros are left blank and nothing heads the columns, an empty row or column may be a state. */
import { type Diagnostic, Refusal, warning } from '../../diagnostics';
import { counted } from '../../text';
import type { Cells } from '../grid/cells';
import type { ReadOptions } from '../read-options';
import { areCounting, areIndices, balance, columnsWhere, numbersIn } from './survey';

const REMEDY = 'Label the rows and columns with the names of the states, or write the zeros.';

interface Extent {
  rows: number[];
  columns: number[];
  header?: { row: number };
  labelColumn?: number;
}

/** A state that nothing enters has a blank column. */
export function withBlankColumns(cells: Cells, rows: number[], used: number[], leftmost: number): number[] {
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

/** Refuses, or warns of, a table that would be another chain if its empty rows and columns were states. */
export function checkBlanks(cells: Cells, extent: Extent, options: ReadOptions): Diagnostic[] {
  const { rows, columns, header, labelColumn = -1 } = extent;
  if (header && (labelColumn >= 0 || !cells.isNumber(header.row, columns[0]))) return [];
  const lines = header ? [header.row, ...rows] : rows;
  const width = lines.reduce((most, row) => Math.max(most, cells.width(row)), 0);
  const filled = columnsWhere(
    cells,
    lines,
    (row, column) => column > labelColumn && !!cells.text(row, column),
  );
  if (filled.length === width - labelColumn - 1) return [];
  const holds = (inner: number[], test: (value: number) => boolean) =>
    lines.some((row) => inner.some((column) => test(cells.value(row, column))));
  const place = cells.grid.rowRange(lines[0]);

  const firsts = lines.map((row) => cells.text(row, filled[0]));
  const mayBeIndex =
    labelColumn < 0 && width - filled[0] > lines.length && areCounting(firsts) && areIndices(firsts);
  if (mayBeIndex && balance(cells, rows, columns) < 1 && !holds(filled.slice(1), (value) => value === 0))
    throw new Refusal(
      'ambiguous',
      `The first column could hold entries, or number the rows. ${REMEDY}`,
      place,
    );

  const mayHaveEmptyRow = options.absorb || options.kind === 'ctmc' || holds(filled, (value) => value < 0);
  if (header || !mayHaveEmptyRow || holds(filled, (value) => value === 0)) return [];
  const isRow = new Set(rows);
  const empty = cells.grid.rows.findIndex(
    (texts, row) =>
      !isRow.has(row) &&
      texts.length > columns.length &&
      numbersIn(cells, row) === 0 &&
      texts.every((text, column) => text === '' || column === labelColumn),
  );
  if (empty < 0) return [];
  const message = `Empty rows and columns were left out, which leaves ${counted(rows.length, 'state')}; but with no header they could be states too. ${REMEDY}`;
  return [warning('assumed', message, cells.grid.rowRange(empty))];
}
