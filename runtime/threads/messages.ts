import type { MessagePort } from 'node:worker_threads';
import type { Diagnostic } from '../../core/diagnostics';
import type { Progress, TaskBatch } from '../../core/driver/host';
import type { Limits } from '../../core/limits';
import type { Report } from '../../core/report/report';
import type { Draft } from '../outputs';

export interface ToTaskWorker {
  batch: TaskBatch;
  board: Int32Array;
  thread: number;
  limits: Limits;
  /** Whether long tasks should send what they have done so far. */
  isWatched: boolean;
  /** Each batch has its own, so that a late part cannot be taken for one of the next batch. */
  port: MessagePort;
}

/** A task's position in its batch, with its part or the reason why it has none. */
export type TaskOutcome = { position: number } & ({ part: unknown; cut: boolean } | { failure: Diagnostic });

export type FromTaskWorker = TaskOutcome | { position: number; partSoFar: unknown } | 'idle';

export type FromJobWorker =
  | { type: 'progress'; progress: Progress }
  | { type: 'preview'; reports: Report[] }
  | { type: 'draft'; draft: Draft }
  | { type: 'done'; result: unknown }
  | { type: 'failed'; failure: Diagnostic };
