/** The kernel that steps several runs of a listed chain in turn. */
import { importMath } from '../../../kernel/math';
import type { Body } from '../../../kernel/wasm/body';
import { Generator } from '../../../kernel/wasm/generator';
import { ModuleBuilder } from '../../../kernel/wasm/module';
import { F64, I32 } from '../../../kernel/wasm/values';
import { StateRecord, type StepTable } from '../../paths/step-table';
import { ENDINGS } from './walker';

/**
 * Byte offsets in a lane, which begins with its generator. `stay` is what is left of a holding time;
 * `fetched` takes what is read ahead, so that those reads are not optimised away.
 */
export const LANE = {
  state: 32,
  ending: 36,
  occupancy: 40,
  fetched: 44,
  steps: 48,
  time: 56,
  stay: 64,
  integrals: 72,
};
const NOT_DRAWN = -1;

/** The table's columns are the observables, then those named here. */
export interface ListedShape {
  table: StepTable;
  states: number;
  observables: number;
  /** For a CTMC: the mean holding time. */
  holdingColumn?: number;
  /** Under `--until`: how a run ends on arrival, as a position in `ENDINGS`. */
  endingColumn?: number;
  /** Whether the table outgrows the nearer caches. */
  isLarge: boolean;
}

export interface ListedKernel {
  start(lane: number): void;
  /** Lanes lie from `first` to `end`. Gives 1 once none can move. */
  advance(first: number, end: number, steps: number, time: number, weight: number, rounds: number): number;
}

export function laneBytes({ observables }: ListedShape): number {
  return LANE.integrals + 8 * observables;
}

export function compileListedKernel(shape: ListedShape): WebAssembly.Module {
  const { table, holdingColumn, endingColumn } = shape;
  const builder = new ModuleBuilder();
  const { log } = importMath(builder);

  const increase = (f: Body, address: I32, offset: number, by: F64 | number): void =>
    f.store(address, F64.load(address, offset).add(by), offset);

  const jump = (f: Body, lane: I32, from: StateRecord, generator: Generator): void => {
    const next = f.let(from.jump(generator.bits()));
    f.store(lane, next, LANE.state);
    if (endingColumn !== undefined)
      f.store(lane, new StateRecord(f, table, next).column(endingColumn).toI32(), LANE.ending);
  };

  builder.define('start', { lane: I32 }, undefined, (f, { lane }) => {
    const generator = new Generator(f);
    generator.load(lane);
    f.store(lane, I32.of(0), LANE.ending);
    f.store(lane, F64.of(0), LANE.steps);
    f.store(lane, F64.of(0), LANE.time);
    f.store(lane, F64.of(NOT_DRAWN), LANE.stay);
    jump(f, lane, new StateRecord(f, table, I32.of(shape.states)), generator);
    generator.save(lane);
  });

  const parameters = { first: I32, end: I32, steps: F64, time: F64, weight: F64, rounds: I32 };
  builder.define('advance', parameters, I32, (f, { first, end, steps, time, weight, rounds }) => {
    const generator = new Generator(f);

    const spend = (lane: I32, state: I32, record: StateRecord, duration: F64): void => {
      increase(f, f.let(I32.load(lane, LANE.occupancy).add(state.shl(3))), 0, duration);
      for (let i = 0; i < shape.observables; i++)
        increase(f, lane, LANE.integrals + 8 * i, record.column(i).mul(duration));
    };
    const step = (lane: I32, record: StateRecord): void => {
      increase(f, lane, LANE.steps, 1);
      jump(f, lane, record, generator);
    };
    const holdThenStep = (lane: I32, state: I32, record: StateRecord, holding: F64): void => {
      const stay = f.let(F64.load(lane, LANE.stay));
      // The draw is kept off 0 and 1, so that its logarithm is neither infinite nor 0.
      f.if(stay.lt(0), () =>
        f.set(
          stay,
          log(
            generator
              .uniform()
              .mul(1 - 2 ** -53)
              .add(2 ** -54),
          )
            .neg()
            .mul(holding),
        ),
      );
      const left = f.let(time.sub(F64.load(lane, LANE.time)));
      const elapsed = f.let(stay.min(left));
      f.if(
        elapsed.lt(Infinity),
        () => {
          spend(lane, state, record, f.let(elapsed.mul(weight)));
          f.if(
            stay.lt(left),
            () => {
              increase(f, lane, LANE.time, stay);
              f.store(lane, F64.of(NOT_DRAWN), LANE.stay);
              step(lane, record);
            },
            () => {
              f.store(lane, time, LANE.time);
              f.store(lane, stay.sub(left), LANE.stay);
            },
          );
        },
        () => f.store(lane, I32.of(ENDINGS.indexOf('absorbed')), LANE.ending),
      );
    };

    const forEachLane = (build: (lane: I32) => void): void =>
      f.for(0, end.sub(first), (offset) => build(f.let(first.add(offset))), laneBytes(shape));
    // WebAssembly has no prefetch. Short loops that only read what the next steps will need keep every
    // lane's cache miss in flight at once, which the long loop of the steps themselves cannot.
    const fetchAhead = (): void => {
      forEachLane((lane) => {
        const state = f.let(I32.load(lane, LANE.state));
        const occupied = I32.load(I32.load(lane, LANE.occupancy).add(state.shl(3)));
        f.store(lane, occupied.xor(new StateRecord(f, table, state).firstSlot()), LANE.fetched);
      });
      forEachLane((lane) => {
        generator.load(lane);
        const record = new StateRecord(f, table, I32.load(lane, LANE.state));
        if (holdingColumn !== undefined) generator.bits();
        f.store(lane, I32.load(record.slotOf(generator.bits())), LANE.fetched);
      });
    };

    f.for(0, rounds, () => {
      if (shape.isLarge) f.if(end.sub(first).gtU(laneBytes(shape)), fetchAhead);
      const moved = f.let(I32.of(0));
      const moveLane = (lane: I32): void =>
        f.block((skip) => {
          f.branchIf(F64.load(lane, LANE.steps).ge(steps), skip);
          if (holdingColumn !== undefined) f.branchIf(F64.load(lane, LANE.time).ge(time), skip);
          if ((holdingColumn ?? endingColumn) !== undefined) f.branchIf(I32.load(lane, LANE.ending), skip);
          f.set(moved, 1);
          generator.load(lane);
          const state = f.let(I32.load(lane, LANE.state));
          const record = new StateRecord(f, table, state);
          if (holdingColumn === undefined) {
            spend(lane, state, record, weight);
            step(lane, record);
          } else {
            holdThenStep(lane, state, record, record.column(holdingColumn));
          }
          generator.save(lane);
        });
      forEachLane(moveLane);
      f.if(moved.isZero(), () => f.return(I32.of(1)));
    });
    f.return(I32.of(0));
  });
  return builder.compile();
}
