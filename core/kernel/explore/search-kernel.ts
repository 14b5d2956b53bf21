/** The compiled part of a breadth-first search: it lists the successors of states, row by row. */
import { blockDraws } from '../../model/walk';
import { ChangeLog } from '../change-log';
import { ListedDraws } from '../draws';
import { energyOf } from '../energy';
import type { Environment } from '../environment';
import { sizeOf } from '../expressions';
import { spansOf } from '../instances';
import type { Machine } from '../machine';
import {
  activityCost,
  CONSTRAINT,
  defineActivity,
  defineBody,
  defineWeights,
  energyValue,
  requireFiniteRate,
  requireStart,
  rewardPlace,
  rewardValue,
  runInitial,
  TARGET,
} from '../parts';
import type { Body } from '../wasm/body';
import type { Code } from '../wasm/code';
import { allocate } from '../wasm/heap';
import { element, F64, I32 } from '../wasm/values';
import { type Entries, packEntries } from './entries';
import type { StateStore } from './state-store';

/** `expand` returns once the buffer holds this many entries. */
const BUFFER_ENTRIES = 2 ** 15;
/** What a look in the hash table costs, in operations, and what each word of the state adds. */
const LOOKUP_COST = 20;
const WORD_COST = 20;

export interface SearchExports {
  /** Under the selection `weight`, call this first. */
  weigh(): void;
  /** Lists the law of the initial statements as a row. */
  listInitial(): void;
  /** Adds the machine's state to the row of the initial law. */
  addInitial(probability: number): void;
  /** Lists the rows of states from `from` on, up to `end`; returns the first that it did not. */
  expand(from: number, end: number): number;
}

export class SearchKernel {
  /** The buffer of entries; a row has each target once, in no order. */
  private readonly targets: Uint32Array;
  private readonly values: Float64Array;
  /** For each state, the entries listed up to the end of its row. */
  readonly rowEnds: Uint32Array;
  /** For each state, its rewards and then, with a target, its energy. */
  readonly facts: Float64Array;
  readonly factCount: number;
  /** The entries listed in all, before the current row, and before the buffer. */
  private readonly marks: Uint32Array;
  /** The weight with which the current state stays. */
  private readonly stay: number;
  private readonly log: ChangeLog;
  private readonly draws: ListedDraws;

  /** With `lenient`, an outcome that leaves a variable's or an index's range is rejected, not a fault. */
  constructor(
    private readonly machine: Machine,
    private readonly store: StateStore,
    private readonly lenient: boolean,
  ) {
    const { heap, system } = machine;
    this.factCount = system.rewards.length + (system.target ? 1 : 0);
    this.targets = allocate(heap, Uint32Array, BUFFER_ENTRIES + store.capacity);
    this.values = machine.doubles(BUFFER_ENTRIES + store.capacity);
    this.rowEnds = allocate(heap, Uint32Array, store.capacity);
    this.facts = machine.doubles(store.capacity * this.factCount);
    this.marks = allocate(heap, Uint32Array, 3);
    this.stay = machine.doubles(1).byteOffset;
    this.log = new ChangeLog(machine);
    this.draws = new ListedDraws(machine);
    this.defineInitial();
    this.defineExpand();
  }

  /** Takes the buffer's entries. */
  drain(): Entries {
    const count = this.marks[0] - this.marks[2];
    this.marks.fill(this.marks[0]);
    return packEntries(this.targets.subarray(0, count), this.values.subarray(0, count));
  }

  private mark(name: 'listed' | 'row' | 'buffer'): number {
    return this.marks.byteOffset + { listed: 0, row: 4, buffer: 8 }[name];
  }

  /** The spare word of a target's record tells whether, and where, the current row has it already. */
  private addEntry(f: Body, state: I32, value: F64): void {
    const latest = f.let(this.store.record(state).add(4 * this.store.packing.wordsPerState));
    const buffer = I32.load(this.mark('buffer'));
    f.if(
      I32.load(latest).gtU(I32.load(this.mark('row'))),
      () => {
        const address = f.let(element(this.values, I32.load(latest).sub(1).sub(buffer)));
        f.store(address, F64.load(address).add(value));
      },
      () => {
        const entry = f.let(I32.load(this.mark('listed')));
        f.store(element(this.targets, entry.sub(buffer)), state);
        f.store(element(this.values, entry.sub(buffer)), value);
        f.store(latest, entry.add(1));
        f.store(this.mark('listed'), entry.add(1));
      },
    );
  }

  private addStay(f: Body, weight: F64): void {
    f.store(this.stay, F64.load(this.stay).add(weight));
  }

  private defineInitial(): void {
    const { machine, store } = this;
    const { initial, constraint, target, cellCount } = machine.system;
    const addInitial = machine.builder.define('addInitial', { probability: F64 }, undefined, (f, args) => {
      machine.charge(f, 10 * cellCount + LOOKUP_COST);
      if (constraint) {
        const holds = machine.compiler(f, CONSTRAINT).truth(constraint);
        requireStart(machine, f, CONSTRAINT, holds, constraint.range);
      }
      if (target) {
        const energy = energyValue(machine.compiler(f, TARGET), energyOf(target, machine.system));
        requireStart(machine, f, TARGET, energy.lt(Infinity), target.value.range);
      }
      f.for(0, cellCount, (cell) => store.setCell(f, cell, I32.load(machine.cellAddress(cell))));
      this.addEntry(f, f.let(store.intern), args.probability);
    });
    if (initial.by !== 'statements') return;
    machine.builder.define('listInitial', {}, undefined, (f) => {
      this.draws.forEach(
        f,
        () => runInitial(machine, f, initial.body, this.log, this.draws),
        (probability) => f.emit(addInitial({ probability })),
      );
    });
  }

  /** Enters the outcome in the log into the row of the state whose record is at `source`. */
  private defineMove(): (args: { source: I32; weight: F64 }) => Code {
    const { machine, store, log } = this;
    const { constraint } = machine.system;
    return machine.builder.define(
      'move',
      { source: I32, weight: F64 },
      undefined,
      (f, { source, weight }) => {
        const stayIf = (condition: I32): void => f.if(condition, () => (this.addStay(f, weight), f.return()));
        log.settle(f);
        stayIf(log.count.isZero().or(weight.eq(0)));
        machine.charge(
          f,
          LOOKUP_COST + WORD_COST * store.packing.wordsPerState + (constraint ? sizeOf(constraint) : 0),
        );
        if (constraint) {
          log.swap(f);
          const holds = f.let(machine.compiler(f, CONSTRAINT).truth(constraint));
          log.swap(f);
          stayIf(holds.isZero());
        }
        store.copyWords(f, I32.of(store.key.byteOffset), source);
        log.forEach(f, (cell, value) => store.setCell(f, cell, value));
        this.addEntry(f, f.let(store.intern), weight);
      },
    );
  }

  /** Lists the moves of every instance; gives what a DTMC's row must be divided by. */
  private defineMoves(): (args: { source: I32 }) => F64 {
    const { machine, log, draws } = this;
    const { selection } = machine.system;
    const { spans, total: instances } = spansOf(machine.system, machine.work.limits);
    const weights = machine.doubles(selection === 'weight' ? instances : 0);
    if (selection === 'weight') defineWeights(machine, spans, weights.byteOffset);
    const move = this.defineMove();
    const extras = (f: Body): Partial<Environment> =>
      this.lenient ? { fault: () => (log.clear(f), f.return()) } : {};

    return machine.builder.define('moves', { source: I32 }, F64, (f, { source }) => {
      machine.charge(
        f,
        spans.reduce((cost, span) => cost + span.count * activityCost(span), 0),
      );
      const total = f.declare(F64);
      for (const span of spans) {
        const activity = defineActivity(machine, span);
        const body = defineBody(machine, 'body', span, { log, draws, extras });
        const signature = { source: I32, instance: I32, weight: F64 };
        const fire = machine.builder.define(`fire${span.position}`, signature, undefined, (g, args) => {
          const run = (): void => g.emit(body(args));
          const use = (weight: F64): void => g.emit(move({ source: args.source, weight }));
          if (blockDraws(span.event.body)) return draws.forEach(g, run, (p) => use(p.mul(args.weight)));
          run();
          use(args.weight);
        });
        const visit = (instance: I32): void => {
          const weight = f.let(
            selection === 'weight' ? F64.load(element(weights, instance)) : activity({ instance }),
          );
          f.if(weight.gt(0), () => {
            f.set(total, total.add(weight));
            const emitFire = (): void => f.emit(fire({ source, instance, weight }));
            if (selection === 'weight')
              f.if(activity({ instance }).gt(0), emitFire, () => this.addStay(f, weight));
            else emitFire();
          });
        };
        if (span.count === 1) visit(I32.of(span.first));
        else f.for(span.first, span.first + span.count, visit);
      }
      f.return(total);
    });
  }

  private defineExpand(): void {
    const { machine, store } = this;
    const { rewards, target, kind, cellCount } = machine.system;
    const moves = this.defineMoves();
    const row = machine.builder.define('row', { state: I32 }, undefined, (f, { state }) => {
      machine.nextTurn(f);
      machine.charge(
        f,
        rewards.reduce((cost, { value }) => cost + sizeOf(value), 5 * cellCount),
      );
      const source = f.let(store.record(state));
      store.unpack(f, source);
      const facts = f.let(element(this.facts, state.mul(this.factCount)));
      if (target) {
        const energy = energyValue(machine.compiler(f, TARGET), energyOf(target, machine.system));
        f.store(facts, energy, 8 * rewards.length);
        f.if(energy.eq(Infinity), () => f.return());
      }
      for (const [at, { name, value }] of rewards.entries())
        f.store(facts, rewardValue(machine.compiler(f, rewardPlace(name)), value), 8 * at);

      f.store(this.stay, F64.of(0));
      const total = f.let(moves({ source }));
      if (kind === 'ctmc') return requireFiniteRate(machine, f, total);
      f.if(total.eq(0), () => (f.set(total, 1), this.addStay(f, total)));
      f.if(F64.load(this.stay).gt(0), () => this.addEntry(f, state, F64.load(this.stay)));
      const buffer = f.let(I32.load(this.mark('buffer')));
      f.for(I32.load(this.mark('row')).sub(buffer), I32.load(this.mark('listed')).sub(buffer), (entry) => {
        f.store(
          element(this.values, entry),
          F64.load(element(this.values, entry)).div(total).max(Number.MIN_VALUE),
        );
      });
    });
    machine.builder.define('expand', { state: I32, end: I32 }, I32, (f, { state, end }) => {
      const listed = I32.load(this.mark('listed'));
      const hasRoom = listed.sub(I32.load(this.mark('buffer'))).lt(BUFFER_ENTRIES);
      f.while(state.lt(end).and(state.lt(store.countValue)).and(hasRoom), () => {
        f.emit(row({ state }));
        f.store(element(this.rowEnds, state), listed);
        f.store(this.mark('row'), listed);
        f.set(state, state.add(1));
      });
      f.return(state);
    });
  }
}
