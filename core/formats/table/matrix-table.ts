import { info } from '../../diagnostics';
import type { WrittenMatrix } from '../../model/written-matrix';
import type { Work } from '../../work';
import type { Cells } from '../grid/cells';
import { requireCellsWithin } from '../grid/grid';
import type { ReadOptions } from '../read-options';
import { MOST_PLACED_STATES, requireWithin, type WrittenChain } from '../written-chain';
import { align } from './align';
import { checkBlanks } from './blanks';
import { findBlock } from './block';
import { checkDirection, describeLayout, findRaggedRows } from './layout-diagnostics';
import { TableEntries } from './table-entries';
import { findTotals } from './totals';

/** Reads a grid that holds a matrix, with whatever stands around it. */
export function readMatrixTable(cells: Cells, options: ReadOptions, work: Work): WrittenChain {
  const { grid } = cells;
  const whole = findBlock(cells);
  requireCellsWithin(whole.rows.length * whole.columns.length, work);
  const ragged = findRaggedRows(cells, whole);
  if (ragged.length > 0) return { diagnostics: ragged };

  const blanks = checkBlanks(cells, whole, options);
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
    diagnostics: [
      ...describeLayout(cells, whole, totals),
      ...blanks,
      ...checkDirection(cells, block, options),
      ...notes,
      ...entries.found.list(),
    ],
  };
}
