import { Refusal } from '../../diagnostics';
import { LineIndex } from '../../text';
import type { Work } from '../../work';
import { spellNumber } from './cell-number';
import { detectDelimiter } from './delimiter';
import { type Delimiter, type Grid, OWN_CORNER, requireCellsWithin } from './grid';
import { lineEndAfter, splitRow } from './split-row';

const SHARED_COLUMNS = 8;
const SHARED_TEXTS = 1000;

const isNumber = (cell = '') => spellNumber(cell, 'either') !== undefined;

/** Where the cells of the line at `start` begin: later than that under a comment mark, or nowhere. */
function contentStart(text: string, start: number, delimiter: Delimiter): number | undefined {
  if (!' #%/-=+:|'.includes(text[start])) return start;
  const opening = text.slice(start, start + 40);
  if (opening.includes('---') && /^[-=+:| ]*([\r\n]|$)/.test(opening)) return undefined;
  const mark = /^[ ]*(#|%|\/\/)[ ]*/.exec(opening)?.[0];
  // A spreadsheet's error, or a name such as `#1`, is no comment.
  if (mark === undefined || /^#(N\/A|[A-Z/0]+[!?]|\d+) *([\r\n,;\t|]|$)/.test(opening)) return start;
  if (delimiter === ' ') return undefined;
  const { end, next } = lineEndAfter(text, start);
  const { cells } = splitRow(text.slice(start, end), 0, delimiter);
  // A state may be called `#1`, and a corner `#`.
  if (!mark.endsWith(' ') && cells.length > 1 && (cells[0] === mark || cells.slice(1).some(isNumber)))
    return start;
  // NumPy writes its header as a comment.
  const below = start === 0 ? splitRow(text, next, delimiter).cells : [];
  const isHeader = cells.length > 1 && below.length === cells.length && below.every(isNumber);
  return isHeader ? start + mark.length : undefined;
}

/**
 * Saves most of the memory of a long table, and so of the collector's time: an array that grew by pushing
 * keeps room for 17 cells, and a column of states or subjects repeats a few texts, which can be shared.
 */
function compactor(): (cells: string[]) => string[] {
  const columns = Array.from({ length: SHARED_COLUMNS }, () => new Map<string, string[]>());
  let above: string[] = [];
  return (cells) => {
    for (let column = 0; column < cells.length && column < SHARED_COLUMNS; column++) {
      const [cell, known] = [cells[column], columns[column]];
      if (cell === above[column] && cells.length > 1) cells[column] = above[column];
      else if (known.size < SHARED_TEXTS) {
        const lone = known.get(cell);
        if (!lone) known.set(cell, [cell]);
        else if (cells.length === 1) return lone;
        else cells[column] = lone[0];
      }
    }
    return (above = cells.slice());
  };
}

/** Counting marks shows that a table is too large in a fraction of the time that building it would. */
function requireRoom(text: string, delimiter: Delimiter, work: Work): void {
  if (text.length <= work.limits.tableCells) return;
  let count = 0;
  for (const mark of delimiter === ' ' ? ['\n'] : ['\n', delimiter])
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1))
      requireCellsWithin(++count, work);
}

/** CSV, TSV and text in columns. Comments and ruled lines are left out, and a run of empty lines is one row. */
export function delimitedGrid(text: string, work: Work, detect = detectDelimiter): Grid {
  const [declaration = '', declared] = /^"?sep=([,;\t|])"?(?:\r\n?|\n)/i.exec(text) ?? [];
  const isOwn = text.startsWith(`${OWN_CORNER},`);
  const delimiter = isOwn ? ',' : ((declared as Delimiter | undefined) ?? detect(text));
  const options = { mostCells: work.limits.tableCells, isLiteral: isOwn };
  let lines: LineIndex | undefined;
  const range = (start: number, end: number) => (lines ??= new LineIndex(text)).range(start, end);

  const compact = compactor();
  requireRoom(text, delimiter, work);
  const rows = [];
  const starts: number[] = [];
  let cellCount = 0;
  for (let lineStart = declaration.length; lineStart < text.length;) {
    const start = contentStart(text, lineStart, delimiter);
    if (start === undefined) {
      lineStart = lineEndAfter(text, lineStart).next;
      continue;
    }
    const { cells, end, next, openQuote } = splitRow(text, start, delimiter, options);
    if (openQuote !== undefined)
      throw new Refusal('syntax', 'This quote is never closed.', range(openQuote, openQuote + 1));
    requireCellsWithin((cellCount += cells.length || 1), work);
    if (rows.length % 256 === 0) work.checkpoint('Reading', start / text.length);
    rows.push(compact(cells));
    starts.push(start);
    lineStart = next;
    if (end === start) while (text[lineStart] === '\n' || text[lineStart] === '\r') lineStart++;
  }

  /** Only a quoted cell can hold a line break. */
  const endOf = (row: number) => {
    const { end } = lineEndAfter(text, starts[row]);
    return text.slice(starts[row], end).includes('"') ? placesIn(row).end : end;
  };
  let latest = { row: -1, bounds: [0], end: 0 };
  const placesIn = (row: number) => {
    if (latest.row !== row) {
      const bounds: number[] = [];
      latest = { row, bounds, end: splitRow(text, starts[row], delimiter, { bounds }).end };
    }
    return latest;
  };
  return {
    rows,
    rowRange: (row) => range(starts[row], endOf(row)),
    cellRange(row, column) {
      const { bounds, end } = placesIn(row);
      return range(bounds[2 * column] ?? end, bounds[2 * column + 1] ?? end);
    },
    text: { delimiter, lineEnd: /\r\n?|\n/.exec(text)?.[0] ?? '\n' },
    notes: [],
  };
}
