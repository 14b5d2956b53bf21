import { dirname } from 'node:path';
import {
  type ExtensionContext,
  RelativePattern,
  TabInputCustom,
  TabInputText,
  Uri,
  type WebviewPanel,
  window,
  workspace,
} from 'vscode';
import type { PanelState } from '../core/messages/panel';
import type { ModelDocuments } from './documents';
import { PANEL_TYPE } from './panel';
import { ReportViewer } from './report-viewer';
import { Session } from './session';

/** Keeps a session for each model that was run or previewed, and tells it what happens to its file. */
export class Sessions {
  private readonly sessions = new Map<string, Session>();
  private readonly viewers = new Set<ReportViewer>();
  private lastModel?: Uri;

  constructor(
    private readonly context: ExtensionContext,
    private readonly documents: ModelDocuments,
  ) {
    context.subscriptions.push(
      workspace.onDidChangeTextDocument((event) => {
        if (event.contentChanges.length > 0) this.sessions.get(event.document.uri.toString())?.edited(event);
      }),
      workspace.onDidOpenTextDocument(({ uri }) => void this.sessions.get(uri.toString())?.fileChanged()),
      window.onDidChangeVisibleTextEditors(() => this.sessions.forEach((session) => session.redraw())),
      window.onDidChangeActiveTextEditor((editor) => {
        if (editor && documents.isModel(editor.document)) this.lastModel = editor.document.uri;
      }),
      window.registerWebviewPanelSerializer(PANEL_TYPE, {
        deserializeWebviewPanel: async (view, saved?: PanelState) => {
          if (saved?.document) this.of(Uri.parse(saved.document)).attach(view, saved);
          else if (saved?.result) this.view(view, saved);
          else view.dispose();
        },
      }),
    );
  }

  of(uri: Uri): Session {
    const known = this.sessions.get(uri.toString());
    if (known) return known;
    const session = new Session(uri, this.context.extensionUri);
    this.sessions.set(uri.toString(), session);
    this.context.subscriptions.push(session);
    if (uri.scheme === 'file') {
      const watcher = workspace.createFileSystemWatcher(
        new RelativePattern(Uri.file(dirname(uri.fsPath)), '*'),
      );
      const onEvent = (changed: Uri): unknown => changed.fsPath === uri.fsPath && session.fileChanged();
      this.context.subscriptions.push(watcher, watcher.onDidChange(onEvent), watcher.onDidCreate(onEvent));
    }
    return session;
  }

  /** Shows a saved report. */
  view(view: WebviewPanel, state: PanelState): void {
    const viewer = new ReportViewer(view, this.context.extensionUri, state, () =>
      this.viewers.delete(viewer),
    );
    this.viewers.add(viewer);
  }

  cancelAll(): void {
    this.sessions.forEach((session) => session.cancel());
  }

  /** The file that a command is about, even while a panel or the walkthrough has the focus. */
  currentFile(): Uri | undefined {
    const focused = [...this.sessions.values()].find(({ panel }) => panel?.view.active);
    const tab = window.tabGroups.activeTabGroup.activeTab?.input;
    const inTab = tab instanceof TabInputText || tab instanceof TabInputCustom ? tab.uri : undefined;
    const visible = window.visibleTextEditors
      .map(({ document }) => document)
      .filter((document) => this.documents.isModel(document));
    return focused?.uri ?? inTab ?? visible[0]?.uri ?? this.lastModel;
  }

  /** What Export Results acts on. */
  currentState(): PanelState | undefined {
    const viewer = [...this.viewers].find(({ panel }) => panel.view.active);
    return (viewer ?? this.sessions.get(String(this.currentFile())))?.state();
  }
}
