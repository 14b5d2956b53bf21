import { type CodeAction, CodeActionKind, type Range as Selection } from 'vscode-languageserver';
import type { Diagnostic, Fix } from '../../core/diagnostics';
import { overlaps, toEdit } from '../positions';
import type { Snapshot } from '../snapshot';
import { declareName } from './declare-name';
import { toDiagnostic } from './diagnostics';
import { makeLazy } from './make-lazy';

/** Fixes that need the text, which a check of the model does not have. */
function fixesFromSyntax(snapshot: Snapshot, diagnostic: Diagnostic): Fix[] {
  if (diagnostic.code === 'periodic') return makeLazy(snapshot);
  return diagnostic.code === 'unknown-name' && diagnostic.range
    ? declareName(snapshot, diagnostic.range)
    : [];
}

export function quickFixes(snapshot: Snapshot, selection: Selection): CodeAction[] {
  // A fix is offered anywhere on its diagnostic's lines.
  const lines = {
    start: { ...selection.start, character: 0 },
    end: { ...selection.end, character: Infinity },
  };
  return snapshot.diagnostics.flatMap((diagnostic) => {
    const shown = toDiagnostic(snapshot, diagnostic);
    if (diagnostic.file || !overlaps(shown.range, lines)) return [];
    return [...(diagnostic.fixes ?? []), ...fixesFromSyntax(snapshot, diagnostic)].map(
      ({ title, edits }, rank) => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [shown],
        isPreferred: rank === 0 && overlaps(shown.range, selection),
        edit: { changes: { [snapshot.document.uri]: edits.map(toEdit) } },
      }),
    );
  });
}
