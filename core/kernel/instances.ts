/** The instances of all events are numbered from 0, in order. Code is made for each event, not each instance. */
import { limitReached, type Limits } from '../limits';
import type { Event, EventSystem } from '../model/event-system';
import { instanceCount } from '../model/walk';
import type { ExpressionCompiler } from './expressions';
import { INT32, within } from './interval';
import type { Place } from './machine';
import type { Code } from './wasm/code';
import type { Callable, ModuleBuilder } from './wasm/module';
import { type F64, I32, Value } from './wasm/values';

/** An event's instances are `first` to `first + count - 1`. */
export interface Span {
  event: Event;
  /** The position in `system.events`. */
  position: number;
  first: number;
  count: number;
}

/** Events with no instance are left out. */
export function spansOf({ events }: EventSystem, limits: Limits): { spans: Span[]; total: number } {
  const spans: Span[] = [];
  let total = 0;
  for (const [position, event] of events.entries()) {
    const count = instanceCount(event);
    if (count > 0) spans.push({ event, position, first: total, count });
    total += count;
    if (total > Math.min(limits.arrayCells, 2 ** 28))
      throw limitReached('arrayCells', limits, `The event ${event.name} has too many instances`, event.range);
  }
  return { spans, total };
}

type Side = { from: number; to: number };

/** How many instances share each value of each index. */
function stridesOf(indices: readonly Side[]): number[] {
  return indices.map((_, at) => indices.slice(at + 1).reduce((n, { from, to }) => n * (to - from + 1), 1));
}

function instanceName({ event, first }: Span, instance: number): string {
  const strides = stridesOf(event.indices);
  const values = event.indices.map(({ name, from, to }, at) => {
    return `${name}=${from + (Math.floor((instance - first) / strides[at]) % (to - from + 1))}`;
  });
  return values.length > 0 ? `${event.name}(${values.join(', ')})` : event.name;
}

export function placeOf(span: Span, instance: I32): Place {
  return { name: (given) => `the event ${instanceName(span, given)}`, instance };
}

/** How far along each side of a box its `position`-th point lies, the last side running fastest. */
export function boxSteps(sides: readonly Side[], position: I32): I32[] {
  return stridesOf(sides).map((stride, at) => {
    const quotient = position.divU(stride);
    return at === 0 ? quotient : quotient.remU(sides[at].to - sides[at].from + 1);
  });
}

export function bindInstance(compiler: ExpressionCompiler, { event, first }: Span, instance: I32): void {
  const { f } = compiler;
  compiler.environment.ranges.bindIndices(event);
  const steps = boxSteps(event.indices, instance.sub(first));
  for (const [at, { slot, from, to }] of event.indices.entries()) {
    const step = steps[at];
    const fits = within({ low: from, high: to }, INT32);
    compiler.bind(slot, fits ? f.let(step.add(from)) : f.let(step.toF64().add(from)));
  }
}

/** A function for the instances from `first` on. */
interface Handler<R extends typeof F64 | undefined> {
  first: number;
  call: Callable<{ instance: typeof I32 }, R>;
}

/** The time to optimise a function grows much faster than its length. */
const MOST_BRANCHES = 32;

/** One function for all instances, which finds the handler of each by binary search. */
export function dispatcher<R extends typeof F64 | undefined>(
  builder: ModuleBuilder,
  name: string,
  result: R,
  handlers: readonly Handler<R>[],
): Handler<R>['call'] {
  if (handlers.length === 1) return handlers[0].call;
  const size = Math.ceil(handlers.length / MOST_BRANCHES);
  const branches: Handler<R>[] = [];
  for (let at = 0; at < handlers.length; at += size) {
    const call = dispatcher(builder, `${name}_${at}`, result, handlers.slice(at, at + size));
    branches.push({ first: handlers[at].first, call });
  }
  return builder.define(name, { instance: I32 }, result, (f, { instance }) => {
    const search = (some: Handler<R>[]): void => {
      const half = some.length >> 1;
      if (half > 0)
        return f.if(
          instance.lt(some[half].first),
          () => search(some.slice(0, half)),
          () => search(some.slice(half)),
        );
      const value: Value | Code = some.at(0)?.call({ instance }) ?? [];
      if (value instanceof Value) f.return(value);
      else f.emit(value);
    };
    search(branches);
  });
}
