/** The syntax tree. Where the text is broken, a part is `missing` or left out, and the rest stands. */
import type { Range } from '../../diagnostics';
import type { BinaryFunction } from '../../model/program';

export interface Name {
  name: string;
  range: Range;
}

/** `for name in from..to`, without its `for`. */
export interface Binder {
  variable: Name;
  over: Node;
}

/** An expression as written. The PRISM parser builds these too. */
export type Node = { range: Range } & (
  | { kind: 'number'; value: number; text: string }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'name'; name: string }
  | { kind: 'text'; text: string }
  | { kind: 'group'; inner: Node }
  | { kind: 'unary'; fn: 'neg' | 'not'; operand: Node }
  | { kind: 'binary'; fn: BinaryFunction; left: Node; right: Node }
  | { kind: 'if'; condition: Node; whenTrue: Node; whenFalse: Node }
  | { kind: 'call'; callee: Name; args: Node[] }
  | { kind: 'index'; array: Node; indices: Node[] }
  | { kind: 'array'; items: Node[] }
  /** In brackets, or alone in the parentheses of a call. */
  | { kind: 'generator'; body: Node; clauses: (Binder & { filter?: Node })[] }
  | { kind: 'set'; items: Node[] }
  | { kind: 'range'; from: Node; to: Node }
  | { kind: 'in'; value: Node; collection: Node }
  /** `{ state: value, ... }` */
  | { kind: 'table'; entries: { label: Name; value: Node }[] }
  /** Already reported as a syntax error. */
  | { kind: 'missing' }
);

export type NodeOf<Kind extends Node['kind']> = Extract<Node, { kind: Kind }>;

/** A statement in an event's body. */
export type Action = { range: Range } & (
  | { kind: 'assign'; variable: Name; indices: Node[]; operator: '=' | '+=' | '-='; value: Node }
  | { kind: 'let'; name: Name; value: Node }
  | { kind: 'if'; condition: Node; whenTrue: Action[]; whenFalse: Action[] }
  | { kind: 'for'; binders: Binder[]; body: Action[] }
);

export interface MatrixRow {
  label?: Name;
  entries: Node[];
  hasCommas: boolean;
  /** Cut short by a syntax error. */
  broken: boolean;
  range: Range;
}

export interface RunOption {
  name: Name;
  /** Absent for a bare flag. */
  value?: Name;
}

/** A top-level statement. `keyword` is the place of its first word. */
export type Declaration = { range: Range; keyword: Range; broken: boolean } & DeclarationBody;

export type DeclarationBody =
  | { kind: 'header'; model: 'dtmc' | 'ctmc' | 'source' }
  | { kind: 'param'; name: Name; value: Node }
  | { kind: 'reward'; name: Name; value: Node }
  | { kind: 'let'; name: Name; parameters?: Name[]; value: Node }
  | { kind: 'run'; command: Name; options: RunOption[] }
  | { kind: 'states' | 'alphabet'; labels: Name[] }
  | { kind: 'matrix'; rows: MatrixRow[] }
  | { kind: 'transition'; from: Name; to: Name; value: Node }
  | { kind: 'map'; name: Name; weight?: Node; images: Name[] }
  | { kind: 'initial'; law: Name | NodeOf<'table'> }
  | { kind: 'holding' | 'constraint' | 'target' | 'energy'; value: Node }
  | { kind: 'var'; name: Name; sizes: Node[]; domain: Node; initial?: Node }
  | { kind: 'event'; name: Name; indices: Binder[]; rate?: Node; weight?: Node; when?: Node; body: Action[] }
  | { kind: 'context'; pattern: { symbol: Name; repeat?: Node }[]; family?: Binder; probabilities: Node[] }
  | { kind: 'next'; probabilities: Node[] };

export type DeclarationOf<Kind extends Declaration['kind']> = Declaration & { kind: Kind };

export interface SyntaxTree {
  declarations: Declaration[];
  comments: Range[];
}

export function declarationsOf<Kind extends Declaration['kind']>(
  tree: SyntaxTree,
  ...kinds: Kind[]
): DeclarationOf<Kind>[] {
  return tree.declarations.filter((item): item is DeclarationOf<Kind> => kinds.includes(item.kind as Kind));
}

export function span(first: Range, last: Range): Range {
  return { line: first.line, column: first.column, endLine: last.endLine, endColumn: last.endColumn };
}

export function endOf({ endLine, endColumn }: Range): Range {
  return { line: endLine, column: endColumn, endLine, endColumn };
}

/** The expressions directly inside one, in the order of the text. */
export function childrenOf(node: Node): Node[] {
  switch (node.kind) {
    case 'group':
      return [node.inner];
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'if':
      return [node.condition, node.whenTrue, node.whenFalse];
    case 'call':
      return node.args;
    case 'index':
      return [node.array, ...node.indices];
    case 'array':
    case 'set':
      return node.items;
    case 'generator':
      return [node.body, ...node.clauses.flatMap(({ over, filter }) => (filter ? [over, filter] : [over]))];
    case 'range':
      return [node.from, node.to];
    case 'in':
      return [node.value, node.collection];
    case 'table':
      return node.entries.map((entry) => entry.value);
    default:
      return [];
  }
}

/** Whether a node is the current state or a past symbol, so that what it is compared with is a label. */
export function holdsLabel(node: Node): boolean {
  return node.kind === 'name' ? node.name === 'state' : node.kind === 'call' && node.callee.name === 'past';
}

/** The state or symbol that a node would name, if it were read as one. */
export function labelText(node: Node): string | undefined {
  if (node.kind === 'name') return node.name;
  if (node.kind === 'text' || node.kind === 'number') return node.text;
  return node.kind === 'unary' && node.fn === 'neg' && node.operand.kind === 'number'
    ? `-${node.operand.text}`
    : undefined;
}
