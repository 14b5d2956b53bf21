/** The rows of a table that hold observations. */
import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import { counted, quoted } from '../../text';
import type { Grid } from '../grid/grid';
import type { Layout } from './layout';

const isBlank = (row: readonly string[]): boolean => row.every((cell) => cell === '');

/** A path written along one row becomes a column, and the words of a lone column become one cell. */
export function straighten(grid: Grid): Grid {
  const first = grid.rows.findIndex((row) => !isBlank(row));
  if (first < 0) throw new Refusal('syntax', 'The file holds no observations.');
  if (grid.rows.findLastIndex((row) => !isBlank(row)) === first && grid.rows[first].length > 4) {
    const cellRange = (at: number) => grid.cellRange(first, at);
    return { ...grid, rows: grid.rows[first].map((cell) => [cell]), cellRange, rowRange: cellRange };
  }
  if (grid.text?.delimiter !== ' ' || grid.rows.every((row) => row.length <= 1)) return grid;
  const sample = grid.rows.slice(0, 1000).filter((row) => row.length > 0);
  const lone = sample.filter((row) => row.length === 1);
  const isColumn =
    lone.length > 0.2 * sample.length || lone.some(([cell]) => /^(states?|status)$/i.test(cell));
  return isColumn
    ? { ...grid, rows: grid.rows.map((row) => [row.join(' ')]), cellRange: grid.rowRange }
    : grid;
}

export interface Records {
  rows: number[];
  /** The positions in `rows` before which a path ends. */
  breaks: number[];
}

export function findRecords(grid: Grid, { header, columns }: Layout, notes: Diagnostic[]): Records {
  const headings = header === undefined ? undefined : grid.rows[header];
  const records: Records = { rows: [], breaks: [] };
  const { rows, breaks } = records;
  for (let at = (header ?? -1) + 1, interrupted = false; at < grid.rows.length; at++) {
    const row = grid.rows[at];
    const isHeader = row[columns.state] === headings?.[columns.state] && row.join() === headings?.join();
    if (isHeader || (!row[columns.state] && isBlank(row))) {
      interrupted = true;
      continue;
    }
    if (headings && row.length > headings.length && !isBlank(row.slice(headings.length))) {
      const message = `This row has ${counted(row.length, 'cell')}, but the header has ${headings.length}. Put quotes around a value that holds the delimiter, or give every column a heading.`;
      throw new Refusal('syntax', message, grid.rowRange(at));
    }
    if (interrupted && rows.length > 0) breaks.push(rows.length);
    interrupted = false;
    rows.push(at);
  }
  if (!headings) dropLoneHeading(grid, records, columns.state, notes);
  if (rows.length === 0)
    throw new Refusal(
      'syntax',
      'The file holds no observations, only a heading. Give each observed state a row.',
    );

  // With times or subjects the order is given; and a file may simply be double-spaced.
  if (columns.time !== undefined || columns.subject !== undefined || breaks.length >= rows.length - 1)
    return { rows, breaks: [] };
  if (breaks.length > 0) {
    const message = `Empty rows or repeated headers cut the observations into ${counted(breaks.length + 1, 'path')}, and no step is counted across them. If it is one path, remove them.`;
    notes.push(warning('assumed', message, grid.rowRange(rows[breaks[0]] - 1)));
  }
  return records;
}

/** Without a known heading, a first value that never comes again may be a heading all the same. */
function dropLoneHeading(grid: Grid, { rows, breaks }: Records, column: number, notes: Diagnostic[]): void {
  if (rows.length === 0) return;
  const [first, range] = [grid.rows[rows[0]][column], grid.cellRange(rows[0], column)];
  if (!first || /^-?\d+$/.test(first) || rows.some((row, at) => at > 0 && grid.rows[row][column] === first))
    return;
  if (rows.every((row, at) => at === 0 || /^[\d.,-]*$|^NA$/.test(grid.rows[row][column] ?? ''))) {
    rows.shift();
    if (breaks[0] === 1) breaks.shift();
    breaks.forEach((at, index) => (breaks[index] = at - 1));
    notes.push(info('assumed', `${quoted(first)} was read as a heading.`, range));
  } else {
    const message = `${quoted(first)} occurs only here, and was read as the first observation. If it is a heading, use --column state=NAME.`;
    notes.push(warning('assumed', message, range));
  }
}
