import type { Chain } from '../../model/chain';
import { exitRates } from '../../model/rows';
import { csvField } from '../../report/csv';
import { cleanCell, OWN_CORNER } from '../grid/grid';
import { denseRow, lostBesideMatrix, namesOf, type Written } from './writer';

/** A larger chain is written as a list of transitions. */
const MOST_MATRIX_STATES = 1000;

/** Quotes whatever a reader could take for a comment, a delimiter or padding. */
function nameField(name: string): string {
  const field = csvField(name);
  return field.startsWith('"') || (/^[\p{L}\p{N}][^|]*$/u.test(name) && cleanCell(name) === name)
    ? field
    : `"${field}"`;
}

export function writeCsv(chain: Chain): Written {
  // A matrix of zeros would not show that it holds rates.
  const isMatrix = chain.size <= MOST_MATRIX_STATES && chain.value.length > 0;
  const names = namesOf(chain);
  // A list does not tell `1` from `01`.
  const numbers = isMatrix ? [] : names.map(Number).filter(Number.isInteger);
  const keepsNames =
    new Set(numbers).size === numbers.length &&
    names.every((name) => name !== '' && !name.includes('\0') && (isMatrix || cleanCell(name) === name));
  const fields = keepsNames ? names.map(nameField) : names.map((_, state) => String(state + 1));
  const isNumbered = !isMatrix && keepsNames && names.every((name) => /^-?\d+$/.test(name));
  const isReordered = isNumbered && names.some((name, at) => at > 0 && Number(name) < Number(names[at - 1]));
  return {
    parts: [{ text: isMatrix ? matrixLines(chain, fields) : listLines(chain, fields) }],
    lost: [
      ...lostBesideMatrix(chain),
      ...(keepsNames ? [] : ['the names of the states']),
      ...(isReordered ? ['the order of the states'] : []),
    ],
  };
}

/** Decimals only: a spreadsheet would make a date of `1/3`. */
function* matrixLines(chain: Chain, fields: string[]): Generator<string> {
  const exit = exitRates(chain);
  yield `${OWN_CORNER},${fields.join(',')}\n`;
  for (const [from, field] of fields.entries())
    yield `${field},${denseRow(chain, from, (entry) => String(chain.value[entry]), String(-exit[from])).join(',')}\n`;
}

function* listLines({ kind, rowStart, target, value }: Chain, fields: string[]): Generator<string> {
  yield `from,to,${kind === 'dtmc' ? 'probability' : 'rate'}\n`;
  for (const [from, field] of fields.entries()) {
    // A line of its own keeps an absorbing state in its place.
    if (rowStart[from] === rowStart[from + 1]) yield `${field},${field},0\n`;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      yield `${field},${fields[target[entry]]},${value[entry]}\n`;
  }
}
