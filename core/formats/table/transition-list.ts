import { error, info, warning } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import type { WrittenMatrix } from '../../model/written-matrix';
import { unguardField } from '../../report/csv';
import type { Work } from '../../work';
import type { Cells } from '../grid/cells';
import type { ReadOptions } from '../read-options';
import { MOST_PLACED_STATES, quoted, requireWithin, type WrittenChain } from '../written-chain';
import type { ListLayout } from './list-layout';
import { TableEntries } from './table-entries';

/** States in order of first mention as a source, then as a target; numbers in their own order. */
function statesOf(cells: Cells, { rows, from, to }: ListLayout): Map<string, { state: number; row: number }> {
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

/** `conversion rate` and its like are probabilities, so only the bare words count. */
function kindInTitle(title: string): TimeKind | undefined {
  return /^(transition[ _.]?)?(rates?|intensity)$/i.test(title) ? 'ctmc' : undefined;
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
  const { found } = entries;
  if (layout.isGuess)
    found.add(
      warning(
        'assumed',
        "The three columns were read as from, to and value. A first line 'from,to,value' would say so.",
        header,
      ),
    );
  const listed = new Set<number>();
  for (const row of rows) {
    const [from, to] = [layout.from, layout.to].map((column) => states.get(cells.text(row, column))?.state);
    if (
      from === undefined ||
      to === undefined ||
      (cells.width(row) > Math.max(cells.width(layout.header ?? rows[0]), cells.width(rows[0])) &&
        grid.rows[row].at(-1))
    ) {
      found.addLazily('line', () =>
        error('syntax', 'Expected two states and one value.', grid.rowRange(row)),
      );
      if (from !== undefined) entries.brokenRows.add(from);
    } else if (cells.text(row, layout.value) === '') {
      entries.reject(from, row, layout.value, 'This transition has no value.');
    } else {
      entries.add(from, to, row, layout.value);
      if (listed.size === listed.add(from * states.size + to).size && !options.normalize) {
        const move = `from ${quoted(cells.text(row, layout.from))} to ${quoted(cells.text(row, layout.to))}`;
        found.addLazily('repeat', () =>
          warning(
            'duplicate',
            `The transition ${move} is listed again; its values add up.`,
            grid.rowRange(row),
          ),
        );
      }
    }
  }

  const title = layout.header === undefined ? '' : (grid.rows[layout.header].find(kindInTitle) ?? '');
  const titled = options.kind || options.normalize ? undefined : kindInTitle(title);
  if (titled)
    found.add(
      info(
        'assumed',
        `The column ${quoted(title)} makes this a CTMC. Use --kind dtmc if it holds probabilities.`,
        header,
      ),
    );
  const names = [...states.keys()].map(unguardField);
  const firstRows = [...states.values()].map(({ row }) => row);
  const rowRange = (state: number) => grid.rowRange(firstRows[state]);
  const absorbingRow = (state: number, diagonal: number) =>
    new Map<number, string | number>([
      [layout.from, names[state]],
      [layout.to, names[state]],
      [layout.value, diagonal],
    ]);
  const matrix: WrittenMatrix = {
    kind: titled,
    diagonal: (titled ?? options.kind) === 'ctmc' ? 'ignored' : 'generator',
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
  return { matrix, diagnostics: found.list() };
}
