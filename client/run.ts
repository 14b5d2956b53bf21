import { dirname, resolve } from 'node:path';
import { homedir } from 'node:os';
import { ProgressLocation, type Uri, window, workspace } from 'vscode';
import type { Progress } from '../core/driver/host';
import { DEFAULT_LIMITS } from '../core/limits';
import type { Options } from '../core/methods/option';
import { findMethod } from '../core/methods/table';
import { failureReport } from '../core/report/failure';
import type { Report } from '../core/report/report';
import { reportsOf } from '../core/report/status';
import type { FileReference } from '../runtime/files';
import { runInThreads } from '../runtime/jobs';
import { explainFailure } from '../runtime/threads/spawn';
import { configuredOptions } from './settings';

/** A quicker run shows its progress in the panel alone. */
const NOTIFY_AFTER_MS = 1500;

export interface RunRequest {
  command: string;
  options: Options;
}

/** One command in worker threads, with its progress and its estimates so far. */
export class Run {
  progress: Progress = { stage: 'starting' };
  reports: Report[] = [];
  private readonly cancellation = new AbortController();
  private notify?: (progress: Progress) => void;

  constructor(private readonly onChange: () => void) {}

  get cancelled(): boolean {
    return this.cancellation.signal.aborted;
  }

  cancel(): void {
    this.cancellation.abort();
  }

  /** Resolves once the threads have ended; `reports` is then final. */
  async start(uri: Uri, file: FileReference, { command, options }: RunRequest): Promise<void> {
    const job = {
      command,
      file,
      options: { ...configuredOptions(uri), ...withResolvedPaths(uri, command, options) },
    };
    const work = runInThreads(job, {
      signal: this.cancellation.signal,
      onProgress: (progress) => {
        this.progress = progress;
        this.notify?.(progress);
        this.onChange();
      },
      onPreview: (reports) => {
        this.reports = reports;
        this.onChange();
      },
    }).then(
      (result) => void (this.reports = reportsOf(result)),
      (thrown: unknown) => {
        if (!this.cancelled) {
          this.reports = [failureReport(command, [explainFailure(thrown, DEFAULT_LIMITS)])];
          return;
        }
        // The finished points of a sweep stand; estimates that were still moving are not exact.
        this.reports = this.reports.map((report) => (report.sweep ? report : { ...report, stopped: true }));
      },
    );
    const timer = setTimeout(
      () => this.showNotification(findMethod(command)?.title ?? 'Run', work),
      NOTIFY_AFTER_MS,
    );
    await work.finally(() => clearTimeout(timer));
  }

  private showNotification(title: string, work: Promise<void>): void {
    void window.withProgress(
      { location: ProgressLocation.Notification, title: `Markov: ${title}`, cancellable: true },
      (bar, token) => {
        token.onCancellationRequested(() => this.cancel());
        let shown = 0;
        this.notify = ({ stage, fraction = shown }) => {
          bar.report({ message: stage, increment: 100 * (fraction - shown) });
          shown = fraction;
        };
        return work;
      },
    );
  }
}

/** Where relative paths start, and save dialogs open. */
export function folderOf(uri: Uri | undefined): string {
  return uri?.scheme === 'file'
    ? dirname(uri.fsPath)
    : (workspace.workspaceFolders?.[0].uri.fsPath ?? homedir());
}

function withResolvedPaths(uri: Uri, command: string, options: Options): Options {
  const table = findMethod(command)?.options ?? {};
  return Object.fromEntries(
    Object.entries(options).map(([key, value]) => [
      key,
      table[key]?.type === 'output' ? resolve(folderOf(uri), String(value)) : value,
    ]),
  );
}
