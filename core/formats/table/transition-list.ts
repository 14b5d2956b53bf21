import type { BoundedDiagnostics } from '../../bounded-diagnostics';
import { error, info, warning } from '../../diagnostics';

import type { WrittenMatrix } from '../../model/written-matrix';
import { unguardField } from '../../report/csv';
import type { Work } from '../../work';
import type { Cells } from '../grid/cells';
import type { ReadOptions } from '../read-options';
import { MOST_PLACED_STATES, quoted, requireWithin, type WrittenChain } from '../written-chain';
import { describeSkipped } from './layout-diagnostics';
import type { ListLayout } from './list-layout';
import { typingKey } from './names';
import { filledRows } from './survey';
import { TableEntries } from './table-entries';

/** Each label's state, and the row that first mentions it. */
type States = Map<string, { state: number; row: number }>;

/** A `conversion rate` is a probability, so only the bare words count. */
const RATE = /^(transition[ _.]?)?(rates?|intensity)$/i;

/** States in order of first mention as a source, then as a target; numbers in their own order. */
function statesOf(cells: Cells, { rows, from, to }: ListLayout): States {
  const firstRows = new Map<string, number>();
  for (const column of [from, to]) {
    for (const row of rows) {
      const label = cells.text(row, column);
      if (label !== '' && !firstRows.has(label)) firstRows.set(label, row);
    }
  }
  const entries = [...firstRows];
  if (entries.every(([label]) => /^-?\d+$/.test(label))) entries.sort(([a], [b]) => Number(a) - Number(b));
  return new Map(entries.map(([label, row], state) => [label, { state, row }]));
}

/** Reads a grid whose rows are transitions: from, to, value. */
export function readTransitionList(
  cells: Cells,
  layout: ListLayout,
  options: ReadOptions,
  work: Work,
): WrittenChain {
  const { grid } = cells;
  const { rows } = layout;
  const header = grid.rowRange(layout.header ?? rows[0]);
  const states = statesOf(cells, layout);
  requireWithin('states', states.size, work, header);
  const entries = new TableEntries(cells, rows.length, work);
  readEntries(cells, layout, states, entries, !options.normalize);

  const names = [...states.keys()].map(unguardField);
  const firstRows = [...states.values()].map(({ row }) => row);
  const rowRange = (state: number) => grid.rowRange(firstRows[state]);
  const absorbingRow = (state: number, diagonal: number) =>
    new Map<number, string | number>([
      [layout.from, names[state]],
      [layout.to, names[state]],
      [layout.value, diagonal],
    ]);
  const isOpen = layout.header !== undefined && !options.kind && !options.normalize;
  const rateTitle = isOpen ? grid.rows[layout.header ?? 0].find((title) => RATE.test(title)) : undefined;
  const kind = rateTitle === undefined ? undefined : 'ctmc';
  const matrix: WrittenMatrix = {
    kind,
    diagonal: (kind ?? options.kind) === 'ctmc' ? 'ignored' : 'generator',
    size: names.length,
    names: { scheme: 'list', names },
    ...entries.fields(),
    places: {
      header,
      ...(names.length <= MOST_PLACED_STATES && { states: names.map((_, state) => rowRange(state)) }),
    },
    rowRange,
    editing: entries.editing(rows[rows.length - 1], absorbingRow),
  };

  const outside = filledRows(cells).filter(
    (row) => row !== layout.header && (row < rows[0] || row > rows[rows.length - 1]),
  );
  const notes = describeSkipped(grid, outside);
  if (layout.isGuess)
    notes.push(
      warning(
        'assumed',
        "The three columns were read as from, to and value. A first line 'from,to,value' would say so.",
        header,
      ),
    );
  if (rateTitle !== undefined)
    notes.push(
      info(
        'assumed',
        `The column ${quoted(rateTitle)} makes this a CTMC. Use --kind dtmc if it holds probabilities.`,
        header,
      ),
    );
  findSlips(matrix, names, entries.found);
  return { matrix, diagnostics: [...notes, ...entries.found.list()] };
}

function readEntries(
  cells: Cells,
  layout: ListLayout,
  states: States,
  entries: TableEntries,
  warnsOfRepeats: boolean,
): void {
  const { grid } = cells;
  const { found } = entries;
  const width = Math.max(
    cells.width(layout.header ?? layout.rows[0]),
    layout.from + 1,
    layout.to + 1,
    layout.value + 1,
  );
  const listed = new Set<number>();
  for (const row of layout.rows) {
    const [source, target] = [cells.text(row, layout.from), cells.text(row, layout.to)];
    const [from, to] = [states.get(source)?.state, states.get(target)?.state];
    if (from === undefined || to === undefined || cells.isNumber(row, width)) {
      found.addLazily('line', () =>
        error('syntax', 'Expected two states and one value.', grid.rowRange(row)),
      );
      if (from !== undefined) entries.brokenRows.add(from);
    } else if (cells.text(row, layout.value) === '') {
      entries.reject(from, row, layout.value, 'This transition has no value.');
    } else {
      entries.add(from, to, row, layout.value);
      const pair = from * states.size + to;
      if (warnsOfRepeats && listed.has(pair)) {
        const message = `The transition from ${quoted(source)} to ${quoted(target)} is listed again; its values add up.`;
        found.addLazily('repeat', () => warning('duplicate', message, grid.rowRange(row)));
      }
      listed.add(pair);
    }
  }
}

/** In a list, a misspelled name silently becomes one more state: one that is never entered, or never left. */
function findSlips({ from, to, rowRange }: WrittenMatrix, names: string[], found: BoundedDiagnostics): void {
  const [left, entered] = [new Set(from), new Set(to)];
  const isLoose = (state: number) => !left.has(state) || !entered.has(state);
  const firsts = new Map<string, number>();
  names.forEach((name, state) => {
    const twin = firsts.get(typingKey(name));
    if (twin === undefined) firsts.set(typingKey(name), state);
    else if (isLoose(state) || isLoose(twin)) {
      const message = `${quoted(name)} and ${quoted(names[twin])} were read as two states. If they are one, spell them alike.`;
      found.addLazily('slip', () =>
        warning('similar-name', message, rowRange(isLoose(state) ? state : twin)),
      );
    }
  });
}
