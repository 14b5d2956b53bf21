/** The selector for shares that depend on the state: rates, or under `enabled` 1 for each instance that is. */
import type { ChangeLog } from '../change-log';
import type { Span } from '../instances';
import type { Machine } from '../machine';
import { activityCost, activityOf, defineActivities, requireFiniteRate } from '../parts';
import type { Body } from '../wasm/body';
import type { Code } from '../wasm/code';
import { conditional, element, F64, I32 } from '../wasm/values';
import { type Factors, factorsOf } from './common-factor';
import { defineFamily, type Family } from './family';
import type { Selector } from './selector';
import { surveyInstances } from './survey';
import type { Tracker } from './tracker';
import { Tree } from './tree';

/** With so few instances, looking up the ones that a change concerns costs more than it saves. */
const FEW_INSTANCES = 4;
/** A common factor is worked out at every step, so only a few events with many instances get one. */
const FACTORED = { leastInstances: 12, mostEvents: 8 };

/** Instances numbered from `first`, with a term in a tree for each. */
interface Pool {
  first: number;
  tree: Tree;
  family: Family;
  /** A share is a term times `scale`, and `weight` is the sum of the shares. */
  scale: F64;
  weight: F64;
  /** Brings those two up to date. */
  rescale: Code;
}

export class Race implements Selector {
  readonly total: F64;
  readonly setUp = [];
  /** One for each event with a common factor, and a last that spans all instances and holds the others. */
  private readonly pools: Pool[] = [];

  constructor(
    private readonly machine: Machine,
    spans: Span[],
    private readonly tracker: Tracker,
    private readonly log: ChangeLog,
  ) {
    const { selection, variables } = machine.system;
    const others = spans.map((span): Span => {
      const { event, count } = span;
      const isWorth = count >= FACTORED.leastInstances && this.pools.length < FACTORED.mostEvents;
      const factors = selection === 'rate' && isWorth && factorsOf(event, variables);
      if (!factors) return span;
      this.pools.push(this.scaledPool(span, factors));
      const never = { op: 'constant', value: 0, type: 'bool', range: event.range } as const;
      return { ...span, event: { ...event, guard: never, intensity: never } };
    });
    const activity = defineActivities(machine, 'activity', others, tracker.extras);
    this.pools.push(this.pool('activity', others, 0, activity));
    this.total = weightOf(this.pools);
  }

  update(f: Body, how: 'update' | 'refresh'): void {
    for (const { family, rescale } of this.pools) f.emit([family[how], rescale]);
    requireFiniteRate(this.machine, f, this.total);
  }

  find(f: Body, offset: F64): I32 {
    if (this.pools.length === 1) return this.pools[0].tree.find(f, offset);
    const [left, instance] = [f.let(offset), f.declare(I32)];
    f.block((found) => {
      for (const [at, { first, tree, scale, weight }] of this.pools.entries()) {
        // Rounding must not carry the search past the last positive weight.
        f.if(left.lt(weight).or(weightOf(this.pools.slice(at + 1)).eq(0)), () => {
          f.set(instance, tree.find(f, left.div(scale)).add(first));
          f.branch(found);
        });
        f.set(left, left.sub(weight));
      }
    });
    return instance;
  }

  mayFire(): I32 {
    return I32.of(1);
  }

  share(instance: I32): F64 {
    return this.pools.reduce((sum, { first, tree, scale }) => {
      const term = instance.sub(first);
      return sum.add(
        conditional(term.ltU(tree.count).and(scale.gt(0)), F64.load(element(tree.terms, term)).mul(scale), 0),
      );
    }, F64.of(0));
  }

  /** `spans` are numbered from 0. */
  private pool(name: string, spans: Span[], first: number, activity: (args: { instance: I32 }) => F64): Pool {
    const { machine } = this;
    const hasRates = machine.system.selection === 'rate';
    const count = spans.reduce((sum, span) => sum + span.count, 0);
    const { nodes, inputs } = this.tracker.inputsOf(
      spans.flatMap(({ event }) => [event.guard, event.intensity]),
    );
    const survey = () =>
      surveyInstances(machine, spans, nodes, (footprint, { event: { guard, intensity } }) => {
        footprint.reads(guard);
        if (hasRates) footprint.under(guard, () => footprint.reads(intensity));
      });
    const tree = new Tree(machine, count, 'sum');
    const family = defineFamily(machine, this.log, {
      name,
      total: tree,
      term: (instance) => activity({ instance }),
      cost: spans.reduce((cost, span) => cost + (activityCost(span) * span.count) / count, 0),
      inputs,
      links: count > FEW_INSTANCES ? survey() : undefined,
    });
    return { first, tree, family, scale: F64.of(1), weight: tree.value, rescale: [] };
  }

  /**
   * A factor that faults is NaN. The event is then evaluated as written, which raises the fault if
   * some instance really comes to it; if none does, none can fire.
   */
  private scaledPool(span: Span, { common, own }: Factors): Pool {
    const { machine, tracker } = this;
    const { event, position, first, count } = span;
    const [ownSpan, commonSpan] = [own, common].map((part) => ({
      ...span,
      first: 0,
      event: { ...event, ...part },
    }));
    const [ownActivity, commonActivity] = [ownSpan, commonSpan].map((part, at) =>
      machine.builder.define(`factor${position}_${at}`, { instance: I32 }, F64, (f, { instance }) => {
        const extras = { ...tracker.extras, fault: () => f.return(F64.of(NaN)) };
        f.return(activityOf(machine, f, part, instance, extras));
      }),
    );
    const asWritten = defineActivities(machine, 'whole', [span], tracker.extras);
    const pool = this.pool(`own${position}`, [ownSpan], first, ownActivity);
    const [scale, weight] = [machine.doubles(1).byteOffset, machine.doubles(1).byteOffset];
    const rescale = machine.builder.define(`rescale${position}`, {}, undefined, (f) => {
      machine.charge(f, activityCost(commonSpan));
      const factor = f.let(commonActivity({ instance: 0 }));
      const product = f.let(factor.mul(pool.tree.value));
      f.if(product.ne(product), () => {
        machine.charge(f, count * activityCost(span));
        f.for(first, first + count, (instance) => f.let(asWritten({ instance })));
        f.set(factor, 0);
        f.set(product, 0);
      });
      f.store(scale, factor);
      f.store(weight, product);
    })({});
    return { ...pool, scale: F64.load(scale), weight: F64.load(weight), rescale };
  }
}

function weightOf(pools: Pool[]): F64 {
  return pools.slice(1).reduce((sum, { weight }) => sum.add(weight), pools.at(0)?.weight ?? F64.of(0));
}
