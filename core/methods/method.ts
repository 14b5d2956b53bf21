import type { Input } from '../formats/input';
import type { Model } from '../model/model';
import type { Key } from '../random/key';
import type { Findings, RewardEstimate } from '../report/report';
import type { Work } from '../work';
import type { OptionTable } from './option';

/** All that front ends know of a method: flags, `run` lines, completion and forms come from it. */
export interface MethodDescription {
  name: string;
  /** As in the editor's palette. */
  title: string;
  summary: string;
  /** The models it takes; empty for a method that reads observations. */
  models: readonly Model['type'][];
  /** Its own options; `optionsOf` adds those for reading and for the driver. */
  options: OptionTable;
}

/** A file being written. The host puts it in place only if the command succeeds. */
export interface Output {
  write(text: string): void;
  /** The files that lie beside it already, and whose names start with its own stem. */
  neighbours?(): string[];
}

export interface MethodContext extends Work {
  /** From the seed; derive every stream from it. */
  key: Key;
  /** With `overwrite: false`, an existing file is a refusal. */
  open(path: string, options?: { overwrite: boolean }): Output;
}

/** A method that computes its answer in one piece. It throws a `Refusal` when it has none. */
export interface DirectMethod<Options> {
  style: 'direct';
  answer(model: Model, options: Options, context: MethodContext): Findings;
}

/** A method whose input is data, not a model. */
export interface ObservationMethod<Options> {
  style: 'observations';
  answer(input: Input, options: Options, context: MethodContext): Promise<Findings>;
}

/**
 * A method whose work is cut into numbered tasks. `plan` must be a function of the model, the
 * options and the key alone: it runs again wherever shards are computed or merged.
 */
export interface SamplingMethod<Options, Shared, Part> {
  style: 'sampling';
  plan(model: Model, options: Options, context: MethodContext): Plan<Shared, Part>;
  /** Called once in each thread. A task's part must not depend on which tasks ran before it. */
  createRunner(shared: Shared): TaskRunner<Part>;
}

/**
 * A `Part` is plain objects, arrays, numbers, strings and typed arrays, since it crosses threads and
 * is saved in shards. A runner may throw a `Refusal`; the first in task order ends the job.
 */
export type TaskRunner<Part> = (task: number, control: TaskControl) => Part;

export interface TaskControl {
  /**
   * Call at least every 50 ms, with the share of this task that is done. Once it returns true,
   * return at once with the work completed so far, as a part that can be merged last.
   */
  shouldStop(fractionDone: number): boolean;
  /** Present where someone watches. Call it as often; now and then it takes the part so far for `Plan.interim`. */
  offer?(partSoFar: () => unknown): void;
}

export interface Plan<Shared, Part> {
  /** Cloned to each thread; large tables belong in a `Heap`, which is shared, not copied. */
  shared: Shared;
  /** Infinity under `--precision`: the driver then ends the job when `rewards` are tight. */
  taskCount: number;
  /** Whether `distribution` and `rewards` estimate the long-run law, so exact values may go beside them. */
  estimatesLongRun: boolean;
  /** Receives the parts in task order. */
  merge(part: Part): void;
  /** The reward estimates so far; cheap, since the driver asks often. */
  rewards(): RewardEstimate[];
  /**
   * What the parts merged so far show; it must leave the plan unchanged. `running` is a live view,
   * which may skip costly extras. `stopped` follows a time-out: the last part may be cut short, and
   * with too little to report it throws a `timeout` refusal.
   */
  findings(stage: 'running' | 'stopped' | 'finished'): Findings;
  /** A live view that includes what the next task has offered; it must leave the plan unchanged. */
  interim?(partSoFar: Part): Findings;
}
