import type { TextEdit } from '../../core/diagnostics';
import { type Declaration, endOf } from '../../core/language/syntax/tree';
import type { Snapshot } from '../snapshot';

/** Adds lines after a declaration and the comment at its end. */
export function linesAfter({ syntax }: Snapshot, { range }: Declaration, lines: string[]): TextEdit {
  const comment = syntax?.tree.comments.find(({ line }) => line === range.endLine);
  return { range: endOf(comment ?? range), text: lines.map((line) => `\n${line}`).join('') };
}
