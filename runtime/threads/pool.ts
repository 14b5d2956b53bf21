import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import { Refusal } from '../../core/diagnostics';
import type { Host } from '../../core/driver/host';
import type { Limits } from '../../core/limits';
import type { FromTaskWorker, TaskOutcome, ToTaskWorker } from './messages';
import { spawn } from './spawn';
import { TaskBoard } from './task-board';

const POLL_MS = 20;
/** How far each thread may run ahead of the merge, in tasks. */
const LEAD = 4;
/** More threads than this for each core only cost memory. */
const MOST_THREADS_PER_CORE = 8;

/** The task threads of one job. They end with the thread that owns the pool. */
export class Pool {
  private readonly workers: Worker[] = [];
  private death?: unknown;

  constructor(private readonly limits: Limits) {}

  /** Starting takes tens of milliseconds, which can overlap with reading the model. */
  grow(size: number): void {
    while (this.workers.length < size) {
      const worker = spawn('task-worker', this.limits);
      worker.on('error', (thrown) => (this.death ??= thrown));
      worker.on('exit', (status) => (this.death ??= new Error(`a task thread exited with status ${status}`)));
      this.workers.push(worker);
    }
  }

  readonly execute: Host['execute'] = async (batch, listener) => {
    const count = batch.end - batch.first;
    const cores = availableParallelism();
    const threads = Math.min(batch.threads ?? cores, count, MOST_THREADS_PER_CORE * cores);
    const board = TaskBoard.create(threads);
    const waiting = new Map<number, TaskOutcome>();
    let busy = threads;
    let offered: { position: number; partSoFar: unknown } | undefined;
    let next = 0;
    let wake = (): void => undefined;

    this.grow(threads);
    const ports = this.workers.slice(0, threads).map((worker, thread): MessagePort => {
      const { port1, port2: port } = new MessageChannel();
      port1.on('message', (message: FromTaskWorker) => {
        if (message === 'idle') busy--;
        else if (!('partSoFar' in message)) waiting.set(message.position, message);
        else if (message.position === next) offered = message;
        wake();
      });
      worker.postMessage(
        {
          batch,
          board: board.cells,
          thread,
          limits: this.limits,
          isWatched: !!listener.interim,
          port,
        } satisfies ToTaskWorker,
        [port],
      );
      return port1;
    });
    const timer = setInterval(() => wake(), POLL_MS);

    try {
      while (next < count) {
        if (this.death) throw this.death;
        board.allow(next + LEAD * threads);
        if (listener.shouldStop(next + waiting.size + board.progress)) board.stop();
        const outcome = waiting.get(next);
        if (!outcome) {
          if (busy === 0) return 'stopped';
          if (offered?.position === next) listener.interim?.(offered.partSoFar);
          offered = undefined;
          await new Promise<void>((resolve) => (wake = resolve));
          continue;
        }
        waiting.delete(next++);
        if ('failure' in outcome) throw Refusal.of(outcome.failure);
        const wantsMore = listener.receive(outcome.part);
        if (outcome.cut) return 'stopped';
        if (!wantsMore) break;
      }
      return 'finished';
    } finally {
      board.stop();
      clearInterval(timer);
      for (const port of ports) port.close();
    }
  };
}
