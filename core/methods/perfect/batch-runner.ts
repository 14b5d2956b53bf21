import { deriveKey } from '../../random/key';
import { emptySummary } from '../../statistics/bounded-mean';
import type { TaskControl, TaskRunner } from '../method';
import type { Draw, Sampler } from './family';
import type { Batch, Batches } from './task';
import { addCopies, addTime, emptyTimes } from './time-tally';
import { WordTally } from './word-tally';

export function batchRunner<Trace>(batches: Batches, sampler: Sampler<Trace>): TaskRunner<Batch<Trace>> {
  const runner = new BatchRunner(batches, sampler);
  return (task, control) => runner.run(task, control);
}

/** One object serves all of a thread's tasks, so that the engine compiles its inner loop once. */
class BatchRunner<Trace> {
  private readonly draw: Draw;
  private batch: Batch<Trace>;
  private tally?: WordTally;
  private wanted = 0;
  private control?: TaskControl;

  constructor(
    private readonly batches: Batches,
    private readonly sampler: Sampler<Trace>,
  ) {
    const rewards = new Float64Array(batches.rewardCount);
    this.draw = { cells: new Int32Array(batches.cellCount), rewards, time: 0 };
    this.batch = this.emptyBatch();
  }

  run(task: number, control: TaskControl): Batch<Trace> {
    const { key, samples, samplesPerTask, samplesPerCheck, tracedSamples, tally, cellCount } = this.batches;
    const { keepSamples } = this.batches;
    const { sampleMany } = this.sampler;
    this.control = control;
    this.wanted = Math.max(0, Math.min(samplesPerTask, samples - task * samplesPerTask));
    this.batch = this.emptyBatch();
    this.tally = tally ? new WordTally(cellCount) : undefined;
    this.sampler.begin(deriveKey(key, 'samples', task));
    const traced = Math.min(this.wanted, tracedSamples - task * samplesPerTask);
    let goesOn = true;
    while (goesOn && this.done < this.wanted && !this.interrupt()) {
      const left = this.wanted - this.done;
      if (this.done < traced) goesOn = this.traceOne();
      else if (sampleMany && !keepSamples) this.addTimes(sampleMany(left, this.draw, this.countState));
      else goesOn = this.sampleSome(Math.min(samplesPerCheck, left));
    }
    return { ...this.batch, ...(this.tally && { words: this.tally.snapshot() }) };
  }

  private get done(): number {
    return this.batch.times.summary.count;
  }

  private readonly interrupt = (): boolean => this.control?.shouldStop(this.done / this.wanted) ?? false;

  private emptyBatch(): Batch<Trace> {
    const { reported, keepSamples, cellCount } = this.batches;
    const batch: Batch<Trace> = { times: emptyTimes(), rewards: reported.map(emptySummary), traces: [] };
    if (keepSamples) {
      const rewards = new Float64Array(this.wanted * reported.length);
      batch.kept = { cells: new Int32Array(this.wanted * cellCount), rewards };
    }
    return batch;
  }

  private traceOne(): boolean {
    const trace = this.sampler.trace(this.draw, this.interrupt);
    if (trace === undefined) return false;
    this.batch.traces.push(trace);
    this.count();
    return true;
  }

  private sampleSome(count: number): boolean {
    for (let i = 0; i < count; i++) {
      if (!this.sampler.sample(this.draw, this.interrupt)) return false;
      this.count();
    }
    return true;
  }

  private count(): void {
    const { draw, done } = this;
    const { times, kept } = this.batch;
    addTime(times, draw.time);
    this.countState(1);
    if (!kept) return;
    const { reported, cellCount } = this.batches;
    kept.cells.set(draw.cells, done * cellCount);
    reported.forEach((reward, i) => (kept.rewards[done * reported.length + i] = draw.rewards[reward]));
  }

  private readonly countState = (copies: number): void => {
    const { reported } = this.batches;
    this.tally?.add(this.draw.cells, 0, copies);
    for (let i = 0; i < reported.length; i++)
      addCopies(this.batch.rewards[i], this.draw.rewards[reported[i]], copies);
  };

  private addTimes(copiesByTime: number[]): void {
    copiesByTime.forEach((copies, time) => copies > 0 && addTime(this.batch.times, time, copies));
  }
}
