/** Puts records in order, subject by subject, and says which follow one another. */
import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import { MISSING } from './state-column';
import type { Column, Times } from './time-column';

/** How an observation stands to the one before it. */
export const LINK = { newSubject: 0, afterGap: 1, direct: 2 } as const;

/** The positions of `keys`, sorted stably by counting. */
export function groupedBy(keys: Int32Array): Int32Array {
  const next = new Int32Array(keys.length + 1);
  for (let at = 0; at < keys.length; at++) next[keys[at] + 1]++;
  for (let key = 0; key < keys.length; key++) next[key + 1] += next[key];
  const order = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) order[next[keys[at]]++] = at;
  return order;
}

export function sortByTime(
  order: Int32Array,
  subjects: Int32Array,
  { values, unit }: Times,
  column: Column,
  notes: Diagnostic[],
): void {
  let [rising, falling, early] = [0, 0, -1];
  for (let at = 1; at < order.length; at++) {
    if (subjects[order[at]] !== subjects[order[at - 1]]) continue;
    const change = values[order[at]] - values[order[at - 1]];
    if (change > 0) rising++;
    if (change < 0 && falling++ === 0) early = order[at];
  }
  if (falling === 0) return;
  if (unit === 'hour') {
    const message = 'This time of day is earlier than the one before it. Add the dates, or sort the rows.';
    throw new Refusal('ambiguous', message, column.rangeOf(early));
  }
  // Where the newest row comes first, so does the later of two with the same time.
  const direction = falling > rising ? -1 : 1;
  order.sort((a, b) => subjects[a] - subjects[b] || values[a] - values[b] || direction * (a - b));
  const message = 'The rows are not in order of time, and were sorted.';
  const doubt = 'If another path starts here, give each its own name in a column headed subject.';
  const range = column.rangeOf(early);
  notes.push(
    rising === 0 ? info('assumed', message, range) : warning('assumed', `${message} ${doubt}`, range),
  );
}

/** The records that have a state, in order, and how each stands to the one before. `breaks` ascend. */
export function linkUp(
  order: Int32Array,
  subjects: Int32Array,
  states: Int32Array,
  breaks: readonly number[],
): { kept: Int32Array; links: Uint8Array } {
  const [kept, links] = [new Int32Array(order.length), new Uint8Array(order.length)];
  let count = 0;
  for (let at = 0, passed = 0, link: number = LINK.newSubject; at < order.length; at++) {
    const record = order[at];
    const isBreak = passed < breaks.length && breaks[passed] === record;
    if (isBreak) passed++;
    if (isBreak || (at > 0 && subjects[record] !== subjects[order[at - 1]])) link = LINK.newSubject;
    if (states[record] === MISSING) {
      link = Math.min(link, LINK.afterGap);
      continue;
    }
    kept[count] = record;
    links[count++] = link;
    link = LINK.direct;
  }
  return { kept: kept.subarray(0, count), links: links.subarray(0, count) };
}

export function gather<Values extends Int32Array | Float64Array>(
  into: Values,
  from: Values,
  positions: Int32Array,
): Values {
  for (let at = 0; at < positions.length; at++) into[at] = from[positions[at]];
  return into;
}
