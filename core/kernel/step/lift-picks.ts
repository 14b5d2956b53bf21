import type { Event, EventSystem } from '../../model/event-system';
import type { Expression } from '../../model/program';
import { instanceCount } from '../../model/walk';

const MOST_INSTANCES = 2 ** 22;

/**
 * The same chain, with each `let i = pick(a..b)` that opens a body turned into an index of its event.
 * The instances that can make a given move are looked up by the cells they write, whereas the outcomes
 * of a draw must all be tried.
 */
export function liftPicks(system: EventSystem): EventSystem {
  return system.target && system.selection === 'weight'
    ? { ...system, events: system.events.map(lift) }
    : system;
}

function lift(event: Event): Event {
  const [first, ...body] = event.body;
  if (first?.op !== 'let' || first.value.op !== 'pick') return event;
  const { low, high } = first.value;
  if (low.op !== 'constant' || high.op !== 'constant') return event;
  const count = high.value - low.value + 1;
  if (!(count >= 1 && count * instanceCount(event) <= MOST_INSTANCES)) return event;
  const weight = event.intensity;
  const intensity: Expression =
    weight.op === 'constant'
      ? { ...weight, type: 'real', value: weight.value / count }
      : {
          op: 'binary',
          fn: '/',
          left: weight,
          right: { ...high, value: count },
          type: 'real',
          range: weight.range,
        };
  const index = { name: 'pick', slot: first.slot, from: low.value, to: high.value };
  return lift({ ...event, indices: [...event.indices, index], intensity, body });
}
