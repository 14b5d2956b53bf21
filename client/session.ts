import { basename } from 'node:path';
import { type Disposable, type TextDocumentChangeEvent, type Uri, type WebviewPanel, window } from 'vscode';
import type { FromPanel, PanelResult, PanelState } from '../core/messages/panel';
import type { Report } from '../core/report/report';
import { exportResults, exportSvg } from './commands/export';
import { fingerprintOf, snapshotOf } from './documents';
import { InlineResults } from './inline-results';
import { LivePreview } from './live-preview';
import { createWebviewPanel, Panel, type PanelOwner } from './panel';
import { Run, type RunRequest } from './run';
import { appendRunLine, reveal } from './source-edits';
import { headlineOf, optionsBehind } from './summaries';

/** Reports, with the text that they were computed from. It travels to the panel and back on a reload. */
interface Outcome extends Pick<PanelResult, 'reports'> {
  fingerprint?: string;
}

/** One model's panel, runs and results. */
export class Session implements PanelOwner, Disposable {
  panel?: Panel;
  private readonly preview: LivePreview;
  private readonly inline = new InlineResults();
  private fingerprint = '';
  private request?: RunRequest;
  private running?: { run: Run; fingerprint: string };
  private result?: Outcome;
  private pinned?: Outcome;
  private notice?: string;

  constructor(
    readonly uri: Uri,
    private readonly extension: Uri,
    private readonly onPanelClosed: () => void,
  ) {
    this.preview = new LivePreview(uri, () => this.panel?.refresh());
  }

  state(): PanelState {
    const judged = (outcome?: Outcome): PanelResult | undefined =>
      outcome?.reports.length ? { ...outcome, stale: outcome.fingerprint !== this.fingerprint } : undefined;
    const { running } = this;
    return {
      document: this.uri.toString(),
      title: basename(this.uri.path),
      preview: this.preview.report,
      parameters: this.preview.parameters,
      request: this.request,
      progress: running?.run.progress,
      result: judged(
        running ? { reports: running.run.reports, fingerprint: running.fingerprint } : this.result,
      ),
      pinned: judged(this.pinned),
      notice: this.notice,
    };
  }

  show(): void {
    if (this.panel) this.panel.view.reveal(undefined, true);
    else this.attach(createWebviewPanel());
  }

  /** Takes over a panel: a new one, or one that the editor restored with what it had shown. */
  attach(view: WebviewPanel, saved?: PanelState): void {
    // The panel that gives way must not take a run, or this session, with it.
    this.panel?.dispose();
    this.request ??= saved?.request;
    this.result ??= saved?.result;
    this.pinned ??= saved?.pinned;
    this.panel = new Panel(view, this.extension, this);
    void this.fileChanged();
  }

  /**
   * Starts a command on the text as it is now. `line`, counted from 0, is where its headline goes;
   * `extraOptions` apply to this run without showing in the form.
   */
  async run(
    request: RunRequest,
    { line, extraOptions }: { line?: number; extraOptions?: RunRequest['options'] } = {},
  ): Promise<Report[]> {
    const { file, fingerprint } = await snapshotOf(this.uri);
    this.running?.run.cancel();
    const run = new Run(() => this.panel?.refresh());
    this.running = { run, fingerprint };
    this.fingerprint = fingerprint;
    this.notice = undefined;
    if (request.command !== 'run') this.request = request;
    this.show();
    this.changed();

    await run.start(this.uri, file, { ...request, options: { ...request.options, ...extraOptions } });
    if (this.running?.run !== run) return run.reports;
    this.running = undefined;
    const { reports } = run;
    this.result = { reports, fingerprint };
    if (run.cancelled) this.notice = 'Cancelled.';
    if (request.command === 'run' && reports.length > 0 && reports[0].command !== 'run')
      this.request = { command: reports[0].command, options: optionsBehind(reports) };
    if (line !== undefined && !run.cancelled && fingerprint === this.fingerprint)
      this.inline.set({ line, fingerprint, headline: headlineOf(reports) });
    this.redraw();
    return reports;
  }

  cancel(): void {
    this.running?.run.cancel();
  }

  receive(message: FromPanel): void {
    switch (message.type) {
      case 'run':
        return void this.run({ command: message.command, options: message.options });
      case 'cancel':
        return this.cancel();
      case 'pin':
      case 'unpin':
        this.pinned = message.type === 'pin' ? this.result : undefined;
        return this.redraw();
      case 'saveRunLine':
        return void appendRunLine(this.uri, message);
      case 'reveal':
        return void reveal(this.uri, message.range);
      case 'export':
        return void exportResults(this.state(), message.format);
      case 'exportSvg':
        return void exportSvg(this.state(), message);
      case 'ready':
    }
  }

  closed(): void {
    this.panel = undefined;
    this.stopWork();
    this.onPanelClosed();
  }

  edited(event: TextDocumentChangeEvent): void {
    this.inline.follow(event);
    this.fingerprint = fingerprintOf(event.document);
    this.changed();
  }

  async fileChanged(): Promise<void> {
    this.fingerprint = (await snapshotOf(this.uri)).fingerprint;
    this.changed();
  }

  redraw(): void {
    this.panel?.refresh();
    for (const editor of window.visibleTextEditors) {
      if (editor.document.uri.toString() === this.uri.toString()) this.inline.draw(editor, this.fingerprint);
    }
  }

  dispose(): void {
    this.stopWork();
    this.inline.dispose();
  }

  private stopWork(): void {
    this.preview.stop();
    this.cancel();
  }

  private changed(): void {
    if (this.panel && this.request?.command !== 'fit') this.preview.update(this.request?.options);
    this.redraw();
  }
}
