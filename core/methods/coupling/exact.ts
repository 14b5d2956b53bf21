/**
 * The set of states that the trajectories occupy is itself a Markov chain, absorbed at the sets of one
 * state. On a tiny chain, solving it gives the mean coupling time and the law of forward coupling.
 */
import { isSliver, type Piece, piecesOf, type RuleTable, widthOf } from '../perfect/listed/rule-table';

export interface ExactCoupling {
  meanTime: number;
  forward: Float64Array;
}

/** A set is a bit mask. */
type Law = Map<number, number>;

const MOST_STATES = 24;
const MOST_STATES_IF_INDEPENDENT = 7;
const MOST_SETS = 300;

/** For a rule that coalesces; undefined if the sets are too many. */
export function solveCoupling(table: RuleTable): ExactCoupling | undefined {
  const { size } = table;
  const independent = table.layout === 'slots' && table.independent;
  if (size > (independent ? MOST_STATES_IF_INDEPENDENT : MOST_STATES)) return undefined;
  if (size === 1) return { meanTime: 0, forward: Float64Array.of(1) };
  const strips = Array.from({ length: size }, (_, state) => piecesOf(table, state));
  // Columns: the sets of one state, then all states, then the other sets as they are found.
  const sets = [...strips.map((_, state) => 1 << state), 2 ** size - 1];
  const rows: Float64Array[] = [];
  for (let from = size; from < sets.length; from++) {
    const members = strips.filter((_, state) => sets[from] & (1 << state));
    rows[from] = new Float64Array(MOST_SETS);
    for (const [set, probability] of independent ? independentMoves(members) : sharedMoves(members)) {
      if (!sets.includes(set) && sets.push(set) > MOST_SETS) return undefined;
      rows[from][sets.indexOf(set)] = probability;
    }
  }
  return eliminate(rows, size);
}

/** Removes the sets from the last to the first, without a subtraction, as GTH does. */
function eliminate(rows: Float64Array[], size: number): ExactCoupling {
  const time = new Float64Array(rows.length).fill(1);
  for (let last = rows.length - 1; last >= size; last--) {
    const row = rows[last].subarray(0, last);
    const leaving = row.reduce((a, b) => a + b);
    row.forEach((probability, to) => (row[to] = probability / leaving));
    time[last] /= leaving;
    for (let from = size; from < last; from++) {
      const via = rows[from][last];
      if (via === 0) continue;
      for (let to = 0; to < last; to++) rows[from][to] += via * row[to];
      time[from] += via * time[last];
    }
  }
  return { meanTime: time[size], forward: rows[size].slice(0, size) };
}

function add(law: Law, set: number, probability: number): void {
  law.set(set, (law.get(set) ?? 0) + probability);
}

function sharedMoves(strips: Piece[][]): Law {
  const law: Law = new Map();
  const next = strips.map(() => 0);
  for (let start = 0; start < 1;) {
    const pieces = strips.map((strip, i) => strip[next[i]]);
    const end = Math.min(...pieces.map((piece) => piece.end));
    const set = pieces.reduce((mask, { to }) => mask | (1 << to), 0);
    if (!isSliver(end - start, ...strips.map((strip, i) => widthOf(strip, next[i]))))
      add(law, set, end - start);
    pieces.forEach((piece, i) => (next[i] += Number(piece.end === end)));
    start = end;
  }
  return law;
}

function independentMoves(strips: Piece[][]): Law {
  let law: Law = new Map([[0, 1]]);
  for (const strip of strips) {
    const before = law;
    law = new Map();
    for (const [set, probability] of before)
      strip.forEach(({ to }, i) => add(law, set | (1 << to), probability * widthOf(strip, i)));
  }
  return law;
}
