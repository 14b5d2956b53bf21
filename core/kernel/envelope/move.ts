/** What an event does, as the kernel runs it: to one state, or to the box in memory. */
import { mapWrites, type Step, type Write, writesOf } from './effects';
import { EITHER, FALLS, type Polarities, type Polarity } from './polarity';
import { exactly, NARROWING_WORK, Region } from './region';
import type { End, Span, Term } from './term';
import type { Terms } from './terms';

/** An event's effect on one state, where both ends of each span are the same, or on a box. */
export interface Move {
  steps: Step<Span>[];
  /** Whether the writes stand; only loops need it, since other writes carry their own conditions. */
  accepted: Span;
  /** For a state: the condition of each of the action's faults. A box leaves faulting states behind. */
  faults: Term[];
}

/** A `Move` before it is bounded. */
export interface Update {
  steps: Step<Term>[];
  accepted: Term;
  faults: Term[];
}

export function stateMove(terms: Terms, { steps, accepted, faults }: Update): Move {
  return {
    steps: mapWrites(steps, ({ cell, value }) =>
      exactly(faults.length > 0 ? inRange(terms, cell, value) : value),
    ),
    accepted: exactly(accepted),
    faults,
  };
}

export function boxMove(terms: Terms, polarities: Polarities, { steps, accepted, faults }: Update): Move {
  const boundsOf = (term: Term): Span => new Region(terms, 'memory').bounds(term);
  const effort = NARROWING_WORK / Math.max(1, writesOf(steps).length / 2);
  const bound = ({ cell, value }: Write<Term>): Span => {
    const polarity = polarities.ofUpdate(cell, value);
    const { low, high } = pinnedBounds(terms, value, polarity, effort);
    // The lowest and the highest corner are states, so their images are in range unless the event can fault.
    // Other corners may give one cell two values, under two names.
    if (faults.length === 0 && [...polarity.values()].every((sign) => !(sign & FALLS))) return { low, high };
    return { low: inRange(terms, cell, low), high: inRange(terms, cell, high) };
  };
  return {
    steps: mapWrites(steps, bound, (loop) => ({
      ...loop,
      from: boundsOf(loop.from).low,
      to: boundsOf(loop.to).high,
      when: boundsOf(loop.when).high,
    })),
    accepted: boundsOf(accepted),
    faults: [],
  };
}

/**
 * A term that moves one way with a cell takes its extremes where that cell does, so the cell is pinned
 * to one end of the box. If all are, the bounds are exact: for a monotone event, two trajectories.
 */
export function pinnedBounds(terms: Terms, term: Term, polarity: Polarity, effort = NARROWING_WORK): Span {
  const box = new Region(terms, 'memory');
  const toward = (end: End, other: End): Term => {
    const pins = [...polarity]
      .filter(([, sign]) => sign !== EITHER)
      .map(([cell, sign]): [Term, Span] => [cell, exactly(box.bounds(cell)[sign === FALLS ? other : end])]);
    return new Region(terms, 'memory', new Map(pins), { left: effort }).bounds(term)[end];
  };
  return { low: toward('low', 'high'), high: toward('high', 'low') };
}

function inRange(terms: Terms, { range }: Term, level: Term): Term {
  return terms.clamp(level, range.low, range.high);
}
