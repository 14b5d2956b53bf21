import { Refusal } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import type { Cells } from '../grid/cells';
import { OWN_CORNER } from '../grid/grid';
import { isTotal } from './names';
import {
  areCounting,
  balance,
  columnsWhere,
  filledIn,
  filledRows,
  mostOf,
  numbersIn,
  SAMPLE,
} from './survey';

/** Where a table that lists one transition to a row keeps its three columns. */
export interface ListLayout {
  rows: number[];
  from: number;
  to: number;
  value: number;
  header?: number;
  /** The heading of the values. */
  title?: string;
  /** Nothing but its shape says that it is a list. */
  isGuess?: boolean;
}

const FROM = /^(from|source|src|origin|start|current|i|row)([ _.]?(state|node|id))?$|^state([ _.]?from)?$/i;
const TO =
  /^(to|target|dst|dest|destination|end|next|j|col|column)([ _.]?(state|node|id))?$|^state[ _.]?to$/i;
const VALUE = /^(p|q|x|n)$|prob|rate|intensit|value|weight|count|freq|percent/i;

/** A `conversion rate` is a probability, so only the bare words count. */
export const RATE = /^(transition[ _.]?)?(rates?|intensity)$/i;

export function findListLayout(cells: Cells, kind?: TimeKind): ListLayout | undefined {
  if (cells.text(0, 0) === OWN_CORNER) return undefined;
  const filled = filledRows(cells);
  return byTitles(cells, filled, kind) ?? byShape(cells, filled);
}

/** At either end, a line is a title, a footnote, a line of units or a total unless it could be a transition. */
function withoutNotes(cells: Cells, rows: number[]): number[] {
  const isNote = (row: number) => {
    const [first, ...others] = cells.grid.rows[row].filter(Boolean);
    return (others.length === 0 && !/^\d+$/.test(first)) || (others.length === 1 && isTotal(first));
  };
  return rows.slice(
    rows.findIndex((row) => !isNote(row)),
    rows.findLastIndex((row) => !isNote(row)) + 1,
  );
}

function byTitles(cells: Cells, filled: number[], kind?: TimeKind): ListLayout | undefined {
  const find = (row: number, pattern: RegExp) =>
    cells.grid.rows[row].findIndex((title) => pattern.test(title));
  const header = filled
    .slice(0, SAMPLE)
    .find((row) => find(row, FROM) >= 0 && find(row, TO) >= 0 && numbersIn(cells, row) === 0);
  if (header === undefined || header === filled.at(-1)) return undefined;
  const rows = withoutNotes(
    cells,
    filled.filter((row) => row > header),
  );
  const sample = rows.slice(0, SAMPLE);
  if (rows.length === 0) return undefined;
  // R leaves out the title of its column of row numbers.
  const shift = Number(sample.every((row) => filledIn(cells, row) === cells.width(header) + 1));
  const [from, to] = [find(header, FROM) + shift, find(header, TO) + shift];
  const titles = cells.grid.rows[header];
  const others = [...titles.keys()]
    .filter((at) => titles[at] !== '')
    .map((at) => at + shift)
    .filter((column) => column !== from && column !== to);
  const numeric = others.filter((column) => mostOf(sample, (row) => cells.isNumber(row, column)));

  // A matrix too may have states called `start` and `end`.
  const isPlain = /^from/i.test(titles[from - shift]) && /^to/i.test(titles[to - shift]);
  const named = numeric.filter((column) => VALUE.test(titles[column - shift]));
  const holdsNames = mostOf(sample, (row) => cells.isText(row, to));
  const isRowLabel = sample.some((row) => cells.grid.rows[row].find(Boolean) === titles[to - shift]);
  if (!holdsNames && (isRowLabel || (!isPlain && named.length === 0))) return undefined;

  const candidates = named.length > 0 ? named : numeric.length > 0 || others.length > 1 ? numeric : others;
  const preferred = candidates.filter((column) => {
    const title = titles[column - shift];
    return (kind !== 'ctmc' && /prob/i.test(title)) || (kind !== 'dtmc' && RATE.test(title));
  });
  const [value, rival] = preferred.length === 1 ? preferred : candidates;
  if (value !== undefined && rival === undefined)
    return { rows, from, to, value, header, title: titles[value - shift] };
  const message =
    value === undefined
      ? "This list has no column of probabilities, rates or counts. If each line is one observed move, add a column 'count' of ones and use --normalize."
      : "Several columns could hold the transitions' values. Call the right one 'probability' or 'rate'; between those two, --kind chooses.";
  throw new Refusal('syntax', message, cells.grid.rowRange(header));
}

function byShape(cells: Cells, filled: number[]): ListLayout | undefined {
  const lines = withoutNotes(cells, filled);
  const columns = columnsWhere(
    cells,
    lines.slice(0, SAMPLE),
    (row, column) => cells.text(row, column) !== '',
  );
  if (columns.length !== 3) return undefined;
  const [from, to, value] = columns;
  // An empty corner belongs to a matrix of two states.
  if (cells.text(lines[0], from) === '') return undefined;
  const header = columns.every((column) => cells.isText(lines[0], column)) ? lines[0] : undefined;
  const title = header === undefined ? undefined : cells.text(header, value);
  const rows = header === undefined ? lines : lines.slice(1);
  const sample = rows.slice(0, SAMPLE);
  if (!mostOf(sample, (row) => cells.isNumber(row, value) && filledIn(cells, row) === 3)) return undefined;
  const pairs = new Set(sample.map((row) => `${cells.text(row, from)}\n${cells.text(row, to)}`));
  const isName = (row: number, column: number) =>
    cells.isText(row, column) && !/^(na|nan)$/i.test(cells.text(row, column));
  if (mostOf(sample, (row) => isName(row, to)) && sample.some((row) => isName(row, from)))
    return { rows, from, to, value, header, title };

  const isIndex = (row: number, column: number) =>
    Number.isInteger(cells.value(row, column)) && /^\d+$|e\+/.test(cells.text(row, column));
  const isNumbered = sample.every(
    (row) => isIndex(row, from) && isIndex(row, to) && Math.abs(cells.value(row, value)) > 0,
  );
  const hasFractions = sample.some((row) => !Number.isInteger(cells.value(row, value)));
  const hasNumericHeader =
    rows.length === 4 && areCounting(columns.map((column) => cells.text(rows[0], column)));
  const couldBeMatrix =
    balance(cells, rows, columns) > 0.5 || (!hasFractions && (rows.length <= 3 || hasNumericHeader));
  if (!isNumbered || couldBeMatrix || pairs.size < sample.length) return undefined;
  return { rows, from, to, value, header, title, isGuess: true };
}
