/** A coupling coalesces if and only if every pair of states can be merged, which a search decides. */
import { type Diagnostic, warning } from '../../../diagnostics';
import type { Chain } from '../../../model/chain';
import type { Work } from '../../../work';
import type { Coupling } from './couplings';
import { arePermutations } from './map-table';
import { isSliver, type Piece, piecesOf, type RuleTable, widthOf } from './rule-table';

export type Pair = [number, number];
export type Verdict = { coalesces: true | null } | { coalesces: false; witness: Pair };

const MERGED = 0;

/**
 * `survivors` are the distinct states that a run from all states has left: if they can be merged, all
 * can. `budget` counts moves between pairs; past it the verdict is null.
 */
export function searchPairs(table: RuleTable, survivors: Uint32Array, budget: number, work: Work): Verdict {
  if (survivors.length === 1) return { coalesces: true };
  const sorted = survivors.toSorted();
  const first: Pair = [sorted[0], sorted[1]];
  if (table.layout === 'maps' && arePermutations(table)) return { coalesces: false, witness: first };
  const graph = new PairGraph(table, budget, work);
  // One pair at a time, so that a witness is found even where all pairs are too many.
  for (let i = 0; i < sorted.length; i++) {
    for (let j = i + 1; j < sorted.length; j++) {
      if (!graph.explore(sorted[i], sorted[j])) return { coalesces: null };
      const witness = graph.newPairThatCannotMerge();
      if (witness) return { coalesces: false, witness };
    }
  }
  return { coalesces: true };
}

export function neverMeet(chain: Chain, { rule, nameOf }: Coupling, [a, b]: Pair): Diagnostic {
  return warning(
    'no-coalescence',
    `Under ${rule === 'maps' ? "the file's maps" : `the ${rule} rule`}, the trajectories from ${nameOf(a)} ` +
      `and ${nameOf(b)} can never meet, so coupling from the past would not end. ` +
      'Use --coupling alias or auto, which always coalesce.',
    (rule === 'maps' ? chain.maps?.[0].range : undefined) ?? chain.places?.header,
  );
}

/** The pairs of states reached so far, numbered from 1, and the moves between them. */
class PairGraph {
  private readonly numbers = new Map<number, number>();
  private readonly keys = [0];
  private readonly strips = new Map<number, Piece[]>();
  /** The moves into each pair, as linked lists. */
  private readonly lastMoveInto = [-1];
  private readonly moveFrom: number[] = [];
  private readonly moveBefore: number[] = [];
  /** Pairs below this number are known to merge. */
  private settled = 1;

  constructor(
    private readonly table: RuleTable,
    private budget: number,
    private readonly work: Work,
  ) {}

  /** Adds all pairs that this one leads to; false if they are too many. */
  explore(a: number, b: number): boolean {
    this.numberOf(a, b);
    for (let pair = this.settled; pair < this.keys.length; pair++) {
      if (pair % 1024 === 0) this.work.checkpoint('Searching pairs of states');
      this.addMoves(pair);
      if (this.budget < 0) return false;
    }
    return --this.budget >= 0;
  }

  newPairThatCannotMerge(): Pair | undefined {
    const { settled, keys, lastMoveInto, moveFrom, moveBefore } = this;
    const merges = new Uint8Array(keys.length - settled);
    for (const pending = [MERGED]; pending.length > 0;) {
      const into = pending.pop() ?? MERGED;
      for (let move = lastMoveInto[into]; move >= 0; move = moveBefore[move]) {
        if (merges[moveFrom[move] - settled]) continue;
        merges[moveFrom[move] - settled] = 1;
        pending.push(moveFrom[move]);
      }
    }
    if (merges.includes(0)) return this.statesOf(settled + merges.indexOf(0));
    this.settled = keys.length;
    lastMoveInto[MERGED] = -1;
    moveFrom.length = moveBefore.length = 0;
    return undefined;
  }

  private addMoves(pair: number): void {
    const [upper, lower] = this.statesOf(pair).map((state) => this.stripOf(state));
    for (let i = 0, j = 0, start = 0; i < upper.length && j < lower.length; this.budget--) {
      const end = Math.min(upper[i].end, lower[j].end);
      if (!isSliver(end - start, widthOf(upper, i), widthOf(lower, j))) {
        const next = this.numberOf(upper[i].to, lower[j].to);
        const into = next < this.settled ? MERGED : next;
        this.moveBefore.push(this.lastMoveInto[into]);
        this.lastMoveInto[into] = this.moveFrom.push(pair) - 1;
      }
      if (upper[i].end === end) i++;
      if (lower[j].end === end) j++;
      start = end;
    }
  }

  private numberOf(a: number, b: number): number {
    if (a === b) return MERGED;
    const key = Math.min(a, b) * this.table.size + Math.max(a, b);
    let number = this.numbers.get(key);
    if (number === undefined) {
      this.numbers.set(key, (number = this.keys.push(key) - 1));
      this.lastMoveInto.push(-1);
    }
    return number;
  }

  private statesOf(pair: number): Pair {
    return [Math.floor(this.keys[pair] / this.table.size), this.keys[pair] % this.table.size];
  }

  private stripOf(state: number): Piece[] {
    let strip = this.strips.get(state);
    if (!strip) this.strips.set(state, (strip = piecesOf(this.table, state)));
    return strip;
  }
}
