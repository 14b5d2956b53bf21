import type { ChangeLog } from '../change-log';
import { dispatcher, type Span } from '../instances';
import type { Machine } from '../machine';
import { activityCost, activityOf, defineWeights } from '../parts';
import type { Body } from '../wasm/body';
import { conditional, element, F64, I32 } from '../wasm/values';
import { defineFamily, type Family } from './family';
import { surveyInstances } from './survey';
import type { Tracker } from './tracker';
import { Tree } from './tree';

/** Finds the next instance: each has a share of a total. */
export interface Selector {
  total: F64;
  /** The instance whose share covers `offset`, which lies below a positive total. */
  find(f: Body, offset: F64): I32;
  /** Whether an instance that `find` gave can fire. */
  mayFire(instance: I32): I32;
  /** An instance's share, or 0 if it cannot fire. */
  share(instance: I32): F64;
  /** Present where the shares depend on the state. */
  family?: Family;
  /** The exported functions to call once, before any other. */
  setUp: string[];
}

/** With so few instances, looking up the ones that a change concerns costs more than it saves. */
const FEW_INSTANCES = 4;

export function defineSelector(
  machine: Machine,
  { spans, total: count }: { spans: Span[]; total: number },
  tracker: Tracker,
  log: ChangeLog,
): Selector {
  const { builder, system } = machine;
  const activities = spans.map((span) => ({
    first: span.first,
    call: builder.define(`activity${span.position}`, { instance: I32 }, F64, (f, { instance }) =>
      f.return(activityOf(machine, f, span, instance, tracker.extras)),
    ),
  }));
  const activity = dispatcher(builder, 'activity', F64, activities);

  if (system.selection === 'weight') {
    const mayFire = (instance: I32): I32 => activity({ instance }).gt(0);
    const weights = new Set(
      spans.map(({ event: { intensity } }) => intensity.op === 'constant' && intensity.value),
    );
    const [common] = weights;
    if (weights.size === 1 && common && common > 0 && common < Infinity) {
      const find = (f: Body, offset: F64): I32 => f.let(offset.toI32());
      return { total: F64.of(count), find, mayFire, share: (instance) => activity({ instance }), setUp: [] };
    }
    const tree = new Tree(machine, count, 'sum');
    defineWeights(machine, spans, tree.terms.byteOffset);
    builder.define('addWeights', {}, undefined, (f) => tree.rebuild(f));
    const share = (instance: I32): F64 => {
      const weight = F64.load(element(tree.terms, instance));
      return conditional(weight.gt(0), weight.mul(activity({ instance })), 0);
    };
    return {
      total: tree.value,
      find: (f, at) => tree.find(f, at),
      mayFire,
      share,
      setUp: ['weigh', 'addWeights'],
    };
  }

  const parts = ({ event }: Span) =>
    system.selection === 'rate' ? [event.guard, event.intensity] : [event.guard];
  const { nodes, inputs } = tracker.inputsOf(spans.flatMap(parts));
  const tree = new Tree(machine, count, 'sum');
  const family = defineFamily(machine, log, {
    name: 'activity',
    total: tree,
    term: (instance) => activity({ instance }),
    cost: spans.reduce((cost, span) => cost + (activityCost(span) * span.count) / count, 0),
    inputs,
    links:
      count > FEW_INSTANCES
        ? surveyInstances(machine, spans, nodes, (footprint, { event: { guard, intensity } }) => {
            footprint.reads(guard);
            if (system.selection === 'rate') footprint.under(guard, () => footprint.reads(intensity));
          })
        : undefined,
  });
  return {
    total: tree.value,
    find: (f, offset) => tree.find(f, offset),
    mayFire: () => I32.of(1),
    share: (instance) => F64.load(element(tree.terms, instance)),
    family,
    setUp: [],
  };
}
