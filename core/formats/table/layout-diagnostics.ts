import { type Diagnostic, error, info, type Range, warning } from '../../diagnostics';
import { counted, listSome, quoted } from '../../text';
import type { Cells } from '../grid/cells';
import type { Grid } from '../grid/grid';
import type { ReadOptions } from '../read-options';
import type { Block } from './block';
import { isTotal } from './names';
import { isBalanced, mostOf, numbersIn } from './survey';
import type { Totals } from './totals';

const MOST_RAGGED_ROWS = 20;

/** A short row does not show which of its cells is missing, unless the table leaves its zeros blank. */
export function findRaggedRows(cells: Cells, { rows, columns, header, labelColumn }: Block): Diagnostic[] {
  const lengths = rows.map((row) => columns.findLastIndex((column) => column < cells.width(row)) + 1);
  if (lengths.every((length) => length === columns.length)) return [];
  const titles = header && columns.filter((column) => cells.text(header.row, column - header.shift)).length;
  const median = lengths.toSorted((a, b) => a - b)[lengths.length >> 1];
  const expected = titles ?? (lengths.includes(rows.length) ? rows.length : median);
  const hasBlanks = rows.some((row, at) =>
    columns.slice(0, lengths[at]).some((column) => !cells.text(row, column)),
  );
  const areMostWhole = mostOf(lengths, (length) => length === expected);
  const isTrimmed = (row: number, length: number) =>
    length === 0
      ? labelColumn !== undefined
      : hasBlanks && (!areMostWhole || isBalanced(cells, row, columns));
  const others = header ? `the header names ${counted(expected, 'column')}` : `others have ${expected}`;
  return rows
    .map((row, at) => ({ row, length: lengths[at] }))
    .filter(({ row, length }) => length > expected || (length < expected && !isTrimmed(row, length)))
    .slice(0, MOST_RAGGED_ROWS)
    .map(({ row, length }) => {
      const maySplitNumber = length > expected && cells.grid.text?.delimiter === ',';
      const hint = maySplitNumber ? ' Between commas, a number with a decimal comma needs quotes.' : '';
      const message = `This row has ${counted(length, 'entry', 'entries')}, but ${others}.${hint}`;
      return error('not-square', message, cells.grid.rowRange(row));
    });
}

/** One note for all the lines that were passed over: a warning if `suspect`, one of them, holds a number. */
export function describeSkipped(grid: Grid, skipped: number[], suspect?: number): Diagnostic[] {
  if (skipped.length === 0) return [];
  const lines = listSome(
    skipped.slice(0, 6).map((row) => String(grid.rowRange(row).line)),
    6,
    skipped.length,
  );
  const subject = skipped.length > 1 ? `Lines ${lines} were` : `Line ${lines} was`;
  const note = suspect === undefined ? info : warning;
  return [note('assumed', `${subject} left out as a title or a note.`, grid.rowRange(suspect ?? skipped[0]))];
}

/** Says what was left out, and when numbers were taken for names. */
export function describeLayout(cells: Cells, block: Block, totals: Totals): Diagnostic[] {
  const { grid } = cells;
  const { rows, columns, header, labelColumn, rowLabels, columnLabels, skipped, remarks } = block;
  const notes = describeSkipped(
    grid,
    skipped,
    skipped.find((row) => numbersIn(cells, row) > 0),
  );
  const note = (message: string, range: Range) => notes.push(info('assumed', message, range));
  const top = (column: number) => grid.cellRange(header?.row ?? rows[0], column - (header?.shift ?? 0));
  if (header && cells.isNumber(header.row, labelColumn ?? columns[0]) && header.shift === 0)
    note('This line was read as the names of the states.', grid.rowRange(header.row));
  if (!header && labelColumn !== undefined && cells.isNumber(rows[0], labelColumn))
    note('The first column was read as the names of the states.', top(labelColumn));
  if (remarks.length > 0) note('This column holds no numbers, and was left out.', top(remarks[0]));
  if (totals.column)
    notes.push(describeTotals('column', top(columns[columns.length - 1]), columnLabels?.at(-1)));
  if (totals.row) notes.push(describeTotals('row', grid.rowRange(rows[rows.length - 1]), rowLabels?.at(-1)));
  return notes;
}

/** Under a name of its own, what adds up may do so by chance. */
function describeTotals(line: string, range: Range, label = ''): Diagnostic {
  if (label === '' || isTotal(label))
    return info('assumed', `The last ${line} holds totals, and was left out.`, range);
  const message = `The ${line} ${quoted(label)} is the sum of the others, so it was left out as totals. If it is a state, give it both a row and a column.`;
  return warning('assumed', message, range);
}

/** Row sums cannot show that counts or rates, or a doubly stochastic matrix, were written by columns. */
export function checkDirection(cells: Cells, block: Block, options: ReadOptions): Diagnostic[] {
  const { header, labelColumn, rowLabels, columnLabels } = block;
  if (options.transpose || !header || labelColumn === undefined) return [];
  const isByColumns =
    /^(to|next)\b.*\b(from|current)\b/i.test(cells.text(header.row, labelColumn)) ||
    columnLabels?.every((label) => /^from[\s:_.]/i.test(label) && !rowLabels?.includes(label)) ||
    rowLabels?.every((label) => /^to[\s:_.]/i.test(label) && !columnLabels?.includes(label));
  const message =
    "The labels suggest that each column holds the moves out of a state, but each row was read so. Use --transpose, or label the rows 'from'.";
  return isByColumns ? [warning('assumed', message, cells.grid.rowRange(header.row))] : [];
}
