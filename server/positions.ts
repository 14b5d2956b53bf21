/** Between core's places, which count from 1, and the protocol's, which count from 0. */
import type * as lsp from 'vscode-languageserver';
import type { Range, TextEdit } from '../core/diagnostics';

export function toRange({ line, column, endLine, endColumn }: Range): lsp.Range {
  return {
    start: { line: line - 1, character: column - 1 },
    end: { line: endLine - 1, character: endColumn - 1 },
  };
}

export function toEdit({ range, text }: TextEdit): lsp.TextEdit {
  return { range: toRange(range), newText: text };
}

function isBefore(a: lsp.Position, b: lsp.Position): boolean {
  return a.line < b.line || (a.line === b.line && a.character < b.character);
}

/** Touching counts, as a cursor at the end of a word is still on it. */
export function overlaps(a: lsp.Range, b: lsp.Range): boolean {
  return !isBefore(a.end, b.start) && !isBefore(b.end, a.start);
}

export function contains(range: Range, position: lsp.Position): boolean {
  const line = position.line + 1;
  return (
    line >= range.line &&
    line <= range.endLine &&
    overlaps(toRange(range), { start: position, end: position })
  );
}
