import { Refusal } from '../diagnostics';
import { limitReached } from '../limits';
import type { EventSystem } from '../model/event-system';
import type { Variable } from '../model/program';
import { shortStateName } from '../model/state-names';
import type { Work } from '../work';
import type { Environment, Fault } from './environment';
import { ExpressionCompiler } from './expressions';
import { defineGraphTest } from './graph';
import { importMath, MATH_IMPORTS } from './math';
import { Ranges } from './ranges';
import type { Body } from './wasm/body';
import { allocate, createHeap } from './wasm/heap';
import { instantiate, ModuleBuilder } from './wasm/module';
import { element, F64, I32 } from './wasm/values';

/** What a piece of compiled code belongs to, for the sake of its faults. */
export interface Place {
  /** Such as "the event pass(i=2)". */
  name(instance: number): string;
  instance?: I32;
  /** Set where the code runs outside any state. */
  stateless?: true;
}

/** Operations between two calls of the host: a few milliseconds. */
const TANK = 4e6;
const UNREACHABLE = 0x00;

/**
 * One WebAssembly module under construction, with a heap of its own that holds a state of the model.
 * Compiled code counts its operations, so that it can be interrupted and given a budget.
 */
export class Machine {
  readonly heap = createHeap();
  readonly builder = new ModuleBuilder();
  readonly ranges: Ranges;
  readonly cells: Int32Array;
  /** How many faults the code compiled so far may raise. */
  readonly sites: { fault: Fault; place: Place }[] = [];
  /** Called every few milliseconds of a long computation; it may throw. */
  onPause: () => void;

  readonly math = importMath(this.builder);
  private readonly raise = this.builder.import(
    'raise',
    { site: I32, instance: I32, value: F64, cell: I32 },
    undefined,
  );
  private readonly pause = this.builder.import('pause', {}, undefined);
  private readonly fuel = this.doubles(1).fill(TANK);
  /** Counts states or steps, to tell when a single one takes too long. */
  private readonly turn = this.integers(1);
  private burnt = 0;
  private turnStart = { turn: -1, burnt: 0 };
  private readonly tables = new Map<Float64Array, number>();
  private readonly graphTests = new Map<string, I32>();

  constructor(
    readonly system: EventSystem,
    readonly work: Work,
    /** A clause that names a way round, should one state take too long. */
    private readonly advice = '',
  ) {
    this.ranges = new Ranges(system.variables);
    this.cells = this.integers(system.cellCount);
    this.onPause = () => work.checkpoint('Evaluating the model');
  }

  integers(length: number): Int32Array {
    return allocate(this.heap, Int32Array, length);
  }

  doubles(length: number): Float64Array {
    return allocate(this.heap, Float64Array, length);
  }

  /** The operations counted so far. */
  get spent(): number {
    return this.burnt + TANK - this.fuel[0];
  }

  charge(f: Body, operations: F64 | number): void {
    const left = f.let(F64.load(this.fuel.byteOffset).sub(operations));
    f.store(this.fuel.byteOffset, left);
    // A loop from inf to inf costs NaN, and must pause too.
    f.if(left.ge(0).isZero(), () => f.emit(this.pause({})));
  }

  /** Marks the start of the work on one state or step: in compiled code, or at once without `f`. */
  nextTurn(f?: Body): void {
    if (f) f.store(this.turn.byteOffset, I32.load(this.turn.byteOffset).add(1));
    else this.turn[0]++;
  }

  compiler(f: Body, place: Place, extras: Partial<Environment> = {}): ExpressionCompiler {
    return new ExpressionCompiler(f, {
      variables: this.system.variables,
      ranges: this.ranges,
      math: this.math,
      cell: (position) => I32.load(position.shl(2), this.cells.byteOffset),
      table: (values) => this.table(values),
      fault: (fault, value, cell) => {
        const site = this.sites.push({ fault, place }) - 1;
        f.emit([this.raise({ site, instance: place.instance ?? 0, value, cell: cell ?? 0 }), UNREACHABLE]);
      },
      graph: (property, variable) => this.graphTest(property, variable),
      charge: (turns, cost) => this.charge(f, turns.mul(cost)),
      ...extras,
    });
  }

  cellAddress(cell: I32): I32 {
    return element(this.cells, cell);
  }

  start<Exports>(imports: WebAssembly.ModuleImports = {}): Exports {
    return instantiate<Exports>(this.builder.compile(), this.heap, {
      ...MATH_IMPORTS,
      ...imports,
      raise: (site: number, instance: number, value: number, cell: number) => {
        throw this.refusal(site, instance, value, cell);
      },
      pause: () => this.refuel(),
    });
  }

  tooMuchWork(): Refusal {
    const what =
      'One state of this model takes too long to work through: a loop is too long, or its events have ' +
      `too many outcomes to list${this.advice && `; ${this.advice}`}`;
    return limitReached('stepWork', this.work.limits, what, this.system.header);
  }

  private refuel(): void {
    if (this.turnStart.turn !== this.turn[0]) this.turnStart = { turn: this.turn[0], burnt: this.burnt };
    this.burnt = this.spent;
    this.fuel[0] = TANK;
    if (!(this.burnt - this.turnStart.burnt <= this.work.limits.stepWork + TANK)) throw this.tooMuchWork();
    this.onPause();
  }

  private refusal(site: number, instance: number, value: number, cell: number): Refusal {
    const { fault, place } = this.sites[site];
    const state = place.stateless
      ? ''
      : `, in the state ${shortStateName(this.system.variables, this.cells)}`;
    const message = `In ${place.name(instance)}${state}: ${fault.describe(value, cell)}. ${fault.remedy ?? ''}`;
    return new Refusal(fault.code, message.trim(), fault.range);
  }

  private table(values: Float64Array): number {
    let address = this.tables.get(values);
    if (address === undefined) {
      const copy = this.doubles(values.length);
      copy.set(values);
      this.tables.set(values, (address = copy.byteOffset));
    }
    return address;
  }

  private graphTest(property: 'acyclic' | 'connected', variable: Variable): I32 {
    const name = `${property}${variable.offset}`;
    let call = this.graphTests.get(name);
    if (!call) {
      call = defineGraphTest(this.builder, name, property, {
        size: variable.shape[0],
        edges: this.cells.byteOffset + 4 * variable.offset,
        scratch: (length) => this.integers(length),
        charge: (f, operations) => this.charge(f, operations),
      });
      this.graphTests.set(name, call);
    }
    return call;
  }
}
