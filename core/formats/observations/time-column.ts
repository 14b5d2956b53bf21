import { type Range, Refusal } from '../../diagnostics';
import { quoted } from '../../text';
import type { Work } from '../../work';
import { type DecimalMark, isTwoFaced, markShownBy, spellNumber, valueOf } from '../grid/cell-number';
import { Cells } from '../grid/cells';
import type { Grid } from '../grid/grid';
import type { GridOptions } from '../read-options';
import { asMonths, type DateOrder, dateReader, DAY, mayBeYearFirst, orderShownBy, readHours } from './dates';

export type TimeUnit = 'hour' | 'day' | 'month';
export type TimeOptions = GridOptions & { dates?: DateOrder };

export interface Column {
  grid: Grid;
  heading: string;
  texts: string[];
  rangeOf(at: number): Range;
}

export interface Times {
  /** NaN for a cell that could not be read. */
  values: Float64Array;
  /** Absent for plain numbers, whose unit is the file's own. */
  unit?: TimeUnit;
}

const SIMPLE_NUMBER = /^-?\d{1,15}(\.\d+)?$/;

/** Numbers, or lengths of time such as `1:30`. */
export function readAmounts({ grid, texts, rangeOf }: Column, options: TimeOptions, work: Work): Times {
  if (!Number.isNaN(readHours(texts[0])))
    return { values: Float64Array.from(texts, readHours), unit: 'hour' };
  const twoFaced = texts.findIndex(isTwoFaced);
  let mark: DecimalMark = 'either';
  if (twoFaced >= 0) {
    const telling = texts.find((text) => markShownBy(text)) ?? '';
    const sample = new Cells(
      { ...grid, rows: [[texts[twoFaced], telling]], cellRange: () => rangeOf(twoFaced) },
      options,
      work,
    );
    sample.requireUnambiguous(0, 0);
    mark = sample.mark;
  }
  const values = new Float64Array(texts.length);
  for (let at = 0; at < texts.length; at++) {
    if (at % 65536 === 0) work.checkpoint('Reading times', at / texts.length);
    const text = texts[at];
    if (mark !== 'comma' && SIMPLE_NUMBER.test(text)) values[at] = parseFloat(text);
    // A dash stands for 0 in a matrix, but here for no value.
    else values[at] = /\p{N}/u.test(text) ? valueOf(spellNumber(text, mark) ?? 'NaN') : NaN;
  }
  return { values };
}

/** As `readAmounts`, or dates: in days, or in months if they are whole months apart. */
export function readTimes(column: Column, options: TimeOptions, work: Work): Times {
  const { texts, heading } = column;
  const isDate = (order: DateOrder): boolean => !Number.isNaN(dateReader(order)(texts[0]));
  const isDigits = /^\d+$/.test(texts[0]);
  const compact = /date|month|period/i.test(heading) ? /^(19|20)\d\d(\d\d){1,2}$/ : /^(19|20)\d{6}$/;
  if (
    !(isDate('dmy') || isDate('mdy') || isDate('ymd')) ||
    (isDigits && !texts.every((text) => compact.test(text)))
  )
    return readAmounts(column, options, work);

  const read = dateReader(options.dates ?? orderOf(column));
  const dates = new Float64Array(texts.length);
  for (let at = 0; at < texts.length; at++) {
    if (at % 65536 === 0) work.checkpoint('Reading dates', at / texts.length);
    dates[at] = read(texts[at]);
  }
  if (isDigits && dates.some(Number.isNaN) && !/date/i.test(heading))
    return readAmounts(column, options, work);
  const months = asMonths(dates);
  // Counting from the first date keeps the differences accurate.
  return months
    ? { values: months, unit: 'month' }
    : { values: dates.map((date) => (date - (dates[0] || 0)) / DAY), unit: 'day' };
}

function orderOf({ texts, rangeOf }: Column): DateOrder {
  if (orderShownBy(texts[0]) === undefined) return 'dmy';
  if (mayBeYearFirst(texts)) {
    const message = `In dates such as ${quoted(texts[0])}, the year could come first (use --dates ymd) or last (use --dates dmy or mdy).`;
    throw new Refusal('ambiguous', message, rangeOf(0));
  }
  for (const text of texts) {
    const order = orderShownBy(text);
    if (order === 'dmy' || order === 'mdy') return order;
  }
  const message = `In dates such as ${quoted(texts[0])}, either the day (use --dates dmy) or the month (use --dates mdy) could come first.`;
  throw new Refusal('ambiguous', message, rangeOf(0));
}
