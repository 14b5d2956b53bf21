/** Definition, references and highlights. */
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type Location,
  type Position,
} from 'vscode-languageserver';
import type { Occurrence } from '../../core/language/names';
import { toRange } from '../positions';
import type { Snapshot } from '../snapshot';

/** Every occurrence of what is named at a position, in the order of the text. */
export function occurrencesAt({ syntax }: Snapshot, position: Position): Occurrence[] {
  const entity = syntax?.occurrenceAt(position)?.entity;
  if (!syntax || !entity) return [];
  const found = syntax.names.occurrences.filter((occurrence) => occurrence.entity === entity);
  return found.sort(({ range: a }, { range: b }) => a.line - b.line || a.column - b.column);
}

export function isDefinition({ range, entity }: Occurrence): boolean {
  return range === entity?.range;
}

export function definition(
  { syntax, document: { uri } }: Snapshot,
  position: Position,
): Location | undefined {
  const entity = syntax?.occurrenceAt(position)?.entity;
  return entity && { uri, range: toRange(entity.range) };
}

export function references(snapshot: Snapshot, position: Position, includeDeclaration: boolean): Location[] {
  return occurrencesAt(snapshot, position)
    .filter((occurrence) => includeDeclaration || occurrence.role !== 'declaration')
    .map(({ range }) => ({ uri: snapshot.document.uri, range: toRange(range) }));
}

export function highlights(snapshot: Snapshot, position: Position): DocumentHighlight[] {
  return occurrencesAt(snapshot, position).map(({ range, role }) => ({
    range: toRange(range),
    kind:
      role === 'assigned' || role === 'declaration'
        ? DocumentHighlightKind.Write
        : DocumentHighlightKind.Read,
  }));
}
