/**
 * The kernel of the all-states estimator (Nasroallah, 2003). Holding times are replaced by their
 * means. Every visit to a state closes one of its cycles, at a constant cost.
 */
import type { Body } from '../../kernel/wasm/body';
import { ModuleBuilder } from '../../kernel/wasm/module';
import { F64, I32 } from '../../kernel/wasm/values';
import { StateRecord, type StepTable } from '../paths/step-table';
import { defineTapeKernel, type TapeKernel } from './tape';

/**
 * The doubles that describe a path. The clock is `clock + clockError`:
 * in a stiff chain one double would lose the short stays among the long ones.
 */
export const PATH = { state: 0, clock: 1, clockError: 2, time: 3, totals: 4 };

/** The doubles kept for each state: when it was last left, and the moments of its times away. */
export const VISITS = { count: 0, left: 1, leftError: 2, mean: 3, squares: 4, head: 5 };
export const VISITS_DOUBLES = 8;

/** The table's columns are the rewards, then the mean holding time. */
export interface CycleShape {
  table: StepTable;
  states: number;
  rewards: number;
  isDiscrete: boolean;
  /** For the bootstrap, a state's times away are also dealt in turn into this many sums: a power of 2, or 0. */
  buckets: number;
}

export interface CycleKernel extends TapeKernel {
  /**
   * Follows the states on the tape from `at` to `end`, or to the first return home after `due`, and
   * gives the address reached. `likeliest` gives the rewards' baselines.
   */
  follow(
    path: number,
    visits: number,
    buckets: number,
    home: number,
    likeliest: number,
    at: number,
    due: number,
    end: number,
  ): number;
}

const PARAMETERS = {
  path: I32,
  visits: I32,
  buckets: I32,
  home: I32,
  likeliest: I32,
  at: I32,
  due: I32,
  end: I32,
};

export function compileCycleKernel(shape: CycleShape): WebAssembly.Module {
  const builder = new ModuleBuilder();
  defineTapeKernel(builder, shape.table);
  builder.define('follow', PARAMETERS, I32, (f, { path, home, at, due, end, ...given }) => {
    const kept = Array.from({ length: PATH.totals + shape.rewards }, (_, i) => f.let(F64.load(path, 8 * i)));
    const [savedState, clock, clockError, time, ...totals] = kept;
    const state = f.let(savedState.toI32());
    const likeliest = new StateRecord(f, shape.table, given.likeliest);
    const baselines = totals.map((_, i) => f.let(likeliest.column(i)));

    f.loop(({ exit }) => {
      const record = new StateRecord(f, shape.table, state);
      const visits = f.let(given.visits.add(state.mul(8 * VISITS_DOUBLES)));
      const sinceLeft = clock.sub(F64.load(visits, 8 * VISITS.left));
      const away = shape.isDiscrete
        ? sinceLeft
        : sinceLeft.add(clockError.sub(F64.load(visits, 8 * VISITS.leftError)));
      closeCycle(f, visits, f.let(away), shape.buckets, given.buckets.add(state.mul(8 * shape.buckets)));

      const holding = shape.isDiscrete ? F64.of(1) : f.let(record.column(shape.rewards));
      const later = f.let(clock.add(holding));
      if (!shape.isDiscrete) {
        // Knuth's two-sum gives what the addition rounded away.
        const taken = f.let(later.sub(clock));
        f.set(clockError, clockError.add(clock.sub(later.sub(taken)).add(holding.sub(taken))));
        f.store(visits, clockError, 8 * VISITS.leftError);
      }
      f.set(clock, later);
      f.store(visits, clock, 8 * VISITS.left);
      f.set(time, time.add(holding));
      totals.forEach((total, i) => f.set(total, total.add(record.column(i).sub(baselines[i]).mul(holding))));

      f.set(state, I32.load(at));
      f.set(at, at.add(4));
      f.branchIf(at.eq(end), exit);
      // Returns come at random, so they are tested only once one is due.
      f.if(at.geU(due), () => f.branchIf(state.eq(home), exit));
    });

    f.set(savedState, state.toF64());
    kept.forEach((value, i) => f.store(path, value, 8 * i));
    f.return(at);
  });
  return builder.compile();
}

/** Welford's update. The time before a first visit is no cycle: it is kept for stitching. */
function closeCycle(f: Body, visits: I32, away: F64, bucketCount: number, buckets: I32): void {
  const count = f.let(F64.load(visits, 8 * VISITS.count));
  f.store(visits, count.add(1), 8 * VISITS.count);
  f.if(
    count.gt(0),
    () => {
      const before = f.let(F64.load(visits, 8 * VISITS.mean));
      const deviation = f.let(away.sub(before));
      const mean = f.let(before.add(deviation.mul(F64.of(1).div(count))));
      f.store(visits, mean, 8 * VISITS.mean);
      f.store(
        visits,
        F64.load(visits, 8 * VISITS.squares).add(deviation.mul(away.sub(mean))),
        8 * VISITS.squares,
      );
      if (bucketCount === 0) return;
      const bucket = f.let(
        buckets.add(
          count
            .toI64()
            .sub(1)
            .and(bucketCount - 1)
            .toI32()
            .shl(3),
        ),
      );
      f.store(bucket, F64.load(bucket).add(away));
    },
    () => f.store(visits, away, 8 * VISITS.head),
  );
}
