import type { Entity } from '../../core/language/names';
import { span } from '../../core/language/syntax/tree';
import type { Snapshot } from '../snapshot';

const LONGEST_SIGNATURE = 300;

/** The declaration as written; of an event, its head. */
export function signatureOf(snapshot: Snapshot, { kind, name, range, declaration }: Entity): string {
  if (kind === 'state' || kind === 'symbol' || kind === 'local') return `${kind} ${name}`;
  const head = declaration.kind === 'event' && declaration.body.at(0);
  const text = snapshot.textOf(
    head
      ? span(declaration.keyword, { ...range, endLine: head.range.line, endColumn: head.range.column })
      : declaration.range,
  );
  const trimmed = head ? text.replace(/\s*\{[^{]*$/, '') : text;
  return trimmed.length > LONGEST_SIGNATURE ? `${trimmed.slice(0, LONGEST_SIGNATURE)}…` : trimmed;
}

/** The comment lines just above a declaration, or the comment at the end of its line. */
export function commentOf(snapshot: Snapshot, { kind, declaration: { range } }: Entity): string {
  if (kind === 'state' || kind === 'symbol' || kind === 'local') return '';
  const comments = snapshot.syntax?.tree.comments ?? [];
  const onLine = (line: number) => comments.find((comment) => comment.line === line);
  const trailing = onLine(range.line);
  const found = trailing ? [trailing] : [];
  for (
    let above = onLine(range.line - 1);
    above && !trailing && found.length < 12;
    above = onLine(above.line - 1)
  ) {
    if (snapshot.textOf({ ...above, column: 1, endColumn: above.column }).trim() !== '') break;
    found.unshift(above);
  }
  return found.map((comment) => snapshot.textOf(comment).replace(/^#+\s*/, '')).join(' ');
}
