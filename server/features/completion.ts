import { type CompletionItem, CompletionItemKind as Kind, type Position } from 'vscode-languageserver';
import { formOf, misplacement } from '../../core/language/lowering/model';
import type { Entity, Occurrence } from '../../core/language/names';
import { writeLabel } from '../../core/language/syntax/labels';
import { type Token, tokensOf } from '../../core/language/syntax/lexer';
import { DECLARATION_KEYWORDS } from '../../core/language/syntax/token-stream';
import { type Declaration, declarationsOf } from '../../core/language/syntax/tree';
import { BUILT_INS } from '../../core/language/typing/built-ins';
import { contains } from '../positions';
import { type Snapshot, Syntax } from '../snapshot';
import { completeRunLine } from './complete-run-line';
import { signatureOf } from './describe-entity';
import { KEYWORD_HELP } from './keywords';

/** Stands in for the word being typed, so that the parser tells what belongs there. */
const PLACEHOLDER = 'wordBeingTyped';
const HEADERS = ['dtmc', 'ctmc', 'source'];
const MOST_LABELS = 1000;

const KINDS: Record<Entity['kind'], Kind> = {
  param: Kind.Constant,
  let: Kind.Constant,
  function: Kind.Function,
  var: Kind.Variable,
  local: Kind.Variable,
  reward: Kind.Property,
  event: Kind.Event,
  map: Kind.Function,
  state: Kind.EnumMember,
  symbol: Kind.EnumMember,
};

export function completion(snapshot: Snapshot, position: Position, trigger?: string): CompletionItem[] {
  const { document, syntax } = snapshot;
  if (
    !syntax ||
    syntax.tree.comments.some((comment) => contains({ ...comment, column: comment.column + 1 }, position))
  )
    return [];
  const before = document.getText({ start: { ...position, character: 0 }, end: position });
  const tokens = tokensOf(before);
  const last = tokens.at(-1);
  const isInWord =
    last && last.range.endColumn > before.length && (last.kind === 'name' || last.text.startsWith('"'));
  if (last?.kind === 'number' && last.range.endColumn > before.length) return [];
  const start = { ...position, character: isInWord ? last.range.column - 1 : position.character };
  // An editor closes a quote as it is opened.
  const closes =
    isInWord &&
    last.kind === 'invalid' &&
    document.getText({ start: position, end: { ...position, character: position.character + 1 } }) === '"';
  const range = { start, end: { ...position, character: position.character + (closes ? 1 : 0) } };

  const text = document.getText();
  const probe = new Syntax(
    text.slice(0, document.offsetAt(start)) + PLACEHOLDER + text.slice(document.offsetAt(range.end)),
  );
  const within = probe.tree.declarations.find((declaration) => contains(declaration.range, start));
  if (trigger === '=' && within?.kind !== 'run') return [];
  const site = new Site(snapshot, syntax, probe);
  const occurrence = probe.names.occurrences.find(({ name }) => name.startsWith(PLACEHOLDER));
  const previous = tokens.at(isInWord ? -2 : -1);
  const items =
    within?.kind === 'run'
      ? completeRunLine(within, syntax.names, before.slice(0, start.character))
      : occurrence
        ? site.forName(occurrence, previous)
        : site.forKeyword(start, previous);
  // An option such as burn-in is one word, though it is three tokens.
  if (within?.kind === 'run')
    start.character -= /[\w-]*$/.exec(before.slice(0, start.character).slice(-40))?.[0].length ?? 0;
  return items.map(({ insertText, ...item }, rank) => ({
    ...item,
    sortText: String(rank).padStart(4, '0'),
    textEdit: { range, newText: insertText ?? item.label },
  }));
}

function keywords(...words: string[]): CompletionItem[] {
  return words.map((label) => {
    const value = KEYWORD_HELP.get(label);
    return { label, kind: Kind.Keyword, ...(value && { documentation: { kind: 'markdown', value } }) };
  });
}

/** What can be offered in one model. */
class Site {
  private readonly model;
  private readonly form;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly syntax: Syntax,
    private readonly probe: Syntax,
  ) {
    this.model = declarationsOf(probe.tree, 'header').at(0)?.model;
    this.form = formOf(probe.tree.declarations, this.model);
  }

  forName(occurrence: Occurrence, previous: Token | undefined): CompletionItem[] {
    const { role, within } = occurrence;
    const visible = this.probe.names.visibleAt(occurrence);
    if (role === 'declaration') return [];
    if (role === 'label') return this.labels();
    if (role === 'assigned') {
      return [...this.items(visible.filter(({ kind }) => kind === 'var')), ...keywords('let', 'if', 'for')];
    }
    const startsRow =
      within.kind === 'matrix' && (!previous || previous.text === '{' || previous.text === ';');
    const isConstant = ['param', 'var', 'matrix', 'transition', 'map', 'holding', 'initial'].includes(
      within.kind,
    );
    const isListed = this.form !== 'events' && this.form !== 'source';
    const takesRest = ['matrix', 'transition', 'context', 'next', 'initial'].includes(within.kind);
    return [
      ...(role === 'compared' || startsRow ? this.labels() : []),
      ...(within.kind === 'var' && previous?.text === ':' ? keywords('bool') : []),
      ...(takesRest ? keywords('rest') : []),
      ...(isListed && !isConstant ? keywords('state') : []),
      ...this.items(
        visible.filter(
          (entity) =>
            (entity.kind === 'local' || entity.declaration !== within) &&
            !(isConstant && entity.kind === 'var'),
        ),
      ),
      ...this.builtIns(within),
      ...keywords(
        'true',
        'false',
        'if',
        'not',
        ...(within.kind === 'var' || within.kind === 'context' ? ['inf'] : []),
      ),
    ];
  }

  /** Where no name belongs: at the start of a statement, or after a whole expression. */
  forKeyword(position: Position, previous: Token | undefined): CompletionItem[] {
    const { model, form } = this;
    if (previous && previous.text !== ';') {
      const statement = this.probe.tree.declarations.findLast(({ range }) => range.line <= position.line + 1);
      if (statement?.kind === 'map') return statement.weight ? [] : keywords('weight');
      if (statement?.kind !== 'event' || statement.body.length > 0)
        return keywords('and', 'or', 'div', 'mod', 'in', 'then', 'else', 'for');
      const intensity = model === 'ctmc' ? 'rate' : 'weight';
      const clauses = ([intensity, 'when'] as const).filter((word) => !statement[word]);
      return keywords(...clauses, ...(statement.when ? ['and', 'or'] : []));
    }
    if (!model) return keywords(...HEADERS);
    const words = DECLARATION_KEYWORDS.filter(
      (word) => !HEADERS.includes(word) && !misplacement(word as Declaration['kind'], model, form),
    );
    return [...(form === 'transitions' || !form ? this.labels() : []), ...keywords(...words)];
  }

  private labels(): CompletionItem[] {
    const labels = [...this.probe.names.labels.values()].filter(({ name }) => !name.startsWith(PLACEHOLDER));
    return labels
      .slice(0, MOST_LABELS)
      .map(({ name, kind }) => ({ label: writeLabel(name), kind: KINDS[kind], detail: kind }));
  }

  private items(entities: Entity[]): CompletionItem[] {
    const innermost = new Map(entities.toReversed().map((entity) => [entity.name, entity]));
    return entities.flatMap((entity) => {
      if (innermost.get(entity.name) !== entity) return [];
      // The probe's places are shifted by the placeholder.
      const original = entity.kind === 'local' ? entity : this.syntax.names.globals.get(entity.name);
      return {
        label: entity.name,
        kind: KINDS[entity.kind],
        detail: original && signatureOf(this.snapshot, original),
      };
    });
  }

  private builtIns(within: Declaration): CompletionItem[] {
    const { form } = this;
    const applies = (name: string) => {
      if (name === 'past' || name === 'discounted') return form === 'source' && within.kind !== 'context';
      if (name === 'acyclic' || name === 'connected') return form === 'events';
      return (
        !['chance', 'pick'].includes(name) ||
        (form === 'events' && ['event', 'var', 'let'].includes(within.kind))
      );
    };
    return [...BUILT_INS].flatMap(([label, { signature, help }]) =>
      applies(label) ? { label, kind: Kind.Function, detail: signature, documentation: help } : [],
    );
  }
}
