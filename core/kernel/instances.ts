/** The instances of all events are numbered from 0, in order. Code is made for each event, not each instance. */
import { limitReached, type Limits } from '../limits';
import type { Event, EventSystem } from '../model/event-system';
import { instanceCount } from '../model/walk';
import type { ExpressionCompiler } from './expressions';
import { INT32, within } from './interval';
import type { Place } from './machine';
import type { Body } from './wasm/body';
import type { I32 } from './wasm/values';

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

/** Emits a binary search for the span of an instance, with `handle`'s code at each leaf. */
export function dispatch<S extends Span>(
  f: Body,
  spans: readonly S[],
  instance: I32,
  handle: (span: S) => void,
): void {
  if (spans.length <= 1) return spans.forEach((span) => handle(span));
  const half = spans.length >> 1;
  f.if(
    instance.lt(spans[half].first),
    () => dispatch(f, spans.slice(0, half), instance, handle),
    () => dispatch(f, spans.slice(half), instance, handle),
  );
}
