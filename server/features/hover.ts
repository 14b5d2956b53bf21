import { type Hover, MarkupKind, type Position } from 'vscode-languageserver';
import type { Range } from '../../core/diagnostics';
import { RUN_COMMANDS, runOptionsOf } from '../../core/language/lowering/run-lines';
import type { Occurrence } from '../../core/language/names';
import type { Declaration, DeclarationOf } from '../../core/language/syntax/tree';
import { BUILT_INS } from '../../core/language/typing/built-ins';
import { contains, toRange } from '../positions';
import type { Snapshot } from '../snapshot';
import { describeAliasRow, describeChain, describeDoeblin, describeState } from './describe-chain';
import { commentOf, signatureOf } from './describe-entity';
import { KEYWORD_HELP } from './keywords';
import { code, codeBlock, plain } from './markdown';
import { showNumber } from './numbers';

/** On `matrix` itself, the alias tables of at most this many rows. */
const MOST_ALIAS_ROWS = 6;

function shown(range: Range, paragraphs: (string | undefined | false)[]): Hover | undefined {
  const value = paragraphs.filter(Boolean).join('\n\n');
  return value ? { range: toRange(range), contents: { kind: MarkupKind.Markdown, value } } : undefined;
}

export function hover(snapshot: Snapshot, position: Position): Hover | undefined {
  const { syntax, facts } = snapshot;
  if (!syntax) {
    const state = facts?.states.find(({ range }) => contains(range, position));
    if (facts && state) return shown(state.range, [describeState(facts, state), describeAliasRow(state)]);
    return facts && contains(facts.header, position)
      ? shown(facts.header, [describeChain(facts)])
      : undefined;
  }
  const declaration = syntax.tree.declarations.find(({ range }) => contains(range, position));
  const occurrence = syntax.occurrenceAt(position);
  if (occurrence) return shown(occurrence.range, describeName(snapshot, occurrence));
  if (!declaration) return undefined;
  if (declaration.kind !== 'transition' && contains(declaration.keyword, position)) {
    return shown(declaration.keyword, describeKeyword(snapshot, declaration));
  }
  if (declaration.kind === 'run') return hoverInRunLine(declaration, position);
  return declaration.kind === 'matrix' ? hoverInMatrix(snapshot, declaration, position) : undefined;
}

function describeName(snapshot: Snapshot, occurrence: Occurrence): (string | undefined)[] {
  const { facts, values } = snapshot;
  const { entity, name, within } = occurrence;
  const valueAt = ({ line, column }: Range) => {
    const number = values.find(({ range }) => range.line === line && range.column === column);
    return number && `Value: ${showNumber(number, 6)}`;
  };
  if (!entity) {
    const builtIn = occurrence.role === 'function' ? BUILT_INS.get(name) : undefined;
    if (builtIn) return [codeBlock(builtIn.signature), plain(builtIn.help)];
    return ['rest', 'state', 'bool', 'inf'].includes(name)
      ? [valueAt(occurrence.range), KEYWORD_HELP.get(name)]
      : [];
  }
  if (entity.kind === 'state') {
    const state = facts?.states.find((candidate) => candidate.name === name);
    if (!facts || !state) return [`State ${code(name)}`];
    return [describeState(facts, state), within.kind === 'matrix' ? describeAliasRow(state) : undefined];
  }
  if (entity.kind === 'symbol') return [`Symbol ${code(name)}`];
  const { declaration, kind } = entity;
  const reward = kind === 'reward' ? facts?.rewards.find((candidate) => candidate.name === name) : undefined;
  return [
    codeBlock(signatureOf(snapshot, entity)),
    (kind === 'param' || kind === 'let') && 'value' in declaration
      ? valueAt(declaration.value.range)
      : undefined,
    reward && `Long-run ${reward.isSet ? 'probability' : 'mean'}: ${showNumber(reward.mean, 6)}`,
    plain(commentOf(snapshot, entity)),
  ];
}

function describeKeyword({ facts }: Snapshot, declaration: Declaration): (string | undefined)[] {
  if (declaration.kind === 'header')
    return [KEYWORD_HELP.get(declaration.model), facts && describeChain(facts)];
  if (declaration.kind !== 'matrix' || !facts) return [KEYWORD_HELP.get(declaration.kind)];
  const rows =
    facts.states.length <= MOST_ALIAS_ROWS
      ? facts.states.map(describeAliasRow)
      : ['Hover on a row for its alias table.'];
  return [describeChain(facts), ...rows];
}

function hoverInMatrix(
  { facts }: Snapshot,
  { rows }: DeclarationOf<'matrix'>,
  position: Position,
): Hover | undefined {
  const row = rows.find(({ range }) => contains(range, position));
  const state = facts?.states.find(({ range }) => contains(range, position));
  if (!facts || !row || !state) return undefined;
  const column = row.entries.findIndex(({ range }) => contains(range, position));
  return shown(row.entries[column]?.range ?? row.range, [
    column >= 0 && `From ${code(state.name)} to ${code(facts.states[column].name)}`,
    describeAliasRow(state),
    describeDoeblin(facts),
  ]);
}

function hoverInRunLine({ command, options }: DeclarationOf<'run'>, position: Position): Hover | undefined {
  if (contains(command.range, position)) {
    const method = RUN_COMMANDS.find(({ name }) => name === command.name);
    return method && shown(command.range, [`**${method.title}**: ${plain(method.summary)}`]);
  }
  const flag = options.find(({ name }) => contains(name.range, position))?.name;
  const option = flag && runOptionsOf(command.name).get(flag.name);
  return (
    option &&
    shown(flag.range, [
      `${code(flag.name)}: ${plain(option.help)}`,
      option.type === 'choice' && `One of ${option.choices.map(code).join(', ')}.`,
      'default' in option && `Default: ${code(String(option.default))}`,
    ])
  );
}
