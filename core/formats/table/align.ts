import { type Diagnostic, info, type Range, Refusal, warning } from '../../diagnostics';
import { unguardField } from '../../report/csv';
import { counted, listSome, quoted } from '../../text';
import type { Grid } from '../grid/grid';
import type { Block } from './block';
import { bareName, isAbbreviation, isNumbered, matchByName } from './names';

/** Row `r` of the block is state `r`; states with a column and no row come after. */
interface Alignment {
  size: number;
  /** Undefined where the table names no states. */
  names?: string[];
  stateOfColumn: number[];
  notes: Diagnostic[];
}

export function align(grid: Grid, block: Block, place: Range): Alignment {
  const { rows, columns, rowLabels, columnLabels, header, labelColumn = 0 } = block;
  if (rowLabels) requireNames(rowLabels, 'row', (at) => grid.cellRange(rows[at], labelColumn));
  if (columnLabels && header)
    requireNames(columnLabels, 'column', (at) => grid.cellRange(header.row, columns[at] - header.shift));
  const inOrder = { size: rows.length, stateOfColumn: [...columns.keys()] };
  const requireSquare = (remedy: string) => {
    if (rows.length === columns.length) return;
    const sizes = `${counted(rows.length, 'row')} and ${counted(columns.length, 'column')}`;
    throw new Refusal(
      'not-square',
      `The matrix has ${sizes}, but needs one of each for every state. ${remedy}`,
      place,
    );
  };
  if (!rowLabels || !columnLabels) {
    requireSquare(
      'Add what is missing, or label both rows and columns, so that they can be matched by name.',
    );
    const labels = rowLabels ?? columnLabels;
    return { ...inOrder, names: labels && namesOf(labels), notes: [] };
  }

  const rowOf = matchByName(rowLabels, columnLabels);
  const isShared = rowOf.some((row) => row >= 0);
  const unmatched = [...columns.keys()].filter((column) => rowOf[column] < 0);
  // A name may be its own abbreviation, so one that is shared does not settle the matter.
  const isShortened =
    rows.length === columns.length &&
    2 * unmatched.length > rows.length &&
    rowOf.every((row, at) => row === at || (row < 0 && isAbbreviation(rowLabels[at], columnLabels[at])));
  if (unmatched.length > 0 && (!isShared || isShortened)) {
    requireSquare('They share no names, so they cannot be matched by name.');
    const pairs = listSome(
      unmatched.map((at) => `${quoted(rowLabels[at])} with ${quoted(columnLabels[at])}`),
      3,
    );
    const message = `Rows and columns have different names, so they were matched by position: ${pairs}. Give them the same names to match them by name.`;
    const hasIndex = rowLabels.every(isNumbered) && !columnLabels.every(isNumbered);
    const note = isShortened || hasIndex || columnLabels.every(isNumbered) ? info : warning;
    return {
      ...inOrder,
      names: namesOf(hasIndex ? columnLabels : rowLabels),
      notes: [note('assumed', message, place)],
    };
  }

  // A label that both sides spell alike is the name itself, even if it starts with `To`.
  const isSpelledAlike = rowOf.some((row, at) => rowLabels[row] === columnLabels[at]);
  const labels = [...rowLabels, ...unmatched.map((column) => columnLabels[column])];
  const names = isSpelledAlike ? labels.map(unguardField) : namesOf(labels);
  let next = rows.length;
  const stateOfColumn = rowOf.map((row) => (row < 0 ? next++ : row));
  const notes = describeLoners(names, stateOfColumn, rows.length, place);
  const loose = rowOf.flatMap((row, at) => {
    const isPlain =
      row < 0 || isNumbered(rowLabels[row]) || bareName(rowLabels[row]) === bareName(columnLabels[at]);
    return isPlain ? [] : `${quoted(rowLabels[row])} with ${quoted(columnLabels[at])}`;
  });
  if (loose.length > 0)
    notes.push(info('assumed', `Names that are nearly alike were matched: ${listSome(loose, 3)}.`, place));
  return { size: next, names, stateOfColumn, notes };
}

/** Labels lose a `From` or a `To` only if all have one, and stay distinct. */
function namesOf(labels: string[]): string[] {
  const [written, bare] = [labels.map(unguardField), labels.map(bareName)];
  const areAllMarked = bare.every((name, at) => name !== written[at]);
  return areAllMarked && new Set(bare).size === bare.length ? bare : written;
}

function requireNames(labels: string[], line: string, rangeOf: (at: number) => Range): void {
  const seen = new Set<string>();
  labels.forEach((label, at) => {
    if (label === '') {
      const message = `This ${line} has entries but no name. Name its state, or remove it.`;
      throw new Refusal('not-square', message, rangeOf(at));
    }
    if (seen.has(label)) {
      const message = `${quoted(label)} names more than one ${line}. Give each state one ${line}, and each file one matrix.`;
      throw new Refusal('duplicate', message, rangeOf(at));
    }
    seen.add(label);
  });
}

/** A row with no column beside a column with no row may be one state, misspelled. */
function describeLoners(
  names: string[],
  stateOfColumn: number[],
  rowCount: number,
  place: Range,
): Diagnostic[] {
  const hasColumn = new Set(stateOfColumn);
  const onlyRows = names.filter((_, state) => !hasColumn.has(state)).map(quoted);
  const onlyColumns = names.slice(rowCount).map(quoted);
  if (onlyRows.length === 0) return [];
  const facts = `Rows and columns were matched by name. No column is named ${listSome(onlyRows)}, so nothing leads there`;
  if (onlyColumns.length === 0) return [info('assumed', `${facts}.`, place)];
  const advice = 'If these are the same states, spell them alike.';
  return [warning('assumed', `${facts}; no row is named ${listSome(onlyColumns)}. ${advice}`, place)];
}
