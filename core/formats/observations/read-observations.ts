import { type Diagnostic, type Range, Refusal } from '../../diagnostics';
import { quoted } from '../../text';
import type { Work } from '../../work';
import { evenestDelimiter } from '../grid/delimiter';
import { readGrid } from '../grid/read-grid';
import type { Input } from '../input';
import { findLayout } from './layout';
import { gather, groupedBy, linkUp, sortByTime } from './order';
import { findRecords, straighten } from './records';
import { readStates } from './state-column';
import { type Column, readAmounts, readTimes, type TimeOptions, type Times } from './time-column';

/** Subject by subject, in order of time. Observations with no state are left out. */
export interface Observations {
  names: string[];
  states: Int32Array;
  /** Values of `LINK`. */
  links: Uint8Array;
  times?: Times;
  /** NaN where the cell is empty. */
  durations?: Times;
  rowRange(observation: number): Range;
  notes: Diagnostic[];
}

/** Throws a `Refusal` for a file that cannot be read, or could be read in two ways. */
export async function readObservations(
  input: Input,
  options: TimeOptions & { column?: string[] },
  work: Work,
): Promise<Observations> {
  if (/\.(markov|prism|pm|sm|tra|drn|mtx)$/i.test(input.name))
    throw new Refusal(
      'unsupported',
      'This file is a model. fit reads a table of observed states, one in each row.',
    );
  const grid = straighten(await readGrid(input, options, work, evenestDelimiter));
  const layout = findLayout(grid, options.column ?? []);
  const notes = [...grid.notes, ...layout.notes];
  const { rows, breaks } = findRecords(grid, layout, notes);
  const { columns, clock, header } = layout;
  const columnAt = (column: number, second?: number): Column => ({
    grid,
    heading: header === undefined ? '' : (grid.rows[header][column] ?? ''),
    texts: rows.map((row) => {
      const text = grid.rows[row][column] ?? '';
      return second === undefined ? text : `${text} ${grid.rows[row][second] ?? ''}`;
    }),
    rangeOf: (at) => grid.cellRange(rows[at], column),
  });

  const { names, states } = readStates(columnAt(columns.state), notes);
  const subjects =
    columns.subject === undefined ? new Int32Array(rows.length) : readSubjects(columnAt(columns.subject));
  const timeColumn = columns.time === undefined ? undefined : columnAt(columns.time, clock);
  const times = timeColumn && checked(timeColumn, readTimes(timeColumn, options, work), 'time');
  if (options.dates && !times?.unit)
    throw new Refusal('usage', '--dates applies only to a time column that holds dates.');
  const durationColumn = columns.duration === undefined ? undefined : columnAt(columns.duration);
  const durations =
    durationColumn && checked(durationColumn, readAmounts(durationColumn, options, work), 'duration');

  const order = groupedBy(subjects);
  if (times) sortByTime(order, subjects, times, timeColumn, notes);
  const { kept, links } = linkUp(order, subjects, states, breaks);
  const inOrder = (column?: Times): Times | undefined =>
    column && { ...column, values: gather(new Float64Array(kept.length), column.values, kept) };
  return {
    names,
    states: gather(new Int32Array(kept.length), states, kept),
    links,
    times: inOrder(times),
    durations: inOrder(durations),
    rowRange: (observation) => grid.rowRange(rows[kept[observation]]),
    notes,
  };
}

function checked({ texts, rangeOf }: Column, column: Times, role: 'time' | 'duration'): Times {
  const isBad = (value: number, at: number): boolean =>
    role === 'time'
      ? !Number.isFinite(value)
      : !(value >= 0 && value < Infinity) && !/^(NA)?$/.test(texts[at]);
  const bad = column.values.findIndex(isBad);
  if (bad < 0) return column;
  const expected =
    role === 'duration'
      ? 'a number from 0 up'
      : bad === 0
        ? 'a number, or a date such as 2024-01-31'
        : `written like ${quoted(texts[0])}`;
  const found = texts[bad].trim() ? `${quoted(texts[bad])} is not a ${role}` : `This row has no ${role}`;
  const remedy = bad === 0 ? ` If this column holds something else, use --column ${role}=none.` : '';
  throw new Refusal('bad-number', `${found}: it should be ${expected}.${remedy}`, rangeOf(bad));
}

/** Numbers the subjects as they first appear. */
function readSubjects({ texts, rangeOf }: Column): Int32Array {
  const numbers = new Map<string, number>();
  const subjects = new Int32Array(texts.length);
  for (let at = 0; at < texts.length; at++) {
    if (texts[at] === '')
      throw new Refusal('syntax', 'This row has no subject. Fill it in on every row.', rangeOf(at));
    if (at > 0 && texts[at] === texts[at - 1]) subjects[at] = subjects[at - 1];
    else numbers.set(texts[at], (subjects[at] = numbers.get(texts[at]) ?? numbers.size));
  }
  if (numbers.size === texts.length && texts.length > 1) {
    const message =
      'Every row has a subject of its own, so no step is seen. If this column numbers the rows, use --column subject=none.';
    throw new Refusal('ambiguous', message, rangeOf(0));
  }
  return subjects;
}
