import { error, type Range } from '../../diagnostics';
import type { ReadOptions } from '../../formats/read-options';
import type { Expression, Reward } from '../../model/program';
import type { Rational } from '../../model/rational';
import { visitExpression } from '../../model/walk';
import { type Mistakes, typeMistake } from '../mistakes';
import { isIntegerLabel } from '../syntax/labels';
import { type Declaration, type DeclarationOf, declarationsOf, type Name, type Node } from '../syntax/tree';
import type { SyntaxTree } from '../syntax/tree';
import type { Typer } from '../typing/typer';
import type { Labels } from '../typing/values';

export interface KnownNumber {
  value: number;
  isBoolean?: boolean;
  fraction?: Rational;
}

/** What every step from syntax to model shares. */
export interface Lowering {
  tree: SyntaxTree;
  typer: Typer;
  mistakes: Mistakes;
  options: ReadOptions;
  header: Range;
  textOf(range: Range): string;
  /** For the editor: what each `rest`, constant `let` and `param` came to. */
  known: Map<Node, KnownNumber>;
}

/** The one statement of some kinds that a model may have. */
export function single<Kind extends Declaration['kind']>(
  { tree, mistakes }: Pick<Lowering, 'tree' | 'mistakes'>,
  ...kinds: Kind[]
): DeclarationOf<Kind> | undefined {
  const [first, ...others] = declarationsOf(tree, ...kinds);
  for (const other of others) {
    const what = kinds[0] === 'header' ? "'dtmc', 'ctmc' or 'source'" : `'${kinds.join("' or '")}'`;
    const message = `A model has one ${what} statement, and there is one on line ${first.range.line}.`;
    mistakes.add(error('duplicate', message, other.keyword));
  }
  return first;
}

/** Leaves out, and reports, every item that repeats a name. A name lost to a syntax error is skipped. */
export function distinct<Item>(items: Item[], nameOf: (item: Item) => Name, mistakes: Mistakes): Item[] {
  const lines = new Map<string, number>();
  return items.filter((item) => {
    const { name, range } = nameOf(item);
    const line = lines.get(name);
    if (range.column === range.endColumn) return false;
    if (line === undefined) lines.set(name, range.line);
    else mistakes.add(error('duplicate', `'${name}' is already declared, on line ${line}.`, range));
    return line === undefined;
  });
}

export function labelsOf(noun: Labels['noun'], names: readonly string[]): Labels {
  const positions = new Map(names.map((name, position) => [name, position]));
  return { noun, positions, ...(names.every(isIntegerLabel) && { numbers: names.map(Number) }) };
}

/** Whether an entry is the word `rest`, which a model may also use as a name of its own. */
export function isRest(node: Node, typer: Typer): boolean {
  return node.kind === 'name' && node.name === 'rest' && !typer.isDefined('rest');
}

/** Refuses an expression that uses any of `ops`; `message` says why. */
export function forbid(expression: Expression, ops: Expression['op'][], message: string): Expression {
  visitExpression(expression, (node) => {
    if (ops.includes(node.op)) throw typeMistake(message, node.range);
  });
  return expression;
}

export function withoutDraws(expression: Expression): Expression {
  return forbid(
    expression,
    ['chance', 'pick'],
    "'chance' and 'pick' belong in an event's body or an initial value.",
  );
}

export function declaredRewards({ tree, mistakes }: Lowering): DeclarationOf<'reward'>[] {
  return distinct(declarationsOf(tree, 'reward'), (reward) => reward.name, mistakes);
}

/** The rewards of an event model or a source. */
export function lowerRewards(lowering: Lowering): Reward[] {
  const { typer, mistakes } = lowering;
  return declaredRewards(lowering).flatMap(({ name, value: node }) => {
    const value = mistakes.attempt(() => withoutDraws(typer.scalar(node)));
    return value ? [{ name: name.name, value, range: name.range }] : [];
  });
}
