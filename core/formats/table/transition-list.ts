import type { BoundedDiagnostics } from '../../bounded-diagnostics';
import { error, info, warning } from '../../diagnostics';
import type { WrittenMatrix } from '../../model/written-matrix';
import { unguardField } from '../../report/csv';
import { quoted } from '../../text';
import type { Work } from '../../work';
import type { Cells } from '../grid/cells';
import type { ReadOptions } from '../read-options';
import { MOST_PLACED_STATES, requireWithin, type WrittenChain } from '../written-chain';
import { describeSkipped } from './layout-diagnostics';
import { type ListLayout, RATE } from './list-layout';
import { typingKey } from './names';
import { filledRows } from './survey';
import { TableEntries } from './table-entries';

interface States {
  names: string[];
  /** The row that first mentions each. */
  firstRows: number[];
  byLabel: Map<string, number>;
}

/** Programs write a whole number as `2`, `2.0` or `2.000e+00`, sometimes in one file. */
const isWhole = (label: string) =>
  /^-?\d{1,15}(\.\d*(e\+\d+)?)?$/i.test(label) && Number.isInteger(Number(label));

/** States in order of first mention as a source, then as a target; numbers in their own order. */
function statesOf(cells: Cells, { rows, from, to }: ListLayout): States {
  const mentions = new Map<string, number>();
  for (const column of [from, to]) {
    for (const row of rows) {
      const label = cells.text(row, column);
      if (label !== '' && !mentions.has(label)) mentions.set(label, row);
    }
  }
  const labels = [...mentions.keys()];
  const areNumbers = labels.every(isWhole);
  if (areNumbers) labels.sort((a, b) => Number(a) - Number(b));
  const states: States = { names: [], firstRows: [], byLabel: new Map() };
  labels.forEach((label, at) => {
    if (!areNumbers || Number(label) !== Number(labels[at - 1])) {
      states.names.push(areNumbers && label.includes('.') ? String(Number(label)) : unguardField(label));
      states.firstRows.push(mentions.get(label) ?? rows[0]);
    }
    states.byLabel.set(label, states.names.length - 1);
  });
  return states;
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
  const { names, firstRows } = states;
  requireWithin('states', names.length, work, header);
  const entries = new TableEntries(cells, rows.length, work);
  readEntries(cells, layout, states, entries, !options.normalize);

  const rowRange = (state: number) => grid.rowRange(firstRows[state]);
  const absorbingRow = (state: number, diagonal: number) =>
    new Map<number, string | number>([
      [layout.from, names[state]],
      [layout.to, names[state]],
      [layout.value, diagonal],
    ]);
  const fields = entries.fields();
  const isCalledRate = RATE.test(layout.title ?? '') && !options.kind && !options.normalize;
  // Many people call a probability a rate. A state that leads to itself leaves it to the sums.
  const hasSelfLoop = fields.value.some(
    (value, entry) => value > 0 && fields.from[entry] === fields.to[entry],
  );
  const kind = isCalledRate && !hasSelfLoop ? 'ctmc' : undefined;
  const matrix: WrittenMatrix = {
    kind,
    diagonal: isCalledRate || options.kind === 'ctmc' ? 'ignored' : 'generator',
    size: names.length,
    names: { scheme: 'list', names },
    ...fields,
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
  if (kind)
    notes.push(
      info(
        'assumed',
        `The column ${quoted(layout.title ?? '')} makes this a CTMC. Use --kind dtmc if it holds probabilities.`,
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
    const [from, to] = [states.byLabel.get(source), states.byLabel.get(target)];
    if (from === undefined || to === undefined || cells.isNumber(row, width)) {
      found.addLazily('line', () =>
        error('syntax', 'Expected two states and one value.', grid.rowRange(row)),
      );
      if (from !== undefined) entries.brokenRows.add(from);
    } else if (cells.text(row, layout.value) === '') {
      entries.reject(from, row, layout.value, 'This transition has no value.');
    } else {
      entries.add(from, to, row, layout.value);
      const pair = from * states.names.length + to;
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
