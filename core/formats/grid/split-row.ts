import { cleanCell, type Delimiter } from './grid';

/** One record of delimited text. It differs from a line only when a quoted cell holds a line break. */
interface SplitRow {
  cells: string[];
  /** Where its last cell ends, and where the next record starts. */
  end: number;
  next: number;
  /** Where a quote opens that nothing closes. */
  openQuote?: number;
}

interface SplitOptions {
  /** Receives the start and end of each cell. */
  bounds?: number[];
  mostCells?: number;
  /** Quoted cells are kept to the letter. */
  isLiteral?: boolean;
}

const SPACE = 32;
const QUOTE = 34;
const TILDE = 126;
const isLineEnd = (code: number) => code === 10 || code === 13 || Number.isNaN(code);
const isBlank = (code: number) => code === SPACE || code === 9 || code === 0xa0;

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

/**
 * Splits the record at `start`, as RFC 4180 does but forgiving space around quotes. Diagnostics and
 * fixes need each cell's place, which CSV libraries do not give.
 */
export function splitRow(
  text: string,
  start: number,
  delimiter: Delimiter,
  { bounds, mostCells = Infinity, isLiteral = false }: SplitOptions = {},
): SplitRow {
  const bySpace = delimiter === ' ';
  const separator = delimiter.charCodeAt(0);
  const cells = [];
  let openQuote;
  let at = start;
  let code = text.charCodeAt(at);
  while (cells.length <= mostCells) {
    while (isBlank(code) && (bySpace || code !== separator)) code = text.charCodeAt(++at);
    if (bySpace && (isLineEnd(code) || (cells.length > 0 && /^#\s/.test(text.slice(at, at + 2))))) break;
    const cellStart = at;
    const closing = code === QUOTE ? closingQuote(text, at) : at;
    if (closing < 0) openQuote ??= at;
    else code = text.charCodeAt((at = closing));
    while (code > SPACE && code <= TILDE && code !== separator) code = text.charCodeAt(++at);
    const plainEnd = at;
    while (!isLineEnd(code) && !(bySpace ? isBlank(code) : code === separator)) code = text.charCodeAt(++at);

    let cellEnd = at;
    while (cellEnd > cellStart && isBlank(text.charCodeAt(cellEnd - 1))) cellEnd--;
    const isQuoted = closing > cellStart && closing === cellEnd - 1;
    const raw = isQuoted
      ? text.slice(cellStart + 1, closing).replaceAll('""', '"')
      : text.slice(cellStart, cellEnd);
    const isClean = closing > cellStart ? isQuoted && isLiteral : plainEnd === cellEnd;
    cells.push(isClean ? raw : cleanCell(raw));
    bounds?.push(cellStart, cellEnd);
    if (isLineEnd(code)) break;
    code = text.charCodeAt(++at);
  }
  const { end, next } = lineEndAfter(text, at);
  return { cells, end, next, openQuote };
}

export function lineEndAfter(text: string, from: number): { end: number; next: number } {
  let end = from;
  while (!isLineEnd(text.charCodeAt(end))) end++;
  return { end, next: end + (text.charCodeAt(end) === 13 && text.charCodeAt(end + 1) === 10 ? 2 : 1) };
}
