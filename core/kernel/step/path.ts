/** The loop of the stepper: it keeps time, integrates the rewards and cuts the path into segments. */
import type { Machine } from '../machine';
import { INITIAL, runInitial } from '../parts';
import { COLUMN, type Ending, ENDINGS, type StepperOptions } from '../stepper';
import type { Body } from '../wasm/body';
import type { Code } from '../wasm/code';
import { F64, I32 } from '../wasm/values';
import type { Moves } from './moves';

export interface PathExports {
  /** Draws the initial state. */
  start(): void;
  /** Fills up to `count` rows and returns their number; `restart` is a position in `RESTARTS`. */
  record(count: number, restart: number): number;
}

export const RESTARTS = [undefined, 'initial', 'home'] as const;

/** The positions in `Path.registers`. */
export const REGISTER = {
  maxSteps: 0,
  maxTime: 1,
  stopOnHit: 2,
  stopAtHome: 3,
  /** The steps that this call may still make, and those that it has made. */
  allowance: 4,
  made: 5,
  /** What is left of the current holding time, or -1 if it is not drawn yet. */
  hold: 6,
  /** 1 once the current segment has had its restart. */
  begun: 7,
} as const;

const BUFFER_NUMBERS = 2 ** 16;
const PAUSED = -1;

export class Path {
  readonly width: number;
  readonly rows: Float64Array;
  readonly registers: Float64Array;
  /** The unfinished segment, as a row without its values. */
  private readonly current: Float64Array;

  constructor(
    private readonly machine: Machine,
    private readonly moves: Moves,
    private readonly options: StepperOptions & { uniformRate?: number },
  ) {
    const rewardCount = moves.rewards.length;
    this.width = COLUMN.integrals + 2 * rewardCount;
    this.rows = machine.doubles(this.width * Math.ceil(BUFFER_NUMBERS / this.width));
    this.registers = machine.doubles(Object.keys(REGISTER).length);
    this.current = machine.doubles(COLUMN.integrals + rewardCount);
    this.defineRecord(this.defineStart(), this.defineSegment());
  }

  /** Forgets the unfinished segment and holding time. */
  reset(): void {
    this.current.fill(0)[COLUMN.hitAt] = -1;
    this.registers[REGISTER.hold] = -1;
    this.registers[REGISTER.begun] = 0;
  }

  private register(name: keyof typeof REGISTER): number {
    return this.registers.byteOffset + 8 * REGISTER[name];
  }

  private column(name: keyof typeof COLUMN): number {
    return this.current.byteOffset + 8 * COLUMN[name];
  }

  private defineStart(): Code {
    const { machine, moves } = this;
    const { initial } = machine.system;
    const drawValuation = machine.builder.import('drawValuation', {}, undefined);
    return machine.builder.define('start', {}, undefined, (f) => {
      if (initial.by === 'statements')
        runInitial(
          machine,
          machine.compiler(f, INITIAL, { draws: moves.random.in(f) }),
          initial.body,
          moves.move,
        );
      else f.emit(drawValuation({}));
      f.emit(moves.reload);
    })({});
  }

  private spend(f: Body, time: F64): void {
    add(f, this.column('time'), time);
    for (let at = 0; at < this.moves.rewards.length; at++)
      add(f, this.column('integrals') + 8 * at, F64.load(this.moves.rewards.byteOffset + 8 * at).mul(time));
  }

  /** Runs to the end of the segment, and gives a position in `ENDINGS`, or `PAUSED`. */
  private defineSegment(): I32 {
    const { machine, moves } = this;
    const { clock, until, uniformRate } = this.options;
    const { random, selector } = moves;
    const continuous = machine.system.kind === 'ctmc';
    return machine.builder.define('segment', {}, I32, (f) => {
      const endIf = (condition: I32, ending: Ending): void =>
        f.if(condition, () => f.return(I32.of(ENDINGS.indexOf(ending))));
      const [maxSteps, maxTime, stopOnHit, stopAtHome] = (
        ['maxSteps', 'maxTime', 'stopOnHit', 'stopAtHome'] as const
      ).map((name) => f.let(F64.load(this.register(name))));
      const [steps, time] = [F64.load(this.column('steps')), F64.load(this.column('time'))];
      const hasStepped = f.declare(I32);
      f.loop(() => {
        if (until !== undefined) {
          f.if(F64.load(moves.rewards.byteOffset + 8 * until).ne(0), () => {
            f.if(F64.load(this.column('hitAt')).lt(0), () => f.store(this.column('hitAt'), time));
            endIf(stopOnHit.ne(0), 'hit');
          });
        }
        endIf(hasStepped.and(stopAtHome.ne(0)).and(I32.load(moves.distance.byteOffset).isZero()), 'home');
        endIf(steps.ge(maxSteps), 'steps');
        endIf(time.ge(maxTime), 'time');
        f.if(F64.load(this.register('allowance')).le(0), () => f.return(I32.of(PAUSED)));

        const total = f.let(selector.total);
        const rate = uniformRate === undefined ? total : F64.of(uniformRate);
        const hold = f.let(continuous ? F64.load(this.register('hold')) : F64.of(1));
        if (continuous) {
          endIf(total.eq(0).and(maxTime.eq(Infinity)), 'absorbed');
          // The draw lies in (0, 1), so the time is positive and finite unless the rate is 0.
          const unit = clock === 'mean' ? F64.of(1) : machine.math.log(random.uniform.max(2 ** -54)).neg();
          f.if(hold.lt(0), () => f.set(hold, unit.div(rate.add(0))));
          f.if(time.add(hold).gt(maxTime), () => {
            const part = f.let(maxTime.sub(time));
            this.spend(f, part);
            f.store(this.column('time'), maxTime);
            f.store(this.register('hold'), hold.sub(part).max(0));
            endIf(I32.of(1), 'time');
          });
          f.store(this.register('hold'), F64.of(-1));
        }
        this.spend(f, hold);
        machine.nextTurn(f);
        const offset = f.let(random.uniform.mul(rate));
        f.if(offset.lt(total), () => f.emit(moves.fire({ offset })));
        add(f, this.column('steps'), 1);
        add(f, this.register('made'), 1);
        add(f, this.register('allowance'), -1);
        f.set(hasStepped, 1);
      });
    })({});
  }

  private defineRecord(start: Code, segment: I32): void {
    const { machine, moves, current } = this;
    machine.builder.define('record', { count: I32, restart: I32 }, I32, (f, { count, restart }) => {
      const filled = f.declare(I32);
      f.while(filled.lt(count), ({ exit }) => {
        f.if(restart.ne(0).and(F64.load(this.register('begun')).eq(0)), () => {
          f.branchIf(F64.load(this.register('allowance')).le(0), exit);
          const goHome = (): void => {
            f.copy(machine.cells.byteOffset, moves.home.byteOffset, moves.home.byteLength);
            f.emit(moves.reload);
          };
          f.if(restart.eq(RESTARTS.indexOf('initial')), () => f.emit(start), goHome);
          f.store(this.register('hold'), F64.of(-1));
          // A restart reads every cell, so in a large model it uses up the allowance of many steps.
          add(f, this.register('allowance'), -(machine.cells.length >> 4));
        });
        f.store(this.register('begun'), F64.of(1));
        const ending = f.let(segment);
        f.branchIf(ending.eq(PAUSED), exit);

        const row = f.let(filled.mul(8 * this.width).add(this.rows.byteOffset));
        f.store(this.column('ending'), ending.toF64());
        for (let at = 0; at < current.length; at++) {
          f.store(row, F64.load(current.byteOffset + 8 * at), 8 * at);
          f.store(current.byteOffset + 8 * at, F64.of(at === COLUMN.hitAt ? -1 : 0));
        }
        for (let at = 0; at < moves.rewards.length; at++)
          f.store(row, F64.load(moves.rewards.byteOffset + 8 * at), 8 * (current.length + at));
        f.store(this.register('begun'), F64.of(0));
        f.set(filled, filled.add(1));
        const isStuck = ending.eq(ENDINGS.indexOf('hit')).or(ending.eq(ENDINGS.indexOf('absorbed')));
        f.branchIf(isStuck.and(restart.isZero()), exit);
      });
      f.return(filled);
    });
  }
}

function add(f: Body, address: number, amount: F64 | number): void {
  f.store(address, F64.load(address).add(amount));
}
