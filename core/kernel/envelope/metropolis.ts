/**
 * Metropolis acceptance on a box. The ratio of proposal probabilities has no useful bounds in general, so
 * this serves the models where it is provably 1: those whose every event flips one two-valued cell.
 */
import type { Event } from '../../model/event-system';
import type { Expression } from '../../model/program';
import { instanceCount } from '../../model/walk';
import { isBounded } from '../interval';
import { type Step, type Write, writesOf } from './effects';
import { indicesOf, type Piece, piecesOf } from './energy-pieces';
import { lowerExpression } from './lower-expression';
import type { Polarities } from './polarity';
import { NoEnvelope } from './refusal';
import type { Scope } from './scope';
import type { Cell, Term } from './term';
import { isFixed } from './term-table';
import type { Terms } from './terms';

/** The terms of one piece. For each cell that its body reads, `positions` has one for each term. */
interface Part {
  piece: Piece;
  count: number;
  indices: number[][];
  positions: Term[];
}

/** How many terms of the energy one cell may appear in. */
const MOST_NEIGHBOURS = 256;

export class Metropolis {
  private parts?: Part[];

  /** `tick` is called for each term of the energy. */
  constructor(
    private readonly terms: Terms,
    private readonly polarities: Polarities,
    private readonly newScope: () => Scope,
    private readonly energy: Expression,
    private readonly tick: () => void,
  ) {}

  /** The condition that an event's flip is accepted. `steps` are the event's own, before any constraint. */
  accepts(event: Event, steps: readonly Step<Term>[]): Term {
    const { terms } = this;
    const writes = writesOf(steps);
    if (writes.length === 0) return terms.of(1);
    if (writes.length > 1 || steps.length > 1 || steps[0].op === 'loop' || !this.isFlip(writes[0])) {
      const message =
        `Under a target, envelopes need every event to flip one two-valued cell, and '${event.name}' does not. ` +
        'An event that redraws a cell from its conditional law (a heat bath) needs no target.';
      throw new NoEnvelope(message, event.range);
    }
    const [{ cell }] = writes;
    const byFactor = new Map<number, Term>();
    this.parts ??= piecesOf(this.energy).flatMap((piece) => this.partOf(piece));
    for (const part of this.parts) {
      const { factor } = part.piece;
      for (const change of this.changesOf(part, cell, instanceCount(event)))
        byFactor.set(factor, terms.binary('+', byFactor.get(factor) ?? 0, change));
    }
    const rise = [...byFactor].reduce(
      (sum, [factor, change]) => terms.binary('+', sum, terms.binary('*', change, factor)),
      terms.of(0),
    );
    const draw = terms.draw([]);
    const isBelowExp = (exponent: Term): Term => {
      const odds = terms.unary('exp', exponent);
      return odds.op === 'unary'
        ? terms.binary('<', terms.unary('log', draw), exponent)
        : terms.binary('<', draw, odds);
    };
    return terms.if(
      terms.binary('<', cell.range.low, cell),
      isBelowExp(rise),
      isBelowExp(terms.unary('neg', rise)),
    );
  }

  private partOf(piece: Piece): Part[] {
    const { count, indices } = indicesOf(piece, this.tick);
    if (count === 0) return [];
    const scope = this.scopeAt(piece, indices);
    const value = lowerExpression(scope, piece.body);
    if (scope.faults.length > 0 || !isBounded(value.range) || !Number.isFinite(piece.factor))
      throw new NoEnvelope(
        'This target may be 0, infinite or undefined somewhere in the declared ranges.',
        this.energy.range,
      );
    const positions = [...this.polarities.of(value).keys()].map(({ args }) => args[0]);
    if (!positions.every(isFixed)) throw this.notLocal();
    return [{ piece, count, indices, positions }];
  }

  /** Whether the cell changes under the same condition from both its values, whatever the state. */
  private isFlip({ cell, value }: Write<Term>): boolean {
    const { terms } = this;
    const { low, high } = cell.range;
    const changesFrom = (level: number, other: number): Term =>
      terms.mapOutcomes(terms.substitute(value, cell, terms.of(level)), (outcome) =>
        terms.binary('==', outcome, other),
      );
    const upward = changesFrom(low, high);
    return (
      high - low === 1 && isFixed(cell.args[0]) && !upward.readsState && upward === changesFrom(high, low)
    );
  }

  /** For each term that holds the cell, how much its body rises as the cell goes from low to high. */
  private changesOf(part: Part, cell: Cell, instances: number): Term[] {
    const { terms } = this;
    return this.termsHolding(part, cell.args[0], instances).map((chosen) => {
      const scope = this.scopeAt(
        part.piece,
        part.indices.map((values) => chosen.map((term) => values[Math.max(0, term)])),
      );
      const valueAt = (level: number): Term => {
        scope.read = (read) =>
          read.op === 'cell' ? terms.if(terms.binary('==', read.args[0], cell.args[0]), level, read) : read;
        return lowerExpression(scope, part.piece.body);
      };
      const change = terms.binary('-', valueAt(cell.range.high), valueAt(cell.range.low));
      return terms.if(terms.column(chosen.map((term) => +(term >= 0))), change, 0);
    });
  }

  /**
   * Each row gives each instance one of the terms that hold its cell, or -1. A row is kept for one place in
   * the body, so that on a regular lattice all instances have the cell in the same place.
   */
  private termsHolding({ count, positions }: Part, written: Term, instances: number): Float64Array[] {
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
    const scope = this.newScope();
    loops.forEach(({ loop }, i) => scope.bind(loop.slot, this.terms.column(Float64Array.from(indices[i]))));
    return scope;
  }

  private notLocal(): NoEnvelope {
    return new NoEnvelope(
      'This target is not made of terms that each read a few fixed cells, so its changes cannot be bounded.',
      this.energy.range,
    );
  }
}
