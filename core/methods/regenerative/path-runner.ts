/** One task of `vasd`, `bootstrap` or `classic`: a stretch of the path, from home to home. */
import type { Limits } from '../../limits';
import { deriveKey, type Key } from '../../random/key';
import type { TaskRunner } from '../method';
import { BLOCK } from './cycle-walker';
import { type EventCycles, EventCycleWalker } from './event-cycles';
import { type ListedCycles, ListedCycleWalker } from './listed-walker';
import type { Returns } from './returns';
import { noReturn, type Schedule, shareOfTask } from './schedule';

export interface PathJob {
  cycles: ListedCycles | EventCycles;
  homeName: string;
  schedule: Schedule;
  key: Key;
  limits: Limits;
  blocksPerTask: number;
  blockLength: number;
}

export interface PathPart {
  blocks: Float64Array[];
  /** Where the states are listed. */
  returns?: Returns;
  /** The steps of a cycle that a time-out cut off. */
  openSteps?: number;
}

export function taskKey(key: Key, task: number): Key {
  return deriveKey(key, 'cycles', task);
}

export function createPathRunner(job: PathJob): TaskRunner<PathPart> {
  const { schedule, blocksPerTask } = job;
  const { unit } = schedule;
  const walker =
    job.cycles.by === 'rows' ? new ListedCycleWalker(job.cycles) : new EventCycleWalker(job.cycles);
  const budget = Math.min(walker.stepsPerSlice, schedule.longestCycle);

  return (task, control) => {
    const share = shareOfTask(schedule, task);
    const blocks: Float64Array[] = [];
    const part = (): PathPart => ({
      blocks,
      ...(walker instanceof ListedCycleWalker && { returns: walker.returns() }),
    });
    walker.start(taskKey(job.key, task));
    let stepsAtCheck = 0;
    for (let index = 1; index <= blocksPerTask; index++) {
      const end = Math.ceil((share * index) / blocksPerTask);
      if (walker[unit] >= end) continue;
      const { steps, cycles } = walker;
      const quota = { steps: Infinity, cycles: Infinity, [unit]: end };
      for (let isComplete = false; !isComplete;) {
        isComplete = walker.walk(quota, budget);
        if (walker.stepsSinceHome >= schedule.longestCycle)
          throw noReturn(schedule, job.homeName, job.limits);
        if (walker.steps < stepsAtCheck + budget) continue;
        stepsAtCheck = walker.steps;
        if (control.shouldStop(Math.min(1, walker[unit] / share)))
          return { ...part(), openSteps: walker.stepsSinceHome };
      }
      const block = new Float64Array(job.blockLength);
      block[BLOCK.steps] = walker.steps - steps;
      block[BLOCK.cycles] = walker.cycles - cycles;
      walker.collect(block);
      blocks.push(block);
    }
    return part();
  };
}
