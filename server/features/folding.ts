import { type FoldingRange, FoldingRangeKind } from 'vscode-languageserver';
import type { Range } from '../../core/diagnostics';
import type { Action } from '../../core/language/syntax/tree';
import type { Snapshot } from '../snapshot';

export function foldingRanges(snapshot: Snapshot): FoldingRange[] {
  const { declarations = [], comments = [] } = snapshot.syntax?.tree ?? {};
  const before = (range: Range, column: number) =>
    snapshot.textOf({ ...range, line: range.endLine, column: 1, endColumn: column }).trim();
  const folds: FoldingRange[] = [];
  const fold = (range: Range) => {
    // A closing bracket on a line of its own stays in view.
    const endLine =
      range.endLine - (range.endLine > range.line && before(range, range.endColumn).length === 1 ? 2 : 1);
    if (endLine >= range.line) folds.push({ startLine: range.line - 1, endLine });
  };
  const foldBlocks = (actions: Action[]) => {
    for (const action of actions) {
      fold(action.range);
      if (action.kind === 'for') foldBlocks(action.body);
      if (action.kind === 'if') foldBlocks([...action.whenTrue, ...action.whenFalse]);
    }
  };
  for (const declaration of declarations) {
    fold(declaration.range);
    if (declaration.kind === 'event') foldBlocks(declaration.body);
  }
  const listed = declarations.filter(({ kind }) => kind === 'transition' || kind === 'context');
  const wholeLines = comments.filter((comment) => before(comment, comment.column) === '');
  return [
    ...folds,
    ...runsOfLines(listed.map(({ range }) => range)),
    ...runsOfLines(wholeLines).map((run) => ({ ...run, kind: FoldingRangeKind.Comment })),
  ];
}

function runsOfLines(ranges: Range[]): FoldingRange[] {
  const runs: FoldingRange[] = [];
  for (const { line, endLine } of ranges) {
    const last = runs.at(-1);
    if (last && line - 2 <= last.endLine) last.endLine = endLine - 1;
    else runs.push({ startLine: line - 1, endLine: endLine - 1 });
  }
  return runs.filter(({ startLine, endLine }) => endLine > startLine);
}
