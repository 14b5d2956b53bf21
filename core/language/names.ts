/** Which declaration each name in the text refers to. It works on any tree, however broken. */
import type { Range } from '../diagnostics';
import { type Action, type Binder, childrenOf, type Declaration, type DeclarationOf } from './syntax/tree';
import { declarationsOf, holdsLabel, labelText, type Name, type Node, type SyntaxTree } from './syntax/tree';
import { BUILT_IN_VALUES, BUILT_INS } from './typing/built-ins';

export interface Entity extends Name {
  kind: 'param' | 'let' | 'function' | 'var' | 'reward' | 'event' | 'map' | 'state' | 'symbol' | 'local';
  /** The statement that declares it, or that mentions it first. */
  declaration: Declaration;
}

/** The locals in force, innermost first. */
export type Locals = { entity: Entity; outer: Locals } | undefined;

export interface Occurrence extends Name {
  /** What may stand at this place. A `label` is a state or a symbol; `compared` may also be a value. */
  role: 'declaration' | 'value' | 'compared' | 'function' | 'assigned' | 'label' | 'option';
  /** Absent for a built-in or unknown name. */
  entity?: Entity;
  locals?: Locals;
  within: Declaration;
}

/** Words that stand for themselves in some places. */
const RESERVED = [...BUILT_IN_VALUES, 'state', 'rest', 'bool'];

function isBuiltIn({ name }: Name): boolean {
  return RESERVED.includes(name) || BUILT_INS.has(name);
}

export class Names {
  /** Params, lets, functions and variables. */
  readonly globals = new Map<string, Entity>();
  readonly labels = new Map<string, Entity>();
  readonly rewards = new Map<string, Entity>();
  readonly occurrences: Occurrence[] = [];

  constructor(tree: SyntaxTree) {
    this.declareAll(tree);
    for (const declaration of tree.declarations) new Resolver(this, declaration).resolve();
  }

  private declareAll(tree: SyntaxTree): void {
    const hasList = tree.declarations.some(({ kind }) => kind === 'states');
    for (const declaration of tree.declarations) {
      const declare = (table: Map<string, Entity>, kind: Entity['kind'], names: Name[]) => {
        for (const { name, range } of names) {
          if (range.column < range.endColumn && !table.has(name))
            table.set(name, { kind, name, range, declaration });
        }
      };
      const { kind } = declaration;
      if (kind === 'param' || kind === 'var') declare(this.globals, kind, [declaration.name]);
      else if (kind === 'let')
        declare(this.globals, declaration.parameters ? 'function' : kind, [declaration.name]);
      else if (kind === 'reward') declare(this.rewards, kind, [declaration.name]);
      else if (kind === 'alphabet') declare(this.labels, 'symbol', declaration.labels);
      else if (kind === 'states') declare(this.labels, 'state', declaration.labels);
      else if (!hasList) declare(this.labels, 'state', statesMentioned(declaration));
    }
  }

  /** Every name that an expression could use at an occurrence. */
  visibleAt({ locals }: Occurrence): Entity[] {
    const visible: Entity[] = [];
    for (let local = locals; local; local = local.outer) visible.push(local.entity);
    return [...visible, ...this.globals.values()];
  }
}

function statesMentioned(declaration: Declaration): Name[] {
  if (declaration.kind === 'transition') return [declaration.from, declaration.to];
  if (declaration.kind === 'matrix') return declaration.rows.flatMap((row) => row.label ?? []);
  return declaration.kind === 'map' ? declaration.images : [];
}

/** Records the occurrences in one declaration. */
class Resolver {
  constructor(
    private readonly names: Names,
    private readonly within: Declaration,
  ) {}

  resolve(): void {
    const { within: declaration, names } = this;
    for (const state of statesMentioned(declaration)) this.label(state);
    switch (declaration.kind) {
      case 'header':
        return;
      case 'param':
      case 'reward':
        this.declared(declaration.name, declaration.kind === 'reward' ? names.rewards : names.globals);
        return this.expressions([declaration.value]);
      case 'let':
        this.declared(declaration.name, names.globals);
        return this.expressions(
          [declaration.value],
          declaration.parameters?.reduce<Locals>((outer, name) => this.local(name, outer), undefined),
        );
      case 'var':
        this.declared(declaration.name, names.globals);
        return this.expressions([...declaration.sizes, declaration.domain, declaration.initial]);
      case 'event': {
        this.add(declaration.name, 'declaration', { kind: 'event', ...declaration.name, declaration });
        const locals = this.binders(declaration.indices, undefined);
        this.expressions([declaration.rate, declaration.weight, declaration.when], locals);
        return this.actions(declaration.body, locals);
      }
      case 'map':
        this.add(declaration.name, 'declaration', { kind: 'map', ...declaration.name, declaration });
        return this.expressions([declaration.weight]);
      case 'states':
      case 'alphabet':
        return declaration.labels.forEach((label) => this.declared(label, names.labels));
      case 'matrix':
        return declaration.rows.forEach((row) => this.expressions(row.entries));
      case 'initial':
        return 'entries' in declaration.law
          ? this.expressions([declaration.law])
          : this.label(declaration.law);
      case 'context': {
        const locals = this.binders(declaration.family ? [declaration.family] : [], undefined);
        for (const { symbol } of declaration.pattern) this.label(symbol);
        return this.expressions(
          [...declaration.pattern.map(({ repeat }) => repeat), ...declaration.probabilities],
          locals,
        );
      }
      case 'next':
        return this.expressions(declaration.probabilities);
      case 'run':
        return this.runLine(declaration);
      default:
        return this.expressions([declaration.value]);
    }
  }

  private add({ name, range }: Name, role: Occurrence['role'], entity?: Entity, locals?: Locals): void {
    if (range.column === range.endColumn) return;
    this.names.occurrences.push({ name, range, role, entity, locals, within: this.within });
  }

  private declared(name: Name, table: Map<string, Entity>): void {
    this.add(name, 'declaration', table.get(name.name));
  }

  private label(name: Name): void {
    this.add(name, 'label', this.names.labels.get(name.name));
  }

  private local(name: Name, outer: Locals): Locals {
    const entity: Entity = { kind: 'local', ...name, declaration: this.within };
    this.add(name, 'declaration', entity);
    return { entity, outer };
  }

  private binders(binders: (Binder & { filter?: Node })[], outer: Locals): Locals {
    let locals = outer;
    for (const { variable, over, filter } of binders) {
      this.expressions([over], locals);
      locals = this.local(variable, locals);
      this.expressions([filter], locals);
    }
    return locals;
  }

  /** The order is the typer's: locals, globals, labels, and last rewards. */
  private use(use: Name, role: Occurrence['role'], locals: Locals): void {
    const { globals, labels, rewards } = this.names;
    const { name } = use;
    let local = locals;
    while (local && local.entity.name !== name) local = local.outer;
    // In an expression, `state` is the current state, even if one of the states has that name.
    const label = name === 'state' ? undefined : labels.get(name);
    const reward = RESERVED.includes(name) ? undefined : rewards.get(name);
    const isLabel = role === 'compared' && label && !local;
    const entity = isLabel ? label : (local?.entity ?? globals.get(name) ?? label ?? reward);
    this.add(use, role, entity, locals);
  }

  private compared(node: Node, locals: Locals, pending: Node[]): void {
    const name = labelText(node);
    if (node.kind === 'name') this.use(node, 'compared', locals);
    else if (name !== undefined && this.names.labels.has(name)) this.label({ name, range: node.range });
    else pending.push(node);
  }

  /** Uses a list, not recursion, since a chain of operators may be very long. */
  private expressions(roots: (Node | undefined)[], locals?: Locals): void {
    const pending = roots.filter((root) => root !== undefined);
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.kind === 'number') continue;
      if (node.kind === 'name') this.use(node, 'value', locals);
      else if (node.kind === 'text') this.label({ name: node.text, range: node.range });
      else if (node.kind === 'generator') this.expressions([node.body], this.binders(node.clauses, locals));
      else if (
        node.kind === 'binary' &&
        (node.fn === '==' || node.fn === '!=') &&
        [node.left, node.right].some(holdsLabel)
      ) {
        const [holder, other] = holdsLabel(node.left) ? [node.left, node.right] : [node.right, node.left];
        pending.push(holder);
        this.compared(other, locals, pending);
      } else if (node.kind === 'in' && holdsLabel(node.value) && node.collection.kind === 'set') {
        pending.push(node.value);
        for (const item of node.collection.items) this.compared(item, locals, pending);
      } else {
        if (node.kind === 'call') this.callee(node.callee);
        if (node.kind === 'table') for (const { label } of node.entries) this.label(label);
        for (const child of childrenOf(node)) pending.push(child);
      }
    }
  }

  private callee(callee: Name): void {
    const entity = this.names.globals.get(callee.name);
    this.add(
      callee,
      'function',
      entity?.kind !== 'function' && BUILT_INS.has(callee.name) ? undefined : entity,
    );
  }

  private actions(actions: Action[], outer: Locals): void {
    let locals = outer;
    for (const action of actions) {
      if (action.kind === 'assign') {
        this.use(action.variable, 'assigned', locals);
        this.expressions([...action.indices, action.value], locals);
      } else if (action.kind === 'let') {
        this.expressions([action.value], locals);
        locals = this.local(action.name, locals);
      } else if (action.kind === 'if') {
        this.expressions([action.condition], locals);
        this.actions(action.whenTrue, locals);
        this.actions(action.whenFalse, locals);
      } else this.actions(action.body, this.binders(action.binders, locals));
    }
  }

  private runLine({ options }: DeclarationOf<'run'>): void {
    const { globals, labels, rewards } = this.names;
    for (const { name: option, value } of options) {
      if (!value) continue;
      if (option.name === 'set' || option.name === 'sweep') {
        const [name] = value.name.split('=');
        this.add({ name, range: leadingPart(value, name.length) }, 'option', globals.get(name));
      } else if (option.name === 'state') this.add(value, 'option', labels.get(value.name));
      else if (['until', 'stop-on'].includes(option.name)) {
        this.add(value, 'option', rewards.get(value.name) ?? labels.get(value.name));
      }
    }
  }
}

/** The place of the first characters of a word, which may be in quotes. */
function leadingPart({ name, range }: Name, length: number): Range {
  const column =
    range.column + (range.endColumn - range.column === name.length + 2 && !name.includes('[') ? 1 : 0);
  return { ...range, column, endColumn: column + length };
}

/** Unknown names in functions that nothing calls, and after the first mistake in an expression. */
export function unresolved(tree: SyntaxTree): { use: Occurrence; candidates: string[] }[] {
  const isChainBroken = declarationsOf(tree, 'states', 'alphabet', 'matrix').some(({ broken }) => broken);
  const names = new Names(tree);
  const uses = names.occurrences.filter(
    (use) =>
      !use.entity &&
      !use.within.broken &&
      !isChainBroken &&
      ['value', 'function', 'assigned'].includes(use.role) &&
      !isBuiltIn(use),
  );
  return uses.slice(0, 100).map((use) => ({
    use,
    candidates: [
      ...names.visibleAt(use).map(({ name }) => name),
      ...(use.role === 'function' ? BUILT_INS : names.labels).keys(),
    ],
  }));
}
