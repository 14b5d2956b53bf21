import type { ChangeLog } from '../change-log';
import type { Span } from '../instances';
import type { Machine } from '../machine';
import { defineActivities, defineWeights } from '../parts';
import type { Body } from '../wasm/body';
import type { I32 } from '../wasm/values';
import { conditional, element, F64 } from '../wasm/values';
import { Race } from './race';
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
  /** Emits the computation of the shares that the changes in the log concern, or of them all. */
  update(f: Body, how: 'update' | 'refresh'): void;
  /** The exported functions to call once, before any other. */
  setUp: string[];
}

export function defineSelector(
  machine: Machine,
  { spans, total: count }: { spans: Span[]; total: number },
  tracker: Tracker,
  log: ChangeLog,
): Selector {
  if (machine.system.selection !== 'weight') return new Race(machine, spans, tracker, log);
  const activity = defineActivities(machine, 'activity', spans, tracker.extras);
  const fixed = { mayFire: (instance: I32): I32 => activity({ instance }).gt(0), update: () => undefined };
  const weights = new Set(
    spans.map(({ event: { intensity } }) => intensity.op === 'constant' && intensity.value),
  );
  const [common] = weights;
  if (weights.size === 1 && common && common > 0 && common < Infinity) {
    const find = (f: Body, offset: F64): I32 => f.let(offset.toI32());
    return { ...fixed, total: F64.of(count), find, share: (instance) => activity({ instance }), setUp: [] };
  }
  const tree = new Tree(machine, count, 'sum');
  defineWeights(machine, spans, tree.terms.byteOffset);
  machine.builder.define('addWeights', {}, undefined, (f) => tree.rebuild(f));
  const share = (instance: I32): F64 => {
    const weight = F64.load(element(tree.terms, instance));
    return conditional(weight.gt(0), weight.mul(activity({ instance })), 0);
  };
  return {
    ...fixed,
    total: tree.value,
    find: (f, at) => tree.find(f, at),
    share,
    setUp: ['weigh', 'addWeights'],
  };
}
