/** Which rows of a table are observations, and what each column holds. */
import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import { listSome, nearestName, quoted } from '../../text';
import type { Grid } from '../grid/grid';

const ROLES = ['state', 'time', 'duration', 'subject'] as const;
type Role = (typeof ROLES)[number];

export interface Layout {
  /** The row of headings, if there is one; observations follow it. */
  header?: number;
  columns: Partial<Record<Role, number>> & { state: number };
  /** A second column that adds the time of day to a date. */
  clock?: number;
  notes: Diagnostic[];
}

const HEADINGS: Record<Role, RegExp> = {
  state: /^(?:.* )?(?:states?|status|stage|regime|rating|etat|zustand|estado|stato)$/,
  time: /^(?:.* )?(?:t|times?|dates?|datetime|timestamp|steps?|period|days?|weeks?|months?|quarters?|years?|hours?|start|zeit|datum|fecha)$/,
  duration: /^(?:mean )?(?:durations?|holding|sojourn|dwell|time in state|dauer|duree)(?: .*)?$/,
  subject:
    /^(?:subject|patient|ptnum|person|individual|customer|user|unit|machine|device|run|path|sequence)(?: ?(?:id|no|number))?$|^(?:.* )?id$/,
};
const LONGEST_HEADING = 100;
const ROWS_SEARCHED = 50;

/** Lower case, without accents, punctuation or a unit: `Time (h)` and `time_in_days` give `time`. */
function plain(heading: string): string {
  return heading
    .slice(0, LONGEST_HEADING)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .normalize('NFD')
    .toLowerCase()
    .replace(/\p{M}|[([].*[)\]]/gu, '')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()
    .replace(
      /^(time|duration)(?: in)? (?:s|ms|h|d|sec|min|stamp|(?:second|minute|hour|day|week|month|year)s?)$/,
      '$1',
    );
}

function roleOf(heading: string): Role | undefined {
  if (heading.length > LONGEST_HEADING) return undefined;
  return (['duration', 'state', 'subject', 'time'] as const).find((role) =>
    HEADINGS[role].test(plain(heading)),
  );
}

const filled = (row: readonly string[]): number => row.reduce((count, cell) => count + (cell ? 1 : 0), 0);

function parseChoices(given: readonly string[]): Map<Role, string> {
  return new Map(
    given.map((choice) => {
      const [, name, column] = /^\s*(\w+)\s*=\s*(.+?)\s*$/s.exec(choice) ?? [];
      const role = ROLES.find((candidate) => candidate === name);
      if (role && !(role === 'state' && column === 'none')) return [role, column];
      throw new Refusal(
        'usage',
        `--column takes ROLE=NAME, where ROLE is one of ${ROLES.join(', ')}; not ${quoted(choice)}.`,
      );
    }),
  );
}

/** A heading that comes again lower in its column is a value, unless the whole row comes again. */
function findHeader({ rows }: Grid, choices: Map<Role, string>): number | undefined {
  const top = rows.slice(0, ROWS_SEARCHED);
  const named = [...choices.values()].filter((name) => !/^\d+$|^none$/.test(name)).map(plain);
  const scores = top.map((row, at) => {
    const below = rows.slice(at + 1, at + 1000).filter((other) => filled(other) > 0);
    const isNarrow = below.length > 0 && 2 * filled(row) < filled(below[below.length >> 1]);
    let score = 0;
    for (const [column, cell] of isNarrow ? [] : row.entries()) {
      const role = roleOf(cell);
      if (/^[\d\s.,:/+-]+$/.test(cell)) return 0;
      if (named.includes(plain(cell))) score += 4;
      else if (/^(states?|status)$/.test(plain(cell))) score += 3;
      else if (role && below.some((other) => other[column] === cell && other.join() !== row.join())) return 0;
      else if (role && filled(row) > 1) score += 1;
    }
    return score * filled(row);
  });
  const best = Math.max(0, ...scores);
  return best > 0 ? scores.indexOf(best) : undefined;
}

export function findLayout(grid: Grid, given: readonly string[]): Layout {
  const choices = parseChoices(given);
  const header = findHeader(grid, choices);
  const headings = header === undefined ? [] : grid.rows[header];
  const place = () => grid.rowRange(header ?? grid.rows.findIndex((row) => filled(row) > 0));
  const used = new Set<number>();
  for (const row of grid.rows.slice(header ?? 0, (header ?? 0) + 1000))
    row.forEach((cell, column) => cell && used.add(column));

  const columns: Partial<Record<Role, number>> = {};
  for (const [role, name] of choices) if (name !== 'none') columns[role] = chosenColumn(name, headings, used);
  const taken = Object.values(columns);
  if (new Set(taken).size < taken.length) throw new Refusal('usage', '--column gives one column two roles.');
  const free = (): number[] =>
    [...used].filter((column) => !Object.values(columns).includes(column) && column !== clock);
  const nameOf = (column: number): string => (headings[column] ? quoted(headings[column]) : `${column + 1}`);

  let clock: number | undefined;
  for (const role of ROLES.filter((candidate) => !choices.has(candidate))) {
    const candidates = free().filter((column) => roleOf(headings[column] ?? '') === role);
    const titled = (title: string): number[] =>
      candidates.filter((column) => plain(headings[column]) === title);
    const [date, time] = [titled('date')[0], titled('time')[0]];
    const hasClock = grid.rows
      .slice((header ?? 0) + 1, (header ?? 0) + 9)
      .some((row) => /^\d\d?:\d\d/.test(row[time] ?? ''));
    if (date !== undefined && hasClock) [columns.time, clock] = [date, time];
    else if (titled(role).length === 1 || titled('date').length === 1)
      columns[role] = titled(role)[0] ?? date;
    else if (candidates.length === 1) columns[role] = candidates[0];
    else if (candidates.length > 1) {
      const message = `The columns ${listSome(candidates.map(nameOf))} could each hold the ${role}. Choose one with --column ${role}=NAME.`;
      throw new Refusal('ambiguous', message, place());
    }
  }

  // R and pandas write row numbers under an empty heading.
  const unread = (): number[] => free().filter((column) => header === undefined || headings[column]);
  const notes = [];
  if (columns.state === undefined) {
    if (unread().length !== 1) {
      const remedy =
        header === undefined
          ? 'Add a header row such as subject,time,state, or use --column state=NUMBER'
          : "Head it 'state', or use --column state=NAME";
      throw new Refusal(
        'ambiguous',
        `It is not clear which column holds the state. ${remedy}. Each row must be one observation, not a whole path.`,
        place(),
      );
    }
    [columns.state] = unread();
    if (header !== undefined)
      notes.push(info('assumed', `The column ${nameOf(columns.state)} was read as the state.`, place()));
  }
  const open = ROLES.filter((role) => columns[role] === undefined && !choices.has(role));
  if (unread().length > 0) {
    const hint =
      open.length > 0
        ? ` If one holds the ${open.join(' or the ')}, say so, as in --column ${open.at(-1)}=NAME.`
        : '';
    const message = `Not read: column ${listSome(unread().map(nameOf))}.${hint}`;
    notes.push((open.includes('subject') ? warning : info)('assumed', message, place()));
  }
  const title = grid.rows.findIndex((row) => filled(row) > 0);
  if (header !== undefined && title < header)
    notes.push(info('assumed', 'The lines above the header were skipped.', grid.rowRange(title)));
  return { header, columns: { ...columns, state: columns.state }, clock, notes };
}

function chosenColumn(name: string, headings: readonly string[], used: ReadonlySet<number>): number {
  const exact = headings.indexOf(name);
  const column =
    exact >= 0 ? exact : /^\d+$/.test(name) ? Number(name) - 1 : headings.map(plain).indexOf(plain(name));
  if (used.has(column)) return column;
  const nearest = nearestName(name, headings);
  throw new Refusal(
    'usage',
    `There is no column ${quoted(name)}.${nearest ? ` Did you mean ${quoted(nearest)}?` : ''}`,
  );
}
