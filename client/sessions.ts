import { dirname } from 'node:path';
import {
  Disposable,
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
import { COMPANION, type ModelDocuments, openDocumentAt } from './documents';
import { PANEL_TYPE } from './panel';
import { ReportViewer } from './report-viewer';
import { Session } from './session';

/** Keeps a session for each model that was run or previewed, and tells it what happens to its file. */
export class Sessions {
  private readonly sessions = new Map<string, Session>();
  private readonly resources = new Map<Session, Disposable>();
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
      // A change of language also closes a document, and opens it again at once.
      workspace.onDidCloseTextDocument(({ uri }) => queueMicrotask(() => this.dropIfUnseen(uri))),
      new Disposable(() => this.resources.forEach((each) => each.dispose())),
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
    const session = new Session(uri, this.context.extensionUri, () => this.dropIfUnseen(uri));
    this.sessions.set(uri.toString(), session);
    this.resources.set(session, Disposable.from(session, ...watch(uri, () => void session.fileChanged())));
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

  /** Results can be large, and the next `Untitled-1` must not inherit those of the last. */
  private dropIfUnseen(uri: Uri): void {
    const session = this.sessions.get(uri.toString());
    if (!session || session.panel || openDocumentAt(uri)) return;
    this.sessions.delete(uri.toString());
    this.resources.get(session)?.dispose();
    this.resources.delete(session);
  }
}

function watch(uri: Uri, onChange: () => void): Disposable[] {
  if (uri.scheme !== 'file') return [];
  const watcher = workspace.createFileSystemWatcher(new RelativePattern(Uri.file(dirname(uri.fsPath)), '*'));
  const onEvent = (changed: Uri): unknown =>
    (changed.fsPath === uri.fsPath || COMPANION.test(changed.path)) && onChange();
  return [watcher, watcher.onDidChange(onEvent), watcher.onDidCreate(onEvent), watcher.onDidDelete(onEvent)];
}
