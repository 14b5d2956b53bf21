import { type SemanticTokens, SemanticTokensBuilder } from 'vscode-languageserver';
import type { Entity } from '../../core/language/names';
import { BUILT_INS } from '../../core/language/typing/built-ins';
import type { Snapshot } from '../snapshot';
import { isDefinition } from './navigation';

export const TOKEN_LEGEND = {
  tokenTypes: ['variable', 'parameter', 'function', 'property', 'event', 'enumMember'],
  tokenModifiers: ['declaration', 'readonly', 'modification', 'defaultLibrary'],
};

const TYPES: Record<Entity['kind'], string> = {
  param: 'variable',
  let: 'variable',
  var: 'variable',
  local: 'parameter',
  function: 'function',
  map: 'function',
  reward: 'property',
  event: 'event',
  state: 'enumMember',
  symbol: 'enumMember',
};

/** Only names: the grammar colours the rest, but cannot know that `rate` or `run` is a name here. */
export function semanticTokens({ syntax }: Snapshot): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  const occurrences = syntax?.names.occurrences ?? [];
  for (const occurrence of occurrences.toSorted(
    ({ range: a }, { range: b }) => a.line - b.line || a.column - b.column,
  )) {
    const { entity, range, role, name } = occurrence;
    if (!entity && !(role === 'function' && BUILT_INS.has(name))) continue;
    const modifiers = [
      isDefinition(occurrence),
      entity?.kind === 'param' || entity?.kind === 'let',
      role === 'assigned',
      !entity,
    ];
    builder.push(
      range.line - 1,
      range.column - 1,
      range.endColumn - range.column,
      TOKEN_LEGEND.tokenTypes.indexOf(entity ? TYPES[entity.kind] : 'function'),
      modifiers.reduce((bits, isSet, bit) => bits | (+isSet << bit), 0),
    );
  }
  return { data: builder.build().data };
}
