/**
 * Metropolis acceptance on a box. The ratio of proposal probabilities has no useful bounds in general, so
 * this serves the models where it can be tabulated: those whose every event moves one cell and reads no other.
 */
import type { Event, EventSystem } from '../../model/event-system';
import { instanceCount } from '../../model/walk';
import { energyOf } from '../energy';
import type { Derivation } from './derivation';
import { type Step, type Write, writesOf } from './effects';
import { EnergyChange } from './energy-change';
import { type LogRatio, logRatios } from './proposal-ratios';
import { NoEnvelope } from './refusal';
import type { Term } from './term';
import { isFixed } from './term-table';
import type { Terms } from './terms';

interface Proposed {
  event: Event;
  steps: readonly Step<Term>[];
}

/** For each event, the condition that its move is accepted. */
export function acceptances(
  derivation: Derivation,
  target: NonNullable<EventSystem['target']>,
  proposals: readonly Proposed[],
): Term[] {
  const { terms, system, work } = derivation;
  const writes = proposals.map((proposal) => soleWrite(derivation, proposal));
  const energy = new EnergyChange(derivation, energyOf(target, system));
  const logRatio: LogRatio = writes.every((write) => !write || isFlip(terms, write))
    ? () => terms.of(0)
    : logRatios(terms, system, work);

  return writes.map((write, i) => {
    if (!write) return terms.of(1);
    const { cell, value } = write;
    const { low, high } = cell.range;
    const instances = instanceCount(proposals[i].event);
    const draw = terms.draw([]);
    const accepts = (from: Term, to: Term, fall: Term): Term => {
      const exponent = terms.binary('+', fall, logRatio(cell, from, to));
      const odds = terms.unary('exp', exponent);
      // Unless `exp` became a table, its bounds would be rounded outward, and prove no order.
      return odds.op === 'unary'
        ? terms.binary('<', terms.unary('log', draw), exponent)
        : terms.binary('<', draw, odds);
    };
    if (high - low > 1) {
      const next = terms.clamp(value, low, high);
      return accepts(cell, next, energy.rise(cell, instances, next, cell));
    }
    // With two values the energy's change need not read the cell, which can then be proved monotone.
    const [lower, upper] = [terms.of(low), terms.of(high)];
    const rise = energy.rise(cell, instances, lower, upper);
    return terms.if(
      terms.binary('<', low, cell),
      accepts(upper, lower, rise),
      accepts(lower, upper, terms.unary('neg', rise)),
    );
  });
}

/** Undefined for an event that changes nothing. */
function soleWrite({ polarities }: Derivation, { event, steps }: Proposed): Write<Term> | undefined {
  const writes = writesOf(steps);
  const isLocal = ({ cell, value }: Write<Term>): boolean =>
    isFixed(cell.args[0]) && [...polarities.of(value).keys()].every((read) => read === cell);
  if (writes.length === 0) return undefined;
  if (writes.length === 1 && steps.length === 1 && steps[0].op === 'write' && isLocal(writes[0]))
    return writes[0];
  const message =
    `Under a target, envelopes need every event to move one fixed cell and read no other, and '${event.name}' does not. ` +
    'An event that redraws a cell from its conditional law (a heat bath) needs no target.';
  throw new NoEnvelope(message, event.range);
}

/** Whether a two-valued cell changes under the same condition from both its values: a symmetric proposal. */
function isFlip(terms: Terms, { cell, value }: Write<Term>): boolean {
  const { low, high } = cell.range;
  const changesFrom = (level: number, other: number): Term =>
    terms.mapOutcomes(terms.substitute(value, cell, terms.of(level)), (outcome) =>
      terms.binary('==', outcome, other),
    );
  return high - low === 1 && changesFrom(low, high) === changesFrom(high, low);
}
