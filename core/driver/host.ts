import type { Input } from '../formats/input';
import type { MethodContext } from '../methods/method';
import type { Report } from '../report/report';

/** A command on one file. Options are as the user gave them, not yet checked. */
export interface Request {
  command: string;
  input: Input;
  options: Readonly<Record<string, unknown>>;
}

/** The tasks `first` to `end - 1` of one plan. */
export interface TaskBatch {
  command: string;
  shared: unknown;
  first: number;
  end: number;
  threads?: number;
}

export interface TaskListener {
  /** Receives parts in task order, and returns whether it wants more. */
  receive(part: unknown): boolean;
  /** Where given, may receive what the next task has done so far. */
  interim?(partSoFar: unknown): void;
  /** Told often how many tasks are done, fractions included. Returning true cuts the batch short. */
  shouldStop(tasksDone: number): boolean;
}

export interface Progress {
  stage: string;
  fraction?: number;
}

/** What the driver needs from the machine that it runs on. */
export interface Host {
  open: MethodContext['open'];
  /** Resolves to `stopped` if the batch was cut short, after delivering the unbroken prefix of its parts. */
  execute(batch: TaskBatch, listener: TaskListener): Promise<'stopped' | 'finished'>;
  progress(progress: Progress): void;
  /** Called before each experiment of a command, from 0. The tables of those before are no longer needed. */
  startExperiment?(index: number): void;
  /** Where given, receives the reports so far, a few times a second. */
  preview?(reports: Report[]): void;
}
