/** The compiled part of a breadth-first search: it lists the initial law, and then the rows of states. */
import type { Expression } from '../../model/program';
import { ChangeLog } from '../change-log';
import { ListedDraws } from '../draws';
import { energyOf } from '../energy';
import { sizeOf } from '../expressions';
import type { Machine } from '../machine';
import {
  CONSTRAINT,
  energyValue,
  INITIAL,
  requireFiniteRate,
  requireStart,
  rewardPlace,
  rewardValue,
  runInitial,
  TARGET,
} from '../parts';
import type { Code } from '../wasm/code';
import { element, F64, I32 } from '../wasm/values';
import { DrawnSums } from './drawn-sums';
import { RowBuffer } from './row-buffer';
import type { StateStore } from './state-store';
import { type SearchParts, Successors } from './successors';

export interface SearchExports {
  /** Under the selection `weight`, call this first. */
  weigh(): void;
  /** Lists the law of the initial statements into the buffer. */
  listInitial(): void;
  /** Adds the machine's state to the initial law. */
  addInitial(probability: number): void;
  /** Lists the rows of states from `from` on, up to `end`; returns the first that it did not. */
  expand(from: number, end: number): number;
}

export class SearchKernel {
  readonly buffer: RowBuffer;
  /** For each state, its rewards and then, with a target, its energy. */
  readonly facts: Float64Array;
  readonly factCount: number;
  private readonly parts: SearchParts;
  private readonly energy?: Expression;

  constructor(machine: Machine, store: StateStore, lenient: boolean) {
    const { system } = machine;
    this.energy = system.target && energyOf(system.target, system);
    this.factCount = system.rewards.length + (system.target ? 1 : 0);
    this.facts = machine.doubles(store.capacity * this.factCount);
    const buffer = (this.buffer = new RowBuffer(machine, store));
    const draws = new ListedDraws(machine);
    this.parts = {
      machine,
      store,
      buffer,
      log: new ChangeLog(machine),
      draws,
      sums: new DrawnSums(machine, draws),
      lenient,
    };
    this.defineInitial();
    const row = this.defineRow();
    machine.builder.define('expand', { state: I32, end: I32 }, I32, (f, { state, end }) => {
      f.while(state.lt(end).and(state.lt(store.countValue)).and(buffer.hasRoom), () => {
        f.emit(row({ state }));
        buffer.endRow(f);
        f.set(state, state.add(1));
      });
      f.return(state);
    });
  }

  private defineInitial(): void {
    const { machine, store, buffer, log, draws, sums } = this.parts;
    const { initial, constraint, cellCount } = machine.system;
    const addInitial = machine.builder.define('addInitial', { probability: F64 }, undefined, (f, args) => {
      machine.charge(f, 10 * cellCount + store.lookUpCost);
      if (constraint) {
        const holds = machine.compiler(f, CONSTRAINT).truth(constraint);
        requireStart(machine, f, CONSTRAINT, holds, constraint.range);
      }
      if (this.energy) {
        const energy = energyValue(machine.compiler(f, TARGET), this.energy);
        requireStart(machine, f, TARGET, energy.lt(Infinity), this.energy.range);
      }
      f.for(0, cellCount, (cell) => store.setCell(f, cell, I32.load(machine.cellAddress(cell))));
      buffer.add(f, f.let(store.intern), args.probability);
    });
    if (initial.by !== 'statements') return;
    machine.builder.define('listInitial', {}, undefined, (f) => {
      draws.forEach(
        f,
        () => runInitial(machine, sums.compiler(f, INITIAL), initial.body, log),
        (probability) => f.emit(addInitial({ probability })),
      );
    });
  }

  private defineRow(): (args: { state: I32 }) => Code {
    const { machine, store, buffer } = this.parts;
    const { rewards, kind, cellCount } = machine.system;
    const successors = new Successors(this.parts);
    const functions = [...rewards.map(({ value }) => value), ...(this.energy ? [this.energy] : [])];
    const cost = functions.reduce((sum, node) => sum + sizeOf(node), 5 * cellCount);
    return machine.builder.define('row', { state: I32 }, undefined, (f, { state }) => {
      machine.nextTurn(f);
      machine.charge(f, cost);
      const source = f.let(store.record(state));
      store.unpack(f, source);
      const facts = f.let(element(this.facts, state.mul(this.factCount)));
      if (this.energy) {
        const energy = energyValue(machine.compiler(f, TARGET), this.energy);
        f.store(facts, energy, 8 * rewards.length);
        f.if(energy.eq(Infinity), () => f.return());
      }
      for (const [at, { name, value }] of rewards.entries())
        f.store(facts, rewardValue(machine.compiler(f, rewardPlace(name)), value), 8 * at);

      const { total, stay } = successors.list(f, source);
      if (kind === 'ctmc') return requireFiniteRate(machine, f, total);
      f.if(total.eq(0), () => (buffer.add(f, state, F64.of(1)), f.return()));
      f.if(stay.gt(0), () => buffer.add(f, state, stay));
      buffer.divideRow(f, total);
    });
  }
}
