/**
 * Samples from the last regeneration. The draws from one regeneration up to the next have the law of those
 * since the last before time 0, so one long trajectory gives an exact sample just before each.
 */
import { allocate, type Heap } from '../../../kernel/wasm/heap';
import type { Past } from './past';
import { CHUNK, type Trajectories } from './trajectories';

/** Cycles are short, so the kernel runs many in one call. */
const MOST_AHEAD = 256;

export class Cycles {
  /** Of the cycle that was taken last: the state in which it ended, and its steps. */
  state = 0;
  steps = 0;
  /** A state and a count of steps for each cycle that has ended, and then for the one under way. */
  private readonly records: Float64Array;
  private ended = 0;
  private taken = 0;
  private hasRegenerated = false;

  constructor(
    heap: Heap,
    private readonly trajectories: Trajectories,
    private readonly past: Past,
  ) {
    this.records = allocate(heap, Float64Array, 2 * (MOST_AHEAD + 1));
  }

  /** Forgets the cycles in hand, for a new generator. */
  restart(): void {
    this.records.fill(0);
    this.ended = this.taken = 0;
    this.hasRegenerated = false;
  }

  /** Takes the next cycle; false if stopped. Those that `past` is to keep must come first after `restart`. */
  next(keepsDraws: boolean): boolean {
    // The draws before the first regeneration are no whole cycle.
    this.hasRegenerated ||= this.take(1);
    if (!this.hasRegenerated) return false;
    if (!keepsDraws) return this.take(MOST_AHEAD);
    this.past.open();
    if (!this.take(1)) return false;
    this.past.close(this.steps);
    return true;
  }

  /** Takes `count` cycles, and adds them up by their last state and by their steps. */
  addUp(count: number, byState: Float64Array, bySteps: number[]): void {
    const { records } = this;
    while (count > 0 && this.next(false)) {
      const first = this.taken - 1;
      this.taken = Math.min(this.ended, first + count);
      for (let cycle = first; cycle < this.taken; cycle++) {
        const steps = records[2 * cycle + 1];
        while (bySteps.length <= steps) bySteps.push(0);
        bySteps[steps]++;
        byState[records[2 * cycle]]++;
      }
      count -= this.taken - first;
    }
  }

  private take(ahead: number): boolean {
    const { records, trajectories, past } = this;
    while (this.taken === this.ended) {
      if (trajectories.isStopped()) return false;
      records.copyWithin(0, 2 * this.ended, 2 * this.ended + 2);
      this.ended = trajectories.kernel.runCycles(past.freshAddress, records.byteOffset, ahead, CHUNK);
      this.taken = 0;
      if (this.ended === 0) trajectories.work += CHUNK;
    }
    this.state = records[2 * this.taken];
    this.steps = records[2 * this.taken++ + 1];
    return true;
  }
}
