import { Refusal } from '../core/diagnostics';
import type { Progress } from '../core/driver/host';
import { parseLimits } from '../core/limits';
import { reporting } from '../core/report/failure';
import type { Report, ReportSet } from '../core/report/report';
import { exitStatus } from '../core/report/status';
import { discard, type Draft, publish } from './outputs';
import type { Action, JobOf, ResultOf } from './threads/actions';
import type { ToJobWorker } from './threads/job-worker';
import type { FromJobWorker } from './threads/messages';
import { explainFailure, spawn } from './threads/spawn';

export interface Watcher {
  /** Aborting ends the job's threads at once, and rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Receives the estimates so far. */
  onPreview?(reports: Report[]): void;
}

/**
 * Does a job in a thread of its own, so that the caller stays responsive and can always cancel. The
 * files that it writes appear only if `keepsFiles` approves of the result. A failure is a `Refusal`.
 */
export async function perform<A extends Action>(
  action: A,
  job: JobOf<A>,
  { signal, onProgress, onPreview }: Watcher = {},
  keepsFiles: (result: ResultOf<A>) => boolean = () => false,
): Promise<ResultOf<A>> {
  signal?.throwIfAborted();
  const limits = parseLimits([job.options.limit ?? []].flat().map(String));
  const worker = spawn('job-worker', limits);
  const drafts: Draft[] = [];
  let abort = (): void => undefined;
  try {
    const result = await new Promise<ResultOf<A>>((resolve, reject) => {
      const fail = (thrown: unknown): void => reject(Refusal.of(explainFailure(thrown, limits)));
      abort = () => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      worker.on('error', fail);
      worker.on('exit', (status) => fail(new Error(`the job's thread exited with status ${status}`)));
      worker.on('message', (message: FromJobWorker) => {
        if (message.type === 'draft') drafts.push(message.draft);
        else if (signal?.aborted) return;
        else if (message.type === 'progress') onProgress?.(message.progress);
        else if (message.type === 'preview') onPreview?.(message.reports);
        else if (message.type === 'done') resolve(message.result as ResultOf<A>);
        else reject(Refusal.of(message.failure));
      });
      worker.postMessage({ action, job, limits, wantsPreviews: !!onPreview } satisfies ToJobWorker);
    });
    if (keepsFiles(result)) drafts.forEach(publish);
    return result;
  } finally {
    signal?.removeEventListener('abort', abort);
    await worker.terminate();
    drafts.forEach(discard);
  }
}

/** Whether a command answered at all; a sweep that failed at some of its points did. */
export function hasAnswer(result: Report | ReportSet): boolean {
  return 'reports' in result ? result.reports.some(hasAnswer) : exitStatus(result) === 0;
}

export function runInThreads(job: JobOf<'command'>, watcher?: Watcher): Promise<Report | ReportSet> {
  return reporting(job.command, () => perform('command', job, watcher, hasAnswer));
}
