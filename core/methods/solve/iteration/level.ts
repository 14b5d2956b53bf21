import { instantiate } from '../../../kernel/wasm/module';
import type { SparseRows } from '../../../model/chain';
import { Scratch } from '../linear/scratch';
import { type IterationKernel, iterationKernel } from './kernel';

/** Flows below this are not held to relative accuracy. */
export const FAINT = 1e-250;

/** Kernels are called on runs this long, since the engine optimises them only between calls. */
const RUN = 1 << 15;

/** A jump chain, by the jumps into each state, with an estimate of how often each state is visited. */
export interface Level {
  incoming: SparseRows;
  visits: Float64Array;
}

/** The heap that holds the levels of one iteration, and the kernels that work on them. */
export class Workspace extends Scratch {
  private readonly kernel = instantiate<IterationKernel>(iterationKernel(), this.heap);

  /** `value` has a spare entry at its end. */
  level(name: string, size: number, entries: number): Level {
    const incoming = {
      size,
      rowStart: this.array(`${name} rows`, Uint32Array, size + 1),
      target: this.array(`${name} sources`, Uint32Array, entries),
      value: this.array(`${name} values`, Float64Array, entries + 1),
    };
    return { incoming, visits: this.array(`${name} visits`, Float64Array, size) };
  }

  /** One Gauss-Seidel sweep, from state `skipped` on: each state's visits become its inflow. */
  sweep({ incoming, visits }: Level, direction: 1 | -1, skipped = 0): void {
    const { size, rowStart, target, value } = incoming;
    for (let done = skipped; done < size; done += RUN) {
      const [first, count] = [direction > 0 ? done : size - 1 - done, Math.min(RUN, size - done)];
      this.kernel.sweep(
        rowStart.byteOffset,
        target.byteOffset,
        value.byteOffset,
        visits.byteOffset,
        first,
        count,
        direction,
      );
    }
  }

  /** Adds the flow on each of a level's entries to `total[slot[entry]]`. */
  addFlows(total: Float64Array, slot: Uint32Array, { incoming: { value, target }, visits }: Level): void {
    inRuns(slot.length, (first, end) =>
      this.kernel.addFlows(
        total.byteOffset,
        slot.byteOffset,
        value.byteOffset,
        visits.byteOffset,
        target.byteOffset,
        first,
        end,
      ),
    );
  }

  /** total[slot[i]] += value[i] */
  addValues(total: Float64Array, slot: Uint32Array, value: Float64Array): void {
    inRuns(slot.length, (first, end) =>
      this.kernel.addValues(total.byteOffset, slot.byteOffset, value.byteOffset, first, end),
    );
  }

  /** value[i] *= factor[slot[i]] */
  scaleValues(factor: Float64Array, slot: Uint32Array, value: Float64Array): void {
    inRuns(slot.length, (first, end) =>
      this.kernel.scaleValues(factor.byteOffset, slot.byteOffset, value.byteOffset, first, end),
    );
  }
}

function inRuns(length: number, run: (first: number, end: number) => void): void {
  for (let first = 0; first < length; first += RUN) run(first, Math.min(length, first + RUN));
}
