/** One step of an event model, with everything that is kept up to date beside its state. */
import type { Expression } from '../../model/program';
import { expressionsOf } from '../../model/walk';
import { ChangeLog } from '../change-log';
import { type DrawSource, ListedDraws, RandomDraws } from '../draws';
import { energyOf } from '../energy';
import { sizeOf } from '../expressions';
import { dispatcher, type Span, spansOf } from '../instances';
import type { Machine } from '../machine';
import {
  CONSTRAINT,
  defineBody,
  energyValue,
  type InstanceFunction,
  requireStart,
  rewardPlace,
  rewardValue,
  TARGET,
} from '../parts';
import type { Body } from '../wasm/body';
import type { Code } from '../wasm/code';
import { element, F64, I32 } from '../wasm/values';
import { Proposal } from './proposal';
import { defineSelector, type Selector } from './selector';
import { Tracker } from './tracker';

export interface MoveExports {
  /** Recomputes all that depends on the cells. */
  reload(): void;
  /** Makes the move in `move`, whatever the constraint and the target say. */
  force(): void;
  /** The chance that the move in `move` is accepted. */
  acceptance(): number;
  /** Calls `found(instance, weight)` with each outcome that changes the state in `outcome`. */
  listMoves(): void;
}

export class Moves {
  readonly random: RandomDraws;
  /** The move under way. */
  readonly move: ChangeLog;
  /** The outcome being listed. */
  readonly outcome: ChangeLog;
  readonly spans: Span[];
  readonly selector: Selector;
  readonly rewards: Float64Array;
  readonly home: Int32Array;
  /** The number of cells that differ from `home`, or -1 while no home is set. */
  readonly distance: Int32Array;
  /** Fires the instance at `offset` within the selector's total. */
  readonly fire: (args: { offset: F64 }) => Code;
  readonly reload: Code;

  private readonly instances: number;
  private readonly energy?: Expression;
  /** The energy of the current state, then that of the state on trial. */
  private readonly energies: number;
  /** What a move's acceptance depends on, and what matters only once it is accepted. */
  private readonly onTrial: Tracker;
  private readonly onArrival: Tracker;
  private readonly forEvents: Tracker;
  private readonly listed: ListedDraws;

  constructor(private readonly machine: Machine) {
    const { system, builder } = machine;
    const { constraint, target } = system;
    this.random = new RandomDraws(machine);
    this.listed = new ListedDraws(machine);
    [this.move, this.outcome] = [new ChangeLog(machine), new ChangeLog(machine)];
    this.rewards = machine.doubles(system.rewards.length);
    [this.home, this.distance] = [machine.integers(system.cellCount), machine.integers(1).fill(-1)];
    this.energies = machine.doubles(2).byteOffset;
    this.energy = target && energyOf(target, system);

    const instances = spansOf(system, machine.work.limits);
    [this.spans, this.instances] = [instances.spans, instances.total];
    const ofEvents = this.spans.flatMap(({ event }) => [
      event.guard,
      event.intensity,
      ...expressionsOf(event.body),
    ]);
    const judges = [constraint ?? [], this.energy ?? []].flat();
    const rewards = system.rewards.map(({ value }) => value);
    this.onTrial = new Tracker(machine, this.move, 'trial', target ? [...judges, ...ofEvents] : judges);
    this.onArrival = new Tracker(machine, this.move, 'arrival', target ? rewards : [...rewards, ...ofEvents]);
    this.forEvents = target ? this.onTrial : this.onArrival;
    this.selector = defineSelector(machine, instances, this.forEvents, this.move);
    const { selector, move, outcome, listed: draws } = this;
    const { extras } = this.forEvents;

    const arrive = this.defineArrive();
    const { enter, leave } = this.defineTrial(
      target && new Proposal({ machine, instances, selector, move, outcome, draws, extras }),
    );
    const drawBody = this.defineBodies('draw', this.move, this.random);
    this.fire = builder.define('fire', { offset: F64 }, undefined, (f, { offset }) => {
      const instance = this.selector.find(f, offset);
      f.if(this.selector.mayFire(instance).isZero(), () => f.return());
      f.emit(drawBody({ instance }));
      this.move.settle(f);
      f.if(this.move.count.isZero(), () => f.return());
      const acceptance = f.let(enter);
      f.if(acceptance.ge(1), () => (f.emit(arrive), f.return()));
      f.if(
        this.random.uniform.lt(acceptance),
        () => f.emit(arrive),
        () => f.emit(leave),
      );
    });
    builder.define('force', {}, undefined, (f) => {
      this.move.swap(f);
      this.onTrial.update(f);
      if (this.energy) f.store(this.energies, energyValue(this.onTrial.compiler(f, TARGET), this.energy), 8);
      if (target) this.selector.update(f, 'update');
      f.emit(arrive);
    });
    builder.define('acceptance', {}, F64, (f) => {
      const acceptance = f.let(enter);
      f.emit(leave);
      f.return(acceptance);
    });
    this.reload = this.defineReload();
    this.defineList();
  }

  private defineBodies(name: string, log: ChangeLog, draws: DrawSource): InstanceFunction<Code> {
    const { machine } = this;
    const { extras } = this.forEvents;
    const bodies = this.spans.map((span) => {
      return { first: span.first, call: defineBody(machine, name, span, { log, draws, extras }) };
    });
    return dispatcher(machine.builder, name, undefined, bodies);
  }

  /** `enter` makes the move on trial and gives its chance of acceptance; `leave` takes it back. */
  private defineTrial(proposal?: Proposal): { enter: F64; leave: Code } {
    const { machine, move, onTrial, energy } = this;
    const { constraint } = machine.system;
    const sharesMoved = machine.integers(1).byteOffset;
    const enter = machine.builder.define('enter', {}, F64, (f) => {
      const forth = proposal?.probability(f);
      move.swap(f);
      onTrial.update(f);
      f.store(sharesMoved, I32.of(0));
      if (constraint)
        f.if(onTrial.compiler(f, CONSTRAINT).truth(constraint).isZero(), () => f.return(F64.of(0)));
      if (!energy || !proposal || !forth) return f.return(F64.of(1));
      const next = energyValue(onTrial.compiler(f, TARGET), energy);
      f.if(next.eq(Infinity), () => f.return(F64.of(0)));
      f.store(this.energies, next, 8);
      this.selector.update(f, 'update');
      f.store(sharesMoved, I32.of(1));
      const back = proposal.probability(f);
      f.if(back.value.eq(0), () => f.return(back.value));
      const gain = F64.load(this.energies).sub(next).add(forth.shift.sub(back.shift));
      f.return(back.value.div(forth.value).mul(machine.math.exp(gain)).min(1));
    })({});
    const leave = machine.builder.define('leave', {}, undefined, (f) => {
      move.swap(f);
      onTrial.update(f);
      f.if(I32.load(sharesMoved), () => this.selector.update(f, 'update'));
    })({});
    return { enter, leave };
  }

  /** Completes a move that has been entered. */
  private defineArrive(): Code {
    const { machine } = this;
    return machine.builder.define('arrive', {}, undefined, (f) => {
      f.store(this.energies, F64.load(this.energies, 8));
      this.onArrival.update(f);
      if (!this.energy) this.selector.update(f, 'update');
      this.readRewards(f);
      this.returnIfHomeless(f);
      this.move.forEach(f, (cell, before) => {
        const home = f.let(I32.load(element(this.home, cell)));
        const change = I32.load(machine.cellAddress(cell)).ne(home).sub(before.ne(home));
        f.store(this.distance.byteOffset, I32.load(this.distance.byteOffset).add(change));
      });
    })({});
  }

  private returnIfHomeless(f: Body): void {
    f.if(I32.load(this.distance.byteOffset).lt(0), () => f.return());
  }

  private readRewards(f: Body): void {
    const { rewards } = this.machine.system;
    this.machine.charge(
      f,
      rewards.reduce((cost, { value }) => cost + sizeOf(value), 20),
    );
    for (const [at, { name, value }] of rewards.entries())
      f.store(
        this.rewards.byteOffset + 8 * at,
        rewardValue(this.onArrival.compiler(f, rewardPlace(name)), value),
      );
  }

  private defineReload(): Code {
    const { machine, onTrial, energy } = this;
    const { constraint, cellCount } = machine.system;
    return machine.builder.define('reload', {}, undefined, (f) => {
      machine.nextTurn(f);
      onTrial.refresh(f);
      if (constraint)
        requireStart(
          machine,
          f,
          CONSTRAINT,
          onTrial.compiler(f, CONSTRAINT).truth(constraint),
          constraint.range,
        );
      if (energy) {
        f.store(this.energies, energyValue(onTrial.compiler(f, TARGET), energy));
        requireStart(machine, f, TARGET, F64.load(this.energies).lt(Infinity), energy.range);
      }
      this.onArrival.refresh(f);
      this.selector.update(f, 'refresh');
      this.readRewards(f);
      this.returnIfHomeless(f);
      const distance = f.declare(I32);
      f.for(0, cellCount, (cell) => {
        f.set(
          distance,
          distance.add(I32.load(machine.cellAddress(cell)).ne(I32.load(element(this.home, cell)))),
        );
      });
      f.store(this.distance.byteOffset, distance);
    })({});
  }

  private defineList(): void {
    const { machine, selector, outcome, listed } = this;
    const found = machine.builder.import('found', { instance: I32, rate: F64 }, undefined);
    const body = this.defineBodies('list', outcome, listed);
    machine.builder.define('listMoves', {}, undefined, (f) => {
      machine.nextTurn(f);
      f.for(0, this.instances, (instance) => {
        const share = f.let(selector.share(instance));
        const rate = machine.system.kind === 'ctmc' ? share : share.div(selector.total);
        const run = (): void => (f.emit(body({ instance })), outcome.settle(f));
        const use = (chance: F64): void =>
          f.if(outcome.count, () => f.emit(found({ instance, rate: rate.mul(chance) })));
        f.if(share.gt(0), () => listed.forEach(f, run, use));
      });
    });
  }
}
