/** Lists every outcome of every instance in one state. An event writes straight into the packed successor. */
import { blockDraws } from '../../model/walk';
import type { ChangeLog } from '../change-log';
import type { ListedDraws } from '../draws';
import { sizeOf } from '../expressions';
import { bindInstance, placeOf, type Span, spansOf } from '../instances';
import type { Machine } from '../machine';
import { activityCost, activityOf, CONSTRAINT, defineWeights } from '../parts';
import { assignedCell, blockSize, compileBlock, fixedCell } from '../statements';
import type { Body } from '../wasm/body';
import type { Code } from '../wasm/code';
import { element, F64, I32 } from '../wasm/values';
import type { DrawnSums } from './drawn-sums';
import type { RowBuffer } from './row-buffer';
import type { StateStore } from './state-store';

/** The guards of this many events share a function, which spares calls and keeps each function small. */
const EVENTS_PER_FUNCTION = 16;

export interface SearchParts {
  machine: Machine;
  store: StateStore;
  buffer: RowBuffer;
  log: ChangeLog;
  draws: ListedDraws;
  sums: DrawnSums;
  /** An outcome that would be a fault leaves the state as it is. */
  lenient: boolean;
}

export class Successors {
  /** The address of the weight with which the current state stays. */
  private readonly stay: number;
  /** Under the selection `weight`, that of each instance. */
  private readonly weights?: Float64Array;
  private readonly enter: (args: { source: I32; weight: F64 }) => Code;
  /** Each adds the weights of some events to a total, and enters their moves. */
  private readonly groups: ((args: { source: I32; total: F64 }) => F64)[] = [];
  private readonly cost: number;

  constructor(private readonly parts: SearchParts) {
    const { machine } = parts;
    const { spans, total: instances } = spansOf(machine.system, machine.work.limits);
    this.cost = spans.reduce((cost, span) => cost + span.count * activityCost(span), 0);
    this.stay = machine.doubles(1).byteOffset;
    if (machine.system.selection === 'weight') {
      this.weights = machine.doubles(instances);
      defineWeights(machine, spans, this.weights.byteOffset);
    }
    this.enter = this.defineEnter();
    for (let first = 0; first < spans.length; first += EVENTS_PER_FUNCTION) {
      const group = spans.slice(first, first + EVENTS_PER_FUNCTION);
      this.groups.push(
        machine.builder.define(`events${first}`, { source: I32, total: F64 }, F64, (f, { source, total }) => {
          for (const span of group) this.visit(f, span, source, (weight) => f.set(total, total.add(weight)));
          f.return(total);
        }),
      );
    }
  }

  /**
   * Emits the moves out of the machine's state, whose record is at `source`, into the current row. Gives
   * the weight of all instances, and the part of it that leaves the state as it is.
   */
  list(f: Body, source: I32): { total: F64; stay: F64 } {
    this.parts.machine.charge(f, this.cost);
    f.store(this.stay, F64.of(0));
    const total = f.let(F64.of(0));
    for (const group of this.groups) f.set(total, group({ source, total }));
    return { total, stay: f.let(F64.load(this.stay)) };
  }

  private addStay(f: Body, weight: F64): void {
    f.store(this.stay, F64.load(this.stay).add(weight));
  }

  private visit(f: Body, span: Span, source: I32, count: (weight: F64) => void): void {
    const { weights } = this;
    const fire = this.defineFire(span);
    const visitInstance = (instance: I32): void => {
      const activity = (): F64 => activityOf(this.parts.machine, f, span, instance);
      const weight = f.let(weights ? F64.load(element(weights, instance)) : activity());
      f.if(weight.gt(0), () => {
        count(weight);
        const emitFire = (): void => f.emit(fire({ source, instance, weight }));
        if (weights) f.if(activity().gt(0), emitFire, () => this.addStay(f, weight));
        else emitFire();
      });
    };
    if (span.count === 1) visitInstance(I32.of(span.first));
    else f.for(span.first, span.first + span.count, visitInstance);
  }

  private defineFire(span: Span): (args: { source: I32; instance: I32; weight: F64 }) => Code {
    const { machine, draws } = this.parts;
    const signature = { source: I32, instance: I32, weight: F64 };
    return machine.builder.define(`fire${span.position}`, signature, undefined, (f, args) => {
      const { source, instance, weight } = args;
      const run = (): void => this.runBody(f, span, source, instance);
      const use = (share: F64): void => f.emit(this.enter({ source, weight: share }));
      if (blockDraws(span.event.body)) return draws.forEach(f, run, (chance) => use(chance.mul(weight)));
      run();
      use(weight);
    });
  }

  /** Leaves the successor in the store's key and, for a constraint to judge, its writes in the log. */
  private runBody(f: Body, span: Span, source: I32, instance: I32): void {
    const { machine, store, log, sums, lenient } = this.parts;
    const { constraint, variables } = machine.system;
    machine.charge(f, blockSize(span.event.body) + 20);
    store.setKey(f, source);
    if (constraint) log.clear(f);
    f.block((abandon) => {
      const compiler = sums.compiler(f, placeOf(span, instance), {
        ...(lenient && { fault: () => (store.setKey(f, source), f.branch(abandon)) }),
      });
      bindInstance(compiler, span, instance);
      compileBlock(compiler, span.event.body, (node) => {
        const { cell, value } = assignedCell(compiler, node);
        store.setCell(f, fixedCell(variables, node) ?? cell, value);
        if (constraint) log.write(f, cell, value);
      });
    });
  }

  /** Enters the move to the store's key into the current row. */
  private defineEnter(): (args: { source: I32; weight: F64 }) => Code {
    const { machine, store, buffer, log } = this.parts;
    const { constraint } = machine.system;
    return machine.builder.define(
      'enter',
      { source: I32, weight: F64 },
      undefined,
      (f, { source, weight }) => {
        const stayIf = (condition: I32): void => f.if(condition, () => (this.addStay(f, weight), f.return()));
        stayIf(store.isKey(f, source).or(weight.eq(0)));
        machine.charge(f, store.lookUpCost + (constraint ? sizeOf(constraint) : 0));
        if (constraint) {
          log.swap(f);
          const holds = f.let(machine.compiler(f, CONSTRAINT).truth(constraint));
          log.swap(f);
          stayIf(holds.isZero());
        }
        buffer.add(f, f.let(store.intern), weight);
      },
    );
  }
}
