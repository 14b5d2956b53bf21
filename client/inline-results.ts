import {
  type DecorationOptions,
  type Disposable,
  type TextDocumentChangeEvent,
  type TextEditor,
  ThemeColor,
  window,
} from 'vscode';

interface InlineResult {
  line: number;
  headline: string;
  fingerprint: string;
}

/** The headlines at the ends of one document's lines. */
export class InlineResults implements Disposable {
  private readonly style = window.createTextEditorDecorationType({ after: { margin: '0 0 0 2em' } });
  private results: InlineResult[] = [];

  set(result: InlineResult): void {
    this.results = [...this.results.filter(({ line }) => line !== result.line), result];
  }

  /** Keeps each result on its line as lines come and go above it, and drops it with its line. */
  follow({ contentChanges }: TextDocumentChangeEvent): void {
    for (const { range, text } of contentChanges) {
      const added = text.split('\n').length - 1 - (range.end.line - range.start.line);
      this.results = this.results.flatMap((result) => {
        const pushed =
          result.line > range.end.line || (result.line === range.end.line && range.end.character === 0);
        if (pushed) return [{ ...result, line: result.line + added }];
        const survives =
          result.line < range.start.line ||
          (result.line === range.start.line && (range.isSingleLine || range.start.character > 0));
        return survives ? [result] : [];
      });
    }
  }

  draw(editor: TextEditor, currentFingerprint: string): void {
    const decorations = this.results
      .filter(({ line }) => line < editor.document.lineCount)
      .map(({ line, headline, fingerprint }): DecorationOptions => {
        const stale = fingerprint !== currentFingerprint;
        const { range } = editor.document.lineAt(line);
        const after = {
          contentText: stale ? `stale: ${headline}` : `→ ${headline}`,
          color: new ThemeColor(stale ? 'disabledForeground' : 'textLink.foreground'),
          fontStyle: stale ? 'italic' : 'normal',
        };
        return { range: range.with(range.end), renderOptions: { after } };
      });
    editor.setDecorations(this.style, decorations);
  }

  dispose(): void {
    this.style.dispose();
  }
}
