/** Dates and times of day, as spreadsheets and programs write them. Without a zone they are taken as UTC. */

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const DAY = 86_400_000;
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const CLOCK = String.raw`(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?`;
const TRAILING_CLOCK = new RegExp(String.raw`(?:,?\s+|t)${CLOCK}$`, 'i');
const ISO_SECONDS = /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ?$/;
const ELAPSED = /^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|[-/](\d\d?)|(\d\d)(\d\d)?|[- ]?q([1-4]))$/i;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const NAMED_MONTH =
  /^(?:[a-z]+,\s+)?(?:(\d\d?)(?:st|nd|rd|th|\.)?[-\s]+)?([a-z]{3,9})\.?[-\s]+(?:(\d\d?)(?:st|nd|rd|th)?,?\s+)?(\d{4}|\d\d)$/i;

/** Milliseconds since 1970, or NaN for a day that does not exist. */
function dayStart(year: string, month: number, day: number): number {
  const fullYear = year.length > 2 ? Number(year) : Number(year) + (Number(year) < 69 ? 2000 : 1900);
  const start = Date.UTC(fullYear, month - 1, day);
  return month >= 1 && month <= 12 && day >= 1 && start < Date.UTC(fullYear, month, 1) ? start : NaN;
}

function calendarDate(text: string, order: DateOrder): number {
  let parts = YEAR_FIRST.exec(text);
  if (parts) {
    const month = parts[2] ?? parts[4] ?? parts[5] ?? 3 * Number(parts[7]) - 2;
    return dayStart(parts[1], Number(month), Number(parts[3] ?? parts[6] ?? 1));
  }
  if ((parts = YEAR_LAST.exec(text))) {
    const [first, second] = [Number(parts[1]), Number(parts[3])];
    if (order === 'ymd') return dayStart(parts[1], second, Number(parts[4]));
    return order === 'dmy' ? dayStart(parts[4], second, first) : dayStart(parts[4], first, second);
  }
  if (!(parts = NAMED_MONTH.exec(text))) return NaN;
  const name = parts[2].toLowerCase();
  // `Jan 24` could name a year or a day.
  if (!parts[1] && !parts[3] && parts[4].length === 2) return NaN;
  return dayStart(
    parts[4],
    MONTHS.findIndex((month) => month.startsWith(name)) + 1,
    Number(parts[1] ?? parts[3] ?? 1),
  );
}

function milliseconds([, hours, minutes, seconds = '0', half]: RegExpExecArray): number {
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return ((hour * 60 + Number(minutes)) * 60 + Number(seconds.replace(',', '.'))) * 1000;
}

const twoDigits = (text: string, at: number): number =>
  10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;

/** Reads dates as milliseconds since 1970, or NaN. It remembers the last day, as logs repeat it. */
export function dateReader(order: DateOrder): (text: string) => number {
  let [lastDay, lastStart] = ['', NaN];
  return (text) => {
    if (text.length > 60) return NaN;
    // Most of a log is ISO times on the day of the row before.
    if (ISO_SECONDS.test(text) && lastDay.length === 10 && text.startsWith(lastDay))
      return lastStart + 1000 * (3600 * twoDigits(text, 11) + 60 * twoDigits(text, 14) + twoDigits(text, 17));
    const clock = text.length > 10 ? TRAILING_CLOCK.exec(text) : null;
    const day = clock ? text.slice(0, clock.index) : text;
    if (day !== lastDay) [lastDay, lastStart] = [day, calendarDate(day, order)];
    if (!clock) return lastStart;
    const zone = clock[5] ? (clock[5] === '-' ? -1 : 1) * (Number(clock[6]) * 60 + Number(clock[7] ?? 0)) : 0;
    const sinceMidnight = milliseconds(clock);
    return sinceMidnight <= DAY && Number(clock[2]) < 60 ? lastStart + sinceMidnight - zone * 60_000 : NaN;
  };
}

/** `h:mm` or `h:mm:ss` in hours, or NaN. */
export function readHours(text: string): number {
  const parts = ELAPSED.exec(text);
  return parts ? milliseconds(parts) / 3_600_000 : NaN;
}

/** What a date such as `03/04/2024` shows of the order of day and month; undefined for other forms. */
export function orderShownBy(text: string): DateOrder | 'either' | undefined {
  const [, first, mark, second] = /^(\d\d?)([-/.])(\d\d?)\2\d\d/.exec(text) ?? [];
  if (!mark) return undefined;
  return Number(second) > 12 ? 'mdy' : Number(first) > 12 || mark === '.' ? 'dmy' : 'either';
}

/** Whether dates such as `24-01-31` look as if the year came first: their last part then changes most. */
export function mayBeYearFirst(texts: readonly string[]): boolean {
  const [firsts, lasts] = [new Set<string>(), new Set<string>()];
  for (const text of texts) {
    const [, first, last] = /^(\d\d)[-/.](?:0\d|1[0-2])[-/.]([0-2]\d|3[01])(?!\d)/.exec(text) ?? [];
    if (!first) return false;
    firsts.add(first);
    lasts.add(last);
  }
  return lasts.size > firsts.size;
}

/** Months since year 0, if the dates all fall on one day of the month, or all on its last. */
export function asMonths(dates: Float64Array): Float64Array | undefined {
  if (!dates.every((date) => date % DAY === 0)) return undefined;
  const dayOf = (date: number): number => new Date(date).getUTCDate();
  const day = dayOf(dates[0]);
  if (!dates.every((date) => dayOf(date) === day) && !dates.every((date) => dayOf(date + DAY) === 1))
    return undefined;
  return dates.map((date) => new Date(date).getUTCFullYear() * 12 + new Date(date).getUTCMonth());
}
