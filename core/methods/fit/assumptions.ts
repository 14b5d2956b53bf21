/** Tests of what the intervals take for granted. Each raises a false alarm about once in a thousand files. */
import { type Diagnostic, warning } from '../../diagnostics';
import { LINK } from '../../formats/observations/order';
import type { Observations } from '../../formats/observations/read-observations';
import { formatNumber } from '../../report/format';
import { normalCritical } from '../../statistics/quantiles';
import { quoted } from '../../text';
import type { Timing } from './timing';

const FALSE_ALARM = 1e-3;
/** The table of triples has the cube of this many cells. */
const MOST_STATES = 100;
const LEAST_EXPECTED = 5;
const FEWEST_STAYS = 50;
/** Enough to see any departure that matters. */
const MOST_STAYS = 20_000;
const CONSEQUENCE =
  'so a Markov chain on these states is only an approximation, and the intervals may be too narrow';

export function checkAssumptions(observations: Observations, timing: Timing): Diagnostic[] {
  if (timing.rows === 'visits' || observations.names.length > MOST_STATES) return [];
  return [
    ...checkMemory(observations, timing),
    ...(timing.rows === 'jumps' ? checkStays(observations, timing) : []),
  ];
}

/** Pearson's test that, given a state, the next is independent of the one before (Anderson and Goodman, 1957). */
function checkMemory({ names, states }: Observations, { links, rows }: Timing): Diagnostic[] {
  const size = names.length;
  const triples = new Float64Array(size ** 3);
  for (let at = 1; at + 1 < states.length; at++) {
    if (links[at] !== LINK.direct || links[at + 1] !== LINK.direct) continue;
    // Among jumps, a repeated state is a note in the log and no move.
    if (rows === 'jumps' && (states[at] === states[at - 1] || states[at] === states[at + 1])) continue;
    triples[(states[at] * size + states[at - 1]) * size + states[at + 1]]++;
  }
  const tests = names.map((_, state) =>
    independence(triples.subarray(state * size ** 2, (state + 1) * size ** 2), size),
  );
  const degrees = tests.reduce((sum, test) => sum + test.degrees, 0);
  const statistic = tests.reduce((sum, test) => sum + test.statistic, 0);
  // Wilson and Hilferty's approximation to the quantile of chi-square.
  const spread = 2 / (9 * degrees);
  if (!(statistic > degrees * (1 - spread + normalCritical(1 - 2 * FALSE_ALARM) * Math.sqrt(spread)) ** 3))
    return [];
  const excess = tests.map((test) => test.statistic - test.degrees);
  const worst = names[excess.indexOf(Math.max(...excess))];
  return [
    warning(
      'not-markov',
      `What follows ${quoted(worst)} depends on the state before it, ${CONSEQUENCE}. Splitting that state, or fitting unlike subjects apart, may help.`,
    ),
  ];
}

/** The statistic of a square table, without the rows and columns that are too thin for it. */
function independence(table: Float64Array, size: number): { statistic: number; degrees: number } {
  const [rows, columns] = [0, 1].map(() => new Set(Array(size).keys()));
  while (rows.size > 1 && columns.size > 1) {
    const sumOf = (lines: Set<number>, cell: (other: number) => number): number =>
      [...lines].reduce((sum, other) => sum + cell(other), 0);
    const rowSums = [...rows].map((row) => ({
      row,
      sum: sumOf(columns, (column) => table[row * size + column]),
    }));
    const columnSums = [...columns].map((column) => ({
      column,
      sum: sumOf(rows, (row) => table[row * size + column]),
    }));
    const total = rowSums.reduce((all, { sum }) => all + sum, 0);
    const [[row], [column]] = [
      rowSums.toSorted((a, b) => a.sum - b.sum),
      columnSums.toSorted((a, b) => a.sum - b.sum),
    ];
    if (row.sum * column.sum >= LEAST_EXPECTED * Math.max(1, total)) {
      let statistic = 0;
      for (const across of rowSums) {
        for (const down of columnSums) {
          const expected = (across.sum * down.sum) / total;
          statistic += (table[across.row * size + down.column] - expected) ** 2 / expected;
        }
      }
      return { statistic, degrees: (rows.size - 1) * (columns.size - 1) };
    }
    if (total === 0) break;
    for (const { row: thin, sum } of rowSums) if (sum === row.sum && row.sum <= column.sum) rows.delete(thin);
    for (const { column: thin, sum } of columnSums)
      if (sum === column.sum && column.sum < row.sum) columns.delete(thin);
  }
  return { statistic: 0, degrees: 0 };
}

/**
 * Gail and Gastwirth's test (1978) that stays are exponential, whose Gini index is 1/2. It is made on the
 * time watched between one exit and the next, which is exponential even if the watch was cut short.
 */
function checkStays(
  { names, states }: Observations,
  { links, spans }: Timing & { spans: Float64Array },
): Diagnostic[] {
  const stays = names.map((): number[] => []);
  const running = new Float64Array(names.length);
  for (let at = 0; at < states.length; at++) {
    running[states[at]] += spans[at];
    if (links[at + 1] !== LINK.direct || states[at + 1] === states[at]) continue;
    if (stays[states[at]].length < MOST_STAYS) stays[states[at]].push(running[states[at]]);
    running[states[at]] = 0;
  }
  const critical = normalCritical(1 - FALSE_ALARM / names.length);
  for (const [state, { length }] of stays.entries()) {
    if (length < FEWEST_STAYS) continue;
    const sorted = new Float64Array(stays[state]).sort();
    const total = sorted.reduce((sum, stay) => sum + stay, 0);
    const gini =
      sorted.reduce((sum, stay, rank) => sum + (2 * rank + 1 - length) * stay, 0) / ((length - 1) * total);
    // A very long log shows even the rounding of its times, which does no harm.
    if (Math.abs(gini - 0.5) <= Math.max(0.02, critical / Math.sqrt(12 * (length - 1)))) continue;
    const how = `${gini < 0.5 ? 'more alike' : 'more varied'} than exponential times (Gini index ${formatNumber(gini, 2)}, not 0.5)`;
    return [warning('not-markov', `The stays in ${quoted(names[state])} are ${how}, ${CONSEQUENCE}.`)];
  }
  return [];
}
