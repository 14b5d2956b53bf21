import { info } from '../../diagnostics';
import { span } from '../../language/syntax/tree';
import { spellNumber } from '../grid/cell-number';
import type { Grid } from '../grid/grid';

/**
 * Fortran breaks long rows over several lines. They are joined only if the file is nothing but the
 * numbers of a square matrix, and every row is broken in the same places.
 */
export function joinWrappedRows(grid: Grid): Grid {
  if (grid.text?.delimiter !== ' ') return grid;
  const lines = [...grid.rows.keys()].filter((line) => grid.rows[line].length > 0);
  const widths = lines.map((line) => grid.rows[line].length);
  const size = Math.sqrt(widths.reduce((sum, width) => sum + width, 0));
  const linesPerRow = lines.length / size;
  if (!Number.isInteger(size) || !Number.isInteger(linesPerRow) || linesPerRow < 2 || widths[0] < 3)
    return grid;
  const isRegular = widths.every(
    (width, at) =>
      width === widths[at % linesPerRow] && (width === widths[0] || (at + 1) % linesPerRow === 0),
  );
  if (!isRegular || !grid.rows.every((row) => row.every((cell) => spellNumber(cell, 'either')))) return grid;

  const linesOf = (row: number) => lines.slice(row * linesPerRow, (row + 1) * linesPerRow);
  const rowRange = (row: number) =>
    span(grid.rowRange(linesOf(row)[0]), grid.rowRange(linesOf(row)[linesPerRow - 1]));
  const note = info(
    'assumed',
    `Each row of ${size} numbers was taken to run over ${linesPerRow} lines.`,
    rowRange(0),
  );
  return {
    ...grid,
    rows: Array.from({ length: size }, (_, row) => linesOf(row).flatMap((line) => grid.rows[line])),
    cellRange(row, column) {
      const part = Math.min(Math.floor(column / widths[0]), linesPerRow - 1);
      return grid.cellRange(linesOf(row)[part], column - part * widths[0]);
    },
    rowRange,
    notes: [...grid.notes, note],
  };
}
