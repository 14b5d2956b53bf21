/**
 * Every selection becomes one scheme: an instance is drawn by a constant weight, and then fires or not.
 * For each state, that is the model's uniformised step (`rate`), or its own step taken with a probability
 * that is the same for all states (`weight` and `enabled`). So the stationary law is kept.
 */
import type { Event, EventSystem } from '../../model/event-system';
import { evaluate, Fault } from '../../model/evaluate';
import type { Expression } from '../../model/program';
import { instanceCount } from '../../model/walk';
import { lowerCondition, lowerExpression } from './lower-expression';
import { NoEnvelope } from './refusal';
import { Region } from './region';
import type { Scope } from './scope';
import type { Term } from './term';
import { isFixed } from './term-table';

interface Firing {
  /** A constant or a column. */
  weight: Term;
  fires: Term;
}

export function lowerFiring(scope: Scope, system: EventSystem, event: Event): Firing {
  const { terms } = scope;
  const guard = lowerCondition(scope, event.guard);
  if (system.selection === 'rate') return thinned(scope, event, guard);
  if (system.selection === 'weight') return { weight: constantWeight(scope, event), fires: guard };
  const enabled = system.events.map((other) => lowerExpression(scope, countOfEnabled(other)));
  const count = enabled.reduce((sum, part) => terms.binary('+', sum, part));
  return {
    weight: terms.of(1),
    fires: terms.and(guard, terms.binary('<', terms.binary('*', terms.draw([]), count), 1)),
  };
}

/** Each index's value in each instance. */
export function indexColumns(event: Event): Float64Array[] {
  let period = instanceCount(event);
  return event.indices.map(({ from, to }) => {
    const size = to - from + 1;
    const stride = (period /= size);
    return new Float64Array(instanceCount(event)).map(
      (_, instance) => from + (Math.floor(instance / stride) % size),
    );
  });
}

function thinned(scope: Scope, event: Event, guard: Term): Firing {
  const { terms } = scope;
  const rate = scope.under(guard, () => {
    const value = lowerExpression(scope, event.intensity);
    scope.fault(terms.binary('<', value, 0), 'out-of-range', 'the rate is negative', event.intensity.range);
    return value;
  });
  const greatest = (term: Term): Term => {
    const { high } = new Region(terms, 'declared').bounds(term);
    return isFixed(high) ? high : terms.of(high.range.high);
  };
  // So a fixed rate is its own bound, wherever the guard can hold.
  const bound = terms.max(terms.min(greatest(terms.if(guard, rate, 0)), greatest(rate)), 0);
  if (bound.range.high === Infinity)
    throw new NoEnvelope(
      `The rate of '${event.name}' has no finite bound, so it cannot be uniformised; if a divisor is never 0 where the event is enabled, say so with max, as in x / max(1, y).`,
      event.intensity.range,
    );
  if (isFixed(rate) && scope.faults.length === 0) return { weight: bound, fires: guard };
  // An instance that never fires must still be drawn if it may fault.
  const weight =
    scope.faults.length === 0 ? bound : terms.if(terms.binary('<', 0, bound), bound, bound.range.high || 1);
  return {
    weight,
    fires: terms.and(guard, terms.binary('<', terms.binary('*', terms.draw([]), weight), rate)),
  };
}

function constantWeight(scope: Scope, event: Event): Term {
  const { intensity, indices } = event;
  let weight = lowerExpression(scope, intensity);
  if (intensity.op !== 'constant') {
    const columns = indexColumns(event);
    const locals: number[] = [];
    const weights = new Float64Array(instanceCount(event)).map((_, instance) => {
      indices.forEach(({ slot }, i) => (locals[slot] = columns[i][instance]));
      return evaluate(intensity, { locals });
    });
    weight = scope.terms.column(weights);
  }
  if (weight.range.low >= 0 && weight.range.high < Infinity) return weight;
  throw new Fault('out-of-range', `The weight of '${event.name}' is negative or infinite.`, intensity.range);
}

function countOfEnabled({ indices, guard, range }: Event): Expression {
  const constant = (value: number): Expression => ({ op: 'constant', type: 'int', value, range });
  return indices.reduceRight((body: Expression, { slot, from, to }) => {
    return {
      op: 'aggregate',
      fn: 'sum',
      type: 'int',
      range,
      loop: { slot, from: constant(from), to: constant(to) },
      body,
    };
  }, guard);
}
