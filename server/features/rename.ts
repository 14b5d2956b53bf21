import {
  LSPErrorCodes,
  type Position,
  type Range,
  ResponseError,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Entity, Names } from '../../core/language/names';
import { isIdentifier, isIntegerLabel, unquote, writeLabel } from '../../core/language/syntax/labels';
import { toEdit, toRange } from '../positions';
import { type Snapshot, Syntax } from '../snapshot';
import { occurrencesAt } from './navigation';

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

export function prepareRename(
  { syntax }: Snapshot,
  position: Position,
): { range: Range; placeholder: string } {
  const occurrence = syntax?.occurrenceAt(position);
  if (!occurrence?.entity) refuse('Only a name that the model declares can be renamed.');
  return { range: toRange(occurrence.range), placeholder: occurrence.name };
}

export function rename(snapshot: Snapshot, position: Position, typed: string): WorkspaceEdit {
  const { syntax, document } = snapshot;
  const occurrences = occurrencesAt(snapshot, position);
  const entity = occurrences.at(0)?.entity;
  if (!syntax || !entity) refuse('Only a name that the model declares can be renamed.');
  const isLabel = entity.kind === 'state' || entity.kind === 'symbol';
  const name = isLabel && /^".*"$/.test(typed) ? unquote(typed) : typed.trim();
  if (isLabel ? name === '' : !isIdentifier(name))
    refuse(`'${name}' is not a name: use letters, digits and _.`);
  if (isLabel && changesNumbers(syntax.names, entity, name)) {
    refuse(`The model computes with its ${entity.kind}s as numbers, so this would change its meaning.`);
  }
  const edits = occurrences.map(({ range }) => toEdit({ range, text: writeLabel(name) }));
  const renamed = new Syntax(TextDocument.applyEdits(document, edits));
  if (bindings(renamed.names) !== bindings(syntax.names) || (renamed.hasErrors && !syntax.hasErrors)) {
    refuse(`'${name}' already means something else here.`);
  }
  return { changes: { [document.uri]: edits } };
}

/** `state` and `past` give a label's own number where all labels are integers. */
function changesNumbers({ labels, occurrences }: Names, entity: Entity, name: string): boolean {
  const areOthersIntegers = [...labels.keys()].every(
    (label) => label === entity.name || isIntegerLabel(label),
  );
  const isRead = occurrences.some((use) => !use.entity && ['state', 'past', 'discounted'].includes(use.name));
  return isRead && areOthersIntegers && (isIntegerLabel(entity.name) || isIntegerLabel(name));
}

/** Which occurrences refer to the same thing, whatever it is called. A rename must not change it. */
function bindings({ occurrences }: Names): string {
  const numbers = new Map<Entity | string, number>();
  const numbered = occurrences.map(({ entity, name }) => {
    // Events and maps are never referred to, but two must not share a name.
    const key =
      !entity || entity.kind === 'event' || entity.kind === 'map' ? `${entity?.kind} ${name}` : entity;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key);
  });
  return numbered.join();
}
