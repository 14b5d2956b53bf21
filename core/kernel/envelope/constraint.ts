import type { Expression } from '../../model/program';
import { readsState } from '../../model/walk';
import { type Effects, latest, type Step, writesOf } from './effects';
import { lowerAggregate, lowerCondition } from './lower-expression';
import { FALLS, type Polarities, RISES } from './polarity';
import type { Scope } from './scope';
import type { Term } from './term';

/**
 * The condition that the state after `effects` meets the constraint, given that the state before does.
 * Most of a box breaks a constraint somewhere, so only the clauses that the move can hurt are tested.
 */
export function lowerConstraint(
  scope: Scope,
  polarities: Polarities,
  constraint: Expression,
  effects: Effects,
): { holds: Term; steps: Step<Term>[] } {
  const { terms } = scope;
  const before = scope.read;
  const group = effects.isOneGroup ? effects.snapshot() : undefined;
  const steps = effects.finish();
  const writes = writesOf(steps);

  const mayHurt = (clause: Term): Term => {
    const dangers = [...polarities.of(clause)].flatMap(([read, sign]) =>
      writes.map(({ cell, value }) => {
        if (read.op !== 'cell' || read.variable !== cell.variable) return terms.of(0);
        const [position] = read.args;
        const isKnown =
          !position.readsState && position.counters.every((counter) => scope.counters.includes(counter));
        const moves = terms.mapOutcomes(value, (outcome) =>
          terms.or(
            sign & RISES ? terms.binary('<', outcome, cell) : terms.of(0),
            sign & FALLS ? terms.binary('<', cell, outcome) : terms.of(0),
          ),
        );
        return isKnown ? terms.and(terms.binary('==', position, cell.args[0]), moves) : moves;
      }),
    );
    return terms.or(...dangers);
  };

  const afterwards = (node: Expression): Term => {
    scope.read = (cell) => (cell.op !== 'cell' ? cell : group ? group.valueOf(cell) : latest(terms, cell));
    const holds = lowerCondition(scope, node);
    scope.read = before;
    return holds;
  };

  const lowerClauses = (_: Scope, node: Expression): Term => {
    if (node.op === 'binary' && node.fn === 'and') {
      const left = lowerClauses(scope, node.left);
      return terms.and(
        left,
        scope.under(left, () => lowerClauses(scope, node.right)),
      );
    }
    if (node.op === 'aggregate' && node.fn === 'all') {
      const { loop, filter } = node;
      if (![loop.from, loop.to, ...(filter ? [filter] : [])].some(readsState))
        return lowerAggregate(scope, node, lowerClauses);
    }
    // Before the move the clause held and had no fault; a move that may change either puts it at risk.
    const firstFault = scope.faults.length;
    const clause = lowerCondition(scope, node);
    const isSound = scope.faults.splice(firstFault).map(({ condition }) => terms.not(condition));
    const isAtRisk = terms.or(...[clause, ...isSound].map(mayHurt));
    return terms.or(
      terms.not(isAtRisk),
      scope.under(isAtRisk, () => afterwards(node)),
    );
  };

  return { holds: group ? lowerClauses(scope, constraint) : afterwards(constraint), steps };
}
