import { fileURLToPath } from 'node:url';
import { type Connection, TextDocuments } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Checker } from './checking/checker';
import { DiagnosticPublisher } from './features/diagnostics';
import { readSettings, type Settings } from './settings';
import { Snapshot } from './snapshot';

function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

/** The open documents. Each change makes a new snapshot and has it checked. */
export class Workspace {
  settings: Settings = readSettings(undefined);
  onSolved: (snapshot: Snapshot) => void = () => undefined;
  private readonly snapshots = new Map<string, Snapshot>();
  private readonly publisher: DiagnosticPublisher;

  constructor(
    connection: Connection,
    private readonly checker: Checker,
  ) {
    this.publisher = new DiagnosticPublisher(connection);
    const documents = new TextDocuments(TextDocument);
    documents.onDidChangeContent(({ document }) => this.check(document));
    documents.onDidClose(({ document }) => this.close(document.uri));
    documents.listen(connection);
  }

  get(uri: string): Snapshot | undefined {
    return this.snapshots.get(uri);
  }

  configure(section: unknown): void {
    const settings = readSettings(section);
    const haveLimitsChanged = JSON.stringify(settings.limits) !== JSON.stringify(this.settings.limits);
    this.settings = settings;
    if (haveLimitsChanged) this.checkAgain(() => true);
  }

  checkAgain(isAffected: (snapshot: Snapshot) => boolean): void {
    for (const snapshot of [...this.snapshots.values()].filter(isAffected)) this.check(snapshot.document);
  }

  private check(document: TextDocument): void {
    const { uri } = document;
    const snapshot = new Snapshot(document);
    this.snapshots.get(uri)?.retire();
    this.snapshots.set(uri, snapshot);
    this.publisher.dropPending(uri);
    const { languageId } = snapshot.document;
    this.checker.check(uri, {
      job: { path: pathOf(uri), languageId, text: document.getText(), limits: this.settings.limits },
      report: (progress) => {
        snapshot.record(progress);
        if (progress.stage === 'read' || progress.stage === 'checked')
          this.publisher.publish(snapshot, progress.stage);
        if (progress.stage === 'solved') this.onSolved(snapshot);
      },
    });
  }

  private close(uri: string): void {
    this.snapshots.get(uri)?.retire();
    this.snapshots.delete(uri);
    this.checker.forget(uri);
    this.publisher.clear(uri);
  }
}
