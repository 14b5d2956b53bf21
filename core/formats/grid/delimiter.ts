import { spellNumber } from './cell-number';
import type { Delimiter } from './grid';
import { splitRow } from './split-row';

/** In order of preference: a tab or a semicolon is seldom there by chance, but a comma may be a decimal mark. */
const MARKS: Delimiter[] = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 60;
const SAMPLE_CHARACTERS = 200_000;

/** How well a delimiter cuts the first rows. */
function trial(sample: string, delimiter: Delimiter) {
  let [filledRows, cutRows, numbers, runTogether] = [0, 0, 0, 0];
  for (let start = 0; start < sample.length && filledRows < SAMPLE_ROWS;) {
    const { cells, next } = splitRow(sample, start, delimiter);
    start = next;
    if (cells.join('') === '' || /^(#|%|\/\/)\s/.test(cells[0])) continue;
    filledRows++;
    if (cells.length > 1) cutRows++;
    for (const cell of cells) {
      if (spellNumber(cell, 'either') !== undefined) numbers += Number(cells.length > 1);
      else if (/^[\d\s.,;|eE%/+-]+$/.test(cell) && /\d/.test(cell)) runTogether++;
    }
  }
  return { delimiter, cutsMost: 2 * cutRows >= filledRows && cutRows > 0, numbers, runTogether };
}

/** The delimiter that leaves the most cells that are numbers, and the fewest that are several. */
export function detectDelimiter(text: string): Delimiter {
  // The commas in R's printed labels, `[1,]` and `[,1]`, delimit nothing.
  const sample = text.slice(0, SAMPLE_CHARACTERS).replace(/\[(,\d+|\d+,)\]/g, 'label');
  const score = ({ numbers, runTogether }: ReturnType<typeof trial>) => numbers - runTogether;
  const [best] = MARKS.filter((mark) => sample.includes(mark))
    .map((mark) => trial(sample, mark))
    .filter((tried) => tried.cutsMost || tried.numbers > 2 + tried.runTogether)
    .sort((a, b) => score(b) - score(a));
  if (!best) return ' ';
  if (best.runTogether === 0) return best.delimiter;
  const spaced = trial(sample, ' ');
  return spaced.runTogether < best.runTogether && score(spaced) > score(best) ? ' ' : best.delimiter;
}

/** For tables that are mostly words: the delimiter that cuts the most rows into equally many cells. */
export function evenestDelimiter(text: string): Delimiter {
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  const trials = [...MARKS, ' ' as const].map((delimiter) => {
    const rowsOfWidth = new Map<number, number>();
    let rows = 0;
    for (let start = 0; start < sample.length && rows < SAMPLE_ROWS;) {
      const { cells, next } = splitRow(sample, start, delimiter);
      const isSkipped = /^\s*([#%]\s|$)/.test(sample.slice(start, next));
      start = next;
      if (isSkipped) continue;
      rows++;
      if (cells.length > 1) rowsOfWidth.set(cells.length, (rowsOfWidth.get(cells.length) ?? 0) + 1);
    }
    const even = Math.max(0, ...rowsOfWidth.values());
    return { delimiter, even: 2 * even >= rows ? even : 0 };
  });
  const [best] = trials.sort((a, b) => b.even - a.even);
  return best.even > 0 ? best.delimiter : ' ';
}
