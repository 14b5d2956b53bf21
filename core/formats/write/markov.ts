import { isIdentifier, writeLabel } from '../../language/syntax/labels';
import type { Chain } from '../../model/chain';
import {
  denseRow,
  distinctNames,
  entriesOf,
  namesOf,
  spellEntry,
  startsInFirstState,
  type Written,
} from './writer';

/** A larger chain reads better as a list of transitions. */
const MOST_MATRIX_STATES = 12;
const LINE_WIDTH = 100;

export function writeMarkov(chain: Chain): Written {
  const asIdentifier = (name: string) => {
    const letters = name.replace(/\P{ID_Continue}/gu, '_');
    return isIdentifier(letters) ? letters : `_${letters}`;
  };
  const written = chain.rewards.map(({ name }) => name);
  const rewardNames = distinctNames(written, asIdentifier);
  const isRenamed = rewardNames.some((name, at) => name !== written[at]);
  return {
    parts: [{ text: linesOf(chain, rewardNames) }],
    lost: isRenamed ? ['the names of some rewards'] : [],
  };
}

/** A `matrix` block with its columns aligned. */
export function matrixBlock(rows: string[][], labels?: string[]): string {
  const table = rows.map((cells, row) => (labels ? [`${labels[row]}:`, ...cells] : cells));
  const widths = table[0].map((_, column) =>
    table.reduce((most, cells) => Math.max(most, cells[column].length), 0),
  );
  const lines = table.map((cells) => {
    const padded = cells.map((cell, column) =>
      cell.padEnd(widths[column] + (labels && column === 0 ? 1 : 2)),
    );
    return `  ${padded.join('').trimEnd()}\n`;
  });
  return `matrix {\n${lines.join('')}}\n`;
}

function* linesOf(chain: Chain, rewardNames: string[]): Generator<string> {
  const { kind, size, target, initial } = chain;
  const labels = namesOf(chain).map(writeLabel);
  yield `${kind}\n\n`;
  yield* commaList('states ', labels, '\n\n');
  if (size <= MOST_MATRIX_STATES) {
    const spell = (entry: number) => spellEntry(chain, entry);
    yield matrixBlock(
      labels.map((_, from) => denseRow(chain, from, spell, 'rest')),
      labels,
    );
  } else if (target.length === 0) yield `${labels[0]} -> ${labels[1]} : 0\n`;
  else {
    for (const [from, entry] of entriesOf(chain))
      yield `${labels[from]} -> ${labels[target[entry]]} : ${spellEntry(chain, entry)}\n`;
  }

  if (!startsInFirstState(chain) || chain.rewards.length > 0) yield '\n';
  if (initial.states.length > 1) {
    const items = Array.from(initial.states, (state, at) => `${labels[state]}: ${initial.probabilities[at]}`);
    yield* commaList('initial { ', items, ' }\n');
  } else if (!startsInFirstState(chain)) yield `initial ${labels[initial.states[0]]}\n`;
  // A state called `true` or `false` would hide that word.
  const [yes, no] =
    labels.includes('true') || labels.includes('false') ? ['0 < 1', '0 > 1'] : ['true', 'false'];
  for (const [at, { values, isSet }] of chain.rewards.entries()) {
    const items = labels.flatMap((label, state) =>
      values[state] === 0 ? [] : `${label}: ${isSet ? yes : values[state]}`,
    );
    if (items.length === 0) yield `reward ${rewardNames[at]} = ${isSet ? no : 0}\n`;
    else yield* commaList(`reward ${rewardNames[at]} = { `, items, ' }\n');
  }
}

export function* commaList(opening: string, items: string[], closing: string): Generator<string> {
  let line = opening + items[0];
  for (const item of items.slice(1)) {
    if (line.length + item.length < LINE_WIDTH) line += `, ${item}`;
    else {
      yield `${line},\n`;
      line = `  ${item}`;
    }
  }
  yield line + closing;
}
