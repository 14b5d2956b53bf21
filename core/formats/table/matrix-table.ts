import { type Diagnostic, error, info, warning } from '../../diagnostics';
import type { WrittenMatrix } from '../../model/written-matrix';
import { counted, listSome } from '../../text';
import type { Work } from '../../work';
import type { Cells } from '../grid/cells';
import type { ReadOptions } from '../read-options';
import { MOST_PLACED_STATES, requireWithin, type WrittenChain } from '../written-chain';
import { align } from './align';
import { type Block, findBlock } from './block';
import { isBalanced, mostOf, numbersIn } from './survey';
import { TableEntries } from './table-entries';
import { findTotals } from './totals';

/** Reads a grid that holds a matrix, with whatever stands around it. */
export function readMatrixTable(cells: Cells, options: ReadOptions, work: Work): WrittenChain {
  const { grid } = cells;
  const whole = findBlock(cells);
  const ragged = findRaggedRows(cells, whole);
  if (ragged.length > 0) return { diagnostics: ragged };

  const totals = findTotals(cells, whole);
  const cut = <T>(items: T[], isTotal: boolean) => (isTotal ? items.slice(0, -1) : items);
  const block = {
    ...whole,
    rows: cut(whole.rows, totals.row),
    rowLabels: whole.rowLabels && cut(whole.rowLabels, totals.row),
    columns: cut(whole.columns, totals.column),
    columnLabels: whole.columnLabels && cut(whole.columnLabels, totals.column),
  };
  const { rows, columns } = block;
  const header = grid.rowRange(block.header?.row ?? rows[0]);
  const { size, names, stateOfColumn, notes } = align(grid, block, header);
  requireWithin('states', size, work, header);

  const entries = new TableEntries(
    cells,
    rows.reduce((sum, row) => sum + cells.width(row), 0),
    work,
  );
  rows.forEach((row, state) => {
    for (let at = 0; at < columns.length && columns[at] < cells.width(row); at++)
      entries.add(state, stateOfColumn[at], row, columns[at]);
  });

  const columnOf = new Map(stateOfColumn.map((state, at) => [state, columns[at]]));
  const rowRange = (state: number) => {
    if (state < rows.length || !block.header) return grid.rowRange(rows[state]);
    return grid.cellRange(block.header.row, (columnOf.get(state) ?? 0) - block.header.shift);
  };
  const absorbingRow = (state: number, diagonal: number) => {
    if (state < rows.length || !names || block.labelColumn === undefined) return new Map();
    const values = whole.columns.map((column, at) => {
      return [column, at >= columns.length || stateOfColumn[at] === state ? diagonal : 0] as const;
    });
    return new Map<number, string | number>([[block.labelColumn, names[state]], ...values]);
  };
  const states = Array.from({ length: size }, (_, state) => state);
  const matrix: WrittenMatrix = {
    diagonal: 'generator',
    size,
    names: names ? { scheme: 'list', names } : { scheme: 'index', first: 1 },
    ...entries.fields(),
    missingRows: new Set(
      states.filter((state) => (options.transpose ? !columnOf.has(state) : state >= rows.length)),
    ),
    places: { header, ...(size <= MOST_PLACED_STATES && { states: states.map(rowRange) }) },
    rowRange,
    editing: entries.editing(rows[rows.length - 1], absorbingRow),
  };
  if (entries.isInPercent) notes.push(info('percent', 'The entries were read as percentages.', header));
  return {
    matrix,
    diagnostics: [...describeLayout(cells, whole, totals), ...notes, ...entries.found.list()],
  };
}

/** A short row does not show which of its cells is missing, unless the table leaves its zeros blank. */
function findRaggedRows(cells: Cells, { rows, columns, header, labelColumn }: Block): Diagnostic[] {
  const entriesIn = (row: number) => {
    const filled = cells.grid.rows[row].findLastIndex(Boolean) + 1;
    const length = Math.max(filled, Math.min(cells.width(row), (columns.at(-1) ?? 0) + 1));
    return columns.findLastIndex((column) => column < length) + 1;
  };
  const lengths = rows.map(entriesIn);
  if (lengths.every((length) => length === columns.length)) return [];
  const titles = header && columns.filter((column) => cells.text(header.row, column - header.shift)).length;
  const middle = lengths.toSorted((a, b) => a - b)[lengths.length >> 1];
  const expected = titles ?? (lengths.includes(rows.length) ? rows.length : middle);
  const hasBlanks = rows.some((row, at) =>
    columns.slice(0, lengths[at]).some((column) => !cells.text(row, column)),
  );
  const isTrimmed = (row: number, length: number) =>
    length < expected &&
    ((length === 0 && labelColumn !== undefined) ||
      (hasBlanks && (isBalanced(cells, row, columns) || !mostOf(lengths, (other) => other === expected))));
  return rows
    .map((row, at) => ({ row, length: lengths[at] }))
    .filter(({ row, length }) => length !== expected && !isTrimmed(row, length))
    .slice(0, 20)
    .map(({ row, length }) => {
      const others = header ? `the header names ${counted(expected, 'column')}` : `others have ${expected}`;
      const hint =
        length > expected && cells.grid.text?.delimiter === ','
          ? ' Between commas, a number with a decimal comma needs quotes.'
          : '';
      return error(
        'not-square',
        `This row has ${counted(length, 'entry', 'entries')}, but ${others}.${hint}`,
        cells.grid.rowRange(row),
      );
    });
}

/** Says what was left out, and when numbers were taken for names. */
function describeLayout(cells: Cells, block: Block, totals: { row: boolean; column: boolean }): Diagnostic[] {
  const { grid } = cells;
  const { rows, columns, header, skipped } = block;
  const notes = [];
  if (skipped.length > 0) {
    const lines = listSome(
      skipped.slice(0, 6).map((row) => String(grid.rowRange(row).line)),
      6,
      skipped.length,
    );
    const withNumbers = skipped.find((row) => numbersIn(cells, row) > 0);
    const message = `${skipped.length > 1 ? `Lines ${lines} were` : `Line ${lines} was`} not taken to be part of the matrix.`;
    notes.push(
      (withNumbers === undefined ? info : warning)(
        'assumed',
        message,
        grid.rowRange(withNumbers ?? skipped[0]),
      ),
    );
  }
  if (header && block.labelColumn === undefined && numbersIn(cells, header.row) > 0)
    notes.push(info('assumed', 'This line was read as the names of the states.', grid.rowRange(header.row)));
  if (!header && block.labelColumn !== undefined && cells.isNumber(rows[0], block.labelColumn))
    notes.push(
      info(
        'assumed',
        'The first column was read as the names of the states.',
        grid.cellRange(rows[0], block.labelColumn),
      ),
    );
  if (totals.column)
    notes.push(
      info(
        'assumed',
        'The last column holds totals, and was left out.',
        grid.cellRange(header?.row ?? rows[0], columns[columns.length - 1] - (header?.shift ?? 0)),
      ),
    );
  if (totals.row)
    notes.push(
      info('assumed', 'The last row holds totals, and was left out.', grid.rowRange(rows[rows.length - 1])),
    );
  return notes;
}
