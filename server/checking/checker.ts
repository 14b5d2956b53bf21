import { Worker } from 'node:worker_threads';
import { DEFAULT_LIMITS } from '../../core/limits';
import { explainFailure } from '../../runtime/threads/spawn';
import type { Job, Progress } from './messages';

/** A job that has not noticed in this time that it is unwanted loses its thread. */
const GRACE_MS = 250;

interface Request {
  job: Omit<Job, 'id'>;
  report: (progress: Progress) => void;
}

/**
 * Runs one check at a time in a worker thread. The newest request goes first: it interrupts the one
 * that is running, which starts again afterwards unless its text has changed.
 */
export class Checker {
  /** By document, oldest first. A request stays here until it is done. */
  private readonly requests = new Map<string, Request>();
  private readonly wanted = new Int32Array(new SharedArrayBuffer(4));
  private worker: Worker | undefined;
  private running?: { uri: string; request: Request; deadline?: NodeJS.Timeout };
  private lastId = 0;
  private limits = DEFAULT_LIMITS;

  /** The thread starts at once, so that it has loaded by the time a document is opened. */
  constructor(private readonly script: string) {
    this.worker = this.spawn();
  }

  check(uri: string, request: Request): void {
    this.requests.delete(uri);
    this.requests.set(uri, request);
    if (this.running) this.interrupt(this.running.uri === uri);
    else this.startNext();
  }

  forget(uri: string): void {
    this.requests.delete(uri);
    if (this.running?.uri === uri) this.interrupt(true);
  }

  private interrupt(isObsolete: boolean): void {
    Atomics.store(this.wanted, 0, 0);
    if (!this.running) return;
    // Another document's check may be about to finish, so it is given longer.
    const giveUp = () => {
      this.stopWorker();
      this.startNext();
    };
    this.running.deadline ??= setTimeout(giveUp, isObsolete ? GRACE_MS : 4 * GRACE_MS);
  }

  private startNext(): void {
    clearTimeout(this.running?.deadline);
    this.running = undefined;
    const newest = [...this.requests].at(-1);
    if (!newest) return;
    const [uri, request] = newest;
    if (request.job.limits.heapMegabytes !== this.limits.heapMegabytes) this.stopWorker();
    this.limits = request.job.limits;
    this.running = { uri, request };
    Atomics.store(this.wanted, 0, ++this.lastId);
    (this.worker ??= this.spawn()).postMessage({ ...request.job, id: this.lastId } satisfies Job);
  }

  private spawn(): Worker {
    const worker = new Worker(this.script, {
      workerData: this.wanted,
      resourceLimits: { maxOldGenerationSizeMb: this.limits.heapMegabytes, stackSizeMb: 8 },
      execArgv: [],
    });
    worker.on('message', (progress: Progress) => worker === this.worker && this.receive(progress));
    worker.on('error', (cause) => worker === this.worker && this.fail(cause));
    worker.unref();
    return worker;
  }

  private receive(progress: Progress): void {
    if (!this.running) return;
    const { uri, request } = this.running;
    if (this.requests.get(uri) === request) {
      if (progress.stage === 'solved') this.requests.delete(uri);
      request.report(progress);
    }
    if (progress.stage === 'solved' || progress.stage === 'dropped') this.startNext();
  }

  private fail(cause: unknown): void {
    this.worker = undefined;
    this.receive({ stage: 'checked', diagnostics: [explainFailure(cause, this.limits)] });
    this.receive({ stage: 'solved' });
  }

  private stopWorker(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
