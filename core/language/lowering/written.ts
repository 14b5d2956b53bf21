/** A `matrix` or a list of transitions, as the matrix that `checkMatrix` judges. */
import { error, type Range, type TextEdit, warning } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import type { WrittenMatrix } from '../../model/written-matrix';
import { counted } from '../../text';
import { writeLabel } from '../syntax/labels';
import { type DeclarationOf, endOf, type MatrixRow, span } from '../syntax/tree';
import type { Lowering } from './context';
import { Entries } from './entries';
import type { States } from './states';

function assemble(
  { header }: Lowering,
  { names, mentions }: States,
  entries: Entries,
  rowRanges: (Range | undefined)[],
  addAbsorbingRow: (state: number, diagonal: number) => TextEdit[],
): Omit<WrittenMatrix, 'diagonal'> {
  const { editing, ...numbers } = entries.finish();
  const states = mentions.map(({ range }, state) => rowRanges[state] ?? range);
  return {
    ...numbers,
    size: names.length,
    names: { scheme: 'list', names },
    places: { header, states },
    rowRange: (state) => states[state],
    editing: editing && { ...editing, addAbsorbingRow },
  };
}

/** An edit that adds a line after the one on which `range` ends, indented like its start. */
function lineAfter({ textOf }: Lowering, range: Range, text: string): TextEdit[] {
  const remainder = textOf({ ...endOf(range), endLine: range.endLine + 1, endColumn: 1 }).replace(
    /[\r\n]+$/,
    '',
  );
  const skipped = /^\s*(#.*)?$/.test(remainder) ? remainder.length : 0;
  const at = endOf({ ...range, endColumn: range.endColumn + skipped });
  return [{ range: at, text: `\n${' '.repeat(range.column - 1)}${text}` }];
}

export function writtenMatrix(
  lowering: Lowering,
  { rows, keyword, broken }: DeclarationOf<'matrix'>,
  states: States,
  kind: TimeKind,
): WrittenMatrix | undefined {
  const { mistakes } = lowering;
  const size = states.names.length;
  if (rows.length === 0) {
    if (!broken) mistakes.add(error('syntax', 'The matrix has no rows.', keyword));
    return undefined;
  }
  if (!broken && !isSquare(lowering, rows, states, keyword)) return undefined;
  states.warnIfUnsorted(lowering, 'columns', keyword);
  const entries = new Entries(lowering, kind, size * size);
  const rowRanges: Range[] = [];
  let isRowLost = broken;
  for (const [position, row] of rows.entries()) {
    const { label, range } = row;
    const state = label ? mistakes.attempt(() => states.find(label)) : position;
    if (state === undefined || state >= size || rowRanges[state]) {
      isRowLost = true;
      if (state === undefined || broken) continue;
      const message = `The row of '${states.names[state]}' is already on line ${rowRanges[state]?.line}.`;
      mistakes.add(error('duplicate', message, label?.range ?? range));
      continue;
    }
    rowRanges[state] = range;
    if (!row.broken && row.entries.length !== size) {
      const message = `This row has ${counted(row.entries.length, 'entry', 'entries')}, and the chain has ${counted(size, 'state')}.`;
      mistakes.add(error('not-square', message, range));
    }
    if (row.broken || row.entries.length !== size) entries.brokenRows.add(state);
    else row.entries.forEach((node, column) => entries.add(state, column, node));
  }
  const missingRows = new Set([...states.names.keys()].filter((state) => !rowRanges[state]));
  if (isRowLost) for (const state of missingRows) entries.brokenRows.add(state);
  const addRow = (state: number, diagonal: number) => {
    const last = rows[rows.length - 1];
    const cells = states.names.map((_, column) => (column === state ? diagonal : 0));
    return lineAfter(
      lowering,
      last.range,
      `${writeLabel(states.names[state])}: ${cells.join(last.hasCommas ? ', ' : ' ')}`,
    );
  };
  return { ...assemble(lowering, states, entries, rowRanges, addRow), diagonal: 'generator', missingRows };
}

/** Reports a shape that is wrong as a whole, where a message for each row would only repeat itself. */
function isSquare({ mistakes }: Lowering, rows: MatrixRow[], states: States, keyword: Range): boolean {
  const size = states.names.length;
  const width = rows[0].entries.length;
  const isRectangle = rows.every((row) => row.entries.length === width);
  const areRowsPlaced = rows.every((row) => row.label) || rows.length === size;
  if (areRowsPlaced && (width === size || !isRectangle)) return true;
  const columns = isRectangle ? ` and ${counted(width, 'column')}` : '';
  const isJoined = rows.some(({ range }) => range.endLine > range.line);
  const remedy = isJoined ? ' A comma at the end of a line joins it to the next.' : '';
  const wanted = states.declaration ? `, but 'states' lists ${size}` : '. It must be square';
  mistakes.add(
    error(
      'not-square',
      `The matrix has ${counted(rows.length, 'row')}${columns}${wanted}.${remedy}`,
      keyword,
    ),
  );
  return false;
}

export function writtenTransitions(
  lowering: Lowering,
  transitions: DeclarationOf<'transition'>[],
  states: States,
  kind: TimeKind,
): WrittenMatrix {
  const { mistakes } = lowering;
  const entries = new Entries(lowering, kind, transitions.length);
  const rowRanges: Range[] = [];
  const lines = new Map<number, number>();
  for (const transition of transitions) {
    const [from, to] = [transition.from, transition.to].map((end) =>
      mistakes.attempt(() => states.find(end, true)),
    );
    if (from !== undefined) rowRanges[from] ??= transition.range;
    if (from === undefined || to === undefined || transition.broken) {
      if (from !== undefined) entries.brokenRows.add(from);
      continue;
    }
    const key = from * states.names.length + to;
    const line = lines.get(key);
    if (line === undefined) lines.set(key, transition.range.line);
    else {
      const message = `This transition is also on line ${line}; the two add up.`;
      mistakes.add(warning('duplicate', message, span(transition.from.range, transition.to.range)));
    }
    entries.add(from, to, transition.value);
  }
  const addLoop = (state: number, diagonal: number) => {
    const name = writeLabel(states.names[state]);
    return lineAfter(lowering, transitions[transitions.length - 1].range, `${name} -> ${name} : ${diagonal}`);
  };
  return { ...assemble(lowering, states, entries, rowRanges, addLoop), diagonal: 'ignored' };
}
