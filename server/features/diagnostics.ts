import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as lsp from 'vscode-languageserver';
import type { Diagnostic } from '../../core/diagnostics';
import { toRange } from '../positions';
import type { Snapshot } from '../snapshot';

const SEVERITIES = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  info: lsp.DiagnosticSeverity.Information,
};

/** How long what reading found is held back for the checks, so that theirs do not flicker at each key. */
const HOLD_MS = { changed: 25, same: 400 };

export function toDiagnostic({ document }: Snapshot, diagnostic: Diagnostic): lsp.Diagnostic {
  const { severity, code, message, range, file } = diagnostic;
  const firstLine = () => {
    const [text] = document.getText(lsp.Range.create(0, 0, 1, 0)).split(/[\r\n]/);
    return lsp.Range.create(0, 0, 0, text.length);
  };
  const common = { severity: SEVERITIES[severity], code, source: 'markov' };
  if (!file) return { ...common, message, range: range ? toRange(range) : firstLine() };
  const uri = pathToFileURL(resolve(dirname(fileURLToPath(document.uri)), basename(file))).href;
  const location = { uri, range: range ? toRange(range) : lsp.Range.create(0, 0, 0, 0) };
  return {
    ...common,
    message: `${basename(file)}${range ? `:${range.line}` : ''}: ${message}`,
    range: firstLine(),
    relatedInformation: [{ location, message }],
  };
}

export class DiagnosticPublisher {
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly lastRead = new Map<string, string>();

  constructor(private readonly connection: lsp.Connection) {}

  publish(snapshot: Snapshot, stage: 'read' | 'checked'): void {
    const { uri, version } = snapshot.document;
    const send = () => {
      const diagnostics = snapshot.diagnostics.map((diagnostic) => toDiagnostic(snapshot, diagnostic));
      void this.connection.sendDiagnostics({ uri, version, diagnostics });
    };
    this.dropPending(uri);
    if (stage === 'checked') return send();
    const summary = snapshot.diagnostics.map(({ message }) => message).join('\n');
    this.timers.set(
      uri,
      setTimeout(send, summary === (this.lastRead.get(uri) ?? '') ? HOLD_MS.same : HOLD_MS.changed),
    );
    this.lastRead.set(uri, summary);
  }

  dropPending(uri: string): void {
    clearTimeout(this.timers.get(uri));
    this.timers.delete(uri);
  }

  clear(uri: string): void {
    this.dropPending(uri);
    this.lastRead.delete(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }
}
