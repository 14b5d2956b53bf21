import { hasErrors, Refusal } from '../diagnostics';
import { writeLabel } from '../language/syntax/labels';
import type { WrittenMatrix } from '../model/written-matrix';
import { unattended } from '../work';
import { spellNumber, valueOf } from './grid/cell-number';
import { delimitedGrid } from './grid/delimited';
import { readTable } from './table/read-table';
import { matrixBlock } from './write/markov';

/** Pasting runs on the editor's own thread, so larger text is left as it is. */
const MOST_CHARACTERS = 500_000;
const MOST_STATES = 300;

/**
 * A `matrix` block for cells copied from a spreadsheet, or undefined for any other text. Sums are not
 * judged here: once pasted, the matrix gets its diagnostics like any other.
 */
export function matrixFromCells(text: string): string | undefined {
  const matrix = text.length <= MOST_CHARACTERS && /\S\t/.test(text) ? readCells(text) : undefined;
  if (!matrix || matrix.size < 2 || matrix.size > MOST_STATES) return undefined;
  const { size, names, from, to, value } = matrix;
  const rows = Array.from({ length: size }, () => new Array<string>(size).fill('0'));
  value.forEach((_, entry) => (rows[from[entry]][to[entry]] = spelled(matrix, entry)));
  return matrixBlock(rows, names.scheme === 'list' ? names.names.map(writeLabel) : undefined);
}

function readCells(text: string): WrittenMatrix | undefined {
  try {
    const work = unattended();
    const grid = delimitedGrid(text, work);
    if (grid.text?.delimiter !== '\t') return undefined;
    const { matrix, diagnostics } = readTable(grid, {}, work);
    // A cell holds one value, so a transition that is listed twice would lose one.
    return hasErrors(diagnostics) || diagnostics.some(({ code }) => code === 'duplicate')
      ? undefined
      : matrix;
  } catch (thrown) {
    if (thrown instanceof Refusal) return undefined;
    throw thrown;
  }
}

/** Keeps the digits that were typed, since they tell how much rounding a row may have. */
function spelled({ value, editing }: WrittenMatrix, entry: number): string {
  const typed = editing?.entryText?.(entry) ?? '';
  const plain = spellNumber(typed, 'either');
  if (plain === undefined || valueOf(plain) !== value[entry]) return String(value[entry]);
  return (typed.endsWith('%') ? plain.replace(/e-2$/, '%') : plain).replace(/^\+/, '');
}
