/** How the energy changes with one cell, from the few terms of the energy that hold it. */
import type { Expression } from '../../model/program';
import { isBounded } from '../interval';
import type { Derivation } from './derivation';
import { indicesOf, type Piece, piecesOf } from './energy-pieces';
import { lowerExpression } from './lower-expression';
import { NoEnvelope } from './refusal';
import type { Scope } from './scope';
import type { Cell, Term } from './term';
import { isFixed } from './term-table';

/** The terms of one piece. For each cell that its body reads, `positions` has one for each term. */
interface Part {
  piece: Piece;
  count: number;
  indices: number[][];
  positions: Term[];
}

/** How many terms of the energy one cell may appear in. */
const MOST_NEIGHBOURS = 256;

export class EnergyChange {
  private readonly parts: Part[];

  constructor(
    private readonly derivation: Derivation,
    private readonly energy: Expression,
  ) {
    this.parts = piecesOf(energy).flatMap((piece) => this.partOf(piece));
  }

  /** The rise as the cell, which has a fixed position in each of the `instances`, goes between two levels. */
  rise(cell: Cell, instances: number, from: Term, to: Term): Term {
    const { terms } = this.derivation;
    // Whole numbers are added up before they are scaled, so that a table can hold the sum's exponential.
    const byFactor = new Map<number, Term>();
    for (const { piece, ...part } of this.parts)
      for (const chosen of this.termsHolding(part, cell.args[0], instances)) {
        const indices = part.indices.map((values) => chosen.map((term) => values[Math.max(0, term)]));
        const scope = this.scopeAt(piece, indices);
        const valueAt = (level: Term): Term => {
          scope.read = (read) =>
            read.op === 'cell' ? terms.if(terms.binary('==', read.args[0], cell.args[0]), level, read) : read;
          return lowerExpression(scope, piece.body);
        };
        const isHeld = terms.column(chosen.map((term) => +(term >= 0)));
        const change = terms.if(isHeld, terms.binary('-', valueAt(to), valueAt(from)), 0);
        byFactor.set(piece.factor, terms.binary('+', byFactor.get(piece.factor) ?? 0, change));
      }
    return [...byFactor].reduce(
      (sum, [factor, change]) => terms.binary('+', sum, terms.binary('*', change, factor)),
      terms.of(0),
    );
  }

  private partOf(piece: Piece): Part[] {
    const { count, indices } = indicesOf(piece, () => this.derivation.spend(1));
    if (count === 0) return [];
    const scope = this.scopeAt(piece, indices);
    const value = lowerExpression(scope, piece.body);
    if (scope.faults.length > 0 || !isBounded(value.range) || !Number.isFinite(piece.factor))
      throw new NoEnvelope(
        'This target may be 0, infinite or undefined somewhere in the declared ranges.',
        this.energy.range,
      );
    const positions = [...this.derivation.polarities.of(value).keys()].map(({ args }) => args[0]);
    if (!positions.every(isFixed)) throw this.notLocal();
    return [{ piece, count, indices, positions }];
  }

  /**
   * Each row gives each instance one of the terms that hold its cell, or -1. A row is kept for one place in
   * the body, so that on a regular lattice all instances have the cell in the same place.
   */
  private termsHolding(
    { count, positions }: Omit<Part, 'piece'>,
    written: Term,
    instances: number,
  ): Float64Array[] {
    const at = (position: Term, i: number): number =>
      position.op === 'column' ? position.values[i] : position.range.low;
    return positions.flatMap((position, place) => {
      const holders = new Map<number, number[]>();
      for (let term = 0; term < count; term++) {
        const cell = at(position, term);
        const isCounted = positions.some((earlier, i) => i < place && at(earlier, term) === cell);
        if (!isCounted && !holders.get(cell)?.push(term)) holders.set(cell, [term]);
      }
      const rows: Float64Array[] = [];
      for (let instance = 0; instance < instances; instance++)
        holders.get(at(written, instance))?.forEach((term, row) => {
          if (row >= MOST_NEIGHBOURS) throw this.notLocal();
          (rows[row] ??= new Float64Array(instances).fill(-1))[instance] = term;
        });
      return rows;
    });
  }

  private scopeAt({ loops }: Piece, indices: readonly ArrayLike<number>[]): Scope {
    const scope = this.derivation.newScope();
    loops.forEach(({ loop }, i) => scope.bind(loop.slot, scope.terms.column(Float64Array.from(indices[i]))));
    return scope;
  }

  private notLocal(): NoEnvelope {
    return new NoEnvelope(
      'This target is not made of terms that each read a few fixed cells, so its changes cannot be bounded.',
      this.energy.range,
    );
  }
}
