import type { Range } from '../../diagnostics';
import { limitReached } from '../../limits';
import { evaluate } from '../../model/evaluate';
import type { Expression, Variable } from '../../model/program';
import { counted } from '../../text';
import type { Work } from '../../work';
import { ALREADY_REPORTED, Mistake, typeMistake, unknownName } from '../mistakes';
import type { Name, Node, NodeOf } from '../syntax/tree';
import { generatedArray, listArray } from './arrays';
import { Builder, isClosed } from './builder';
import { BUILT_IN_VALUES, BUILT_INS, FOREIGN_FUNCTIONS, typeBuiltIn } from './built-ins';
import { literalFraction } from './fractions';
import { refuseDrawnArray, typeBinary, typeConditional, typeIndex, typeMembership } from './operators';
import { Sharing } from './sharing';
import { asCondition, asInteger, asScalar, type Labels, type Scope, type Typing, type Value } from './values';

/** In units of `evaluationWork`, for each node of syntax that is typed. */
const VISIT_COST = 40;

/** A name at the top level. It is expanded where it is used, so the order of definitions is free. */
export type Definition =
  | { node: Node; parameters?: string[] }
  /** Makes the value for a use at `range`; it may throw a `Mistake`. */
  | { make: (range: Range) => Value };

const BROKEN: Definition = {
  node: { kind: 'missing', range: { line: 1, column: 1, endLine: 1, endColumn: 1 } },
};

function recursion({ name, range }: Name): Mistake {
  return new Mistake(
    'recursion',
    `'${name}' is defined in terms of itself. Use sum or prod for a loop.`,
    range,
  );
}

function callersOf(scope: Scope): string[] {
  let outermost = scope;
  while (outermost?.outer) outermost = outermost.outer;
  return outermost?.callers ?? [];
}

/**
 * Turns syntax into typed expressions: resolves names, inlines definitions and folds constants.
 * Its methods throw a `Mistake`, a `Fault` (see `Mistakes.attempt`) or a `limit` refusal.
 */
export class Typer implements Typing {
  readonly build: Builder;
  labels?: Labels;
  private readonly definitions = new Map<string, Definition>();
  /** Names that count only where nothing else has that name: rewards. */
  private readonly fallbacks = new Map<string, Definition>();
  private readonly settled = new Map<Definition, Value | Mistake>();
  private readonly expanding = new Set<Definition>();
  private depth = 0;

  constructor(work: Work) {
    this.build = new Builder(work);
  }

  define(name: string, definition: Definition): void {
    this.definitions.set(name, definition);
  }

  /** Declares a name whose definition has been reported, so that its uses are not. */
  defineBroken(name: string): void {
    this.define(name, BROKEN);
  }

  defineFallback(name: string, definition: Definition): void {
    this.fallbacks.set(name, definition);
  }

  isDefined(name: string): boolean {
    return this.definitions.has(name);
  }

  /** Gives a variable its cells and its name, and returns its number. */
  addVariable(declared: Omit<Variable, 'offset' | 'cellCount'>): number {
    const { build } = this;
    const { name, type, shape } = declared;
    const cellCount = shape.reduce((count, size) => count * size, 1);
    build.claimCells(cellCount, declared.range);
    const variable = build.variables.push({ ...declared, offset: this.cellCount, cellCount }) - 1;
    const element = (indices: Expression[], range: Range) =>
      build.make({ op: 'cell', variable, indices, type, range });
    this.define(name, {
      make: (range) =>
        shape.length === 0 ? element([], range) : { op: 'array', type, shape, variable, element, range },
    });
    return variable;
  }

  get cellCount(): number {
    const last = this.build.variables.at(-1);
    return last ? last.offset + last.cellCount : 0;
  }

  scalar(node: Node, scope?: Scope): Expression {
    return asScalar(this.value(node, scope), node.range);
  }

  condition(node: Node, scope?: Scope): Expression {
    return asCondition(this.scalar(node, scope), node.range);
  }

  integer(node: Node, scope?: Scope): Expression {
    return asInteger(this.scalar(node, scope), node.range);
  }

  bounds(node: Node, scope?: Scope): [Expression, Expression] {
    if (node.kind === 'range') return [this.integer(node.from, scope), this.integer(node.to, scope)];
    throw node.kind === 'missing'
      ? ALREADY_REPORTED
      : typeMistake('A range is needed here, such as 0..n-1.', node.range);
  }

  /** `what` is the subject of a sentence, such as "An entry of the matrix". */
  constantOf(expression: Expression, what: string): number {
    if (expression.op === 'constant') return expression.value;
    if (isClosed(expression)) return evaluate(expression, this.build.environment(expression.range));
    throw typeMistake(
      `${what} must be a constant: it cannot depend on the state, an index or a draw.`,
      expression.range,
    );
  }

  constant(node: Node, what: string): number {
    return this.constantOf({ ...this.scalar(node), range: node.range }, what);
  }

  value(node: Node, scope?: Scope): Value {
    const { build } = this;
    if (node.kind === 'number') {
      if (!Number.isFinite(node.value))
        throw new Mistake('bad-number', 'This number is too large.', node.range);
      if (node.value === 0 && /^[^e]*[1-9]/i.test(node.text))
        throw new Mistake('bad-number', 'This number is too small: it would be read as 0.', node.range);
      const isPlain = !build.tracksFractions || /^\d{1,15}$/.test(node.text);
      return build.number(node.value, node.range, isPlain ? undefined : literalFraction(node.text));
    }
    build.spend(VISIT_COST, node.range);
    if (this.depth >= build.work.limits.nesting) {
      throw limitReached('nesting', build.work.limits, 'Definitions are nested too deeply here', node.range);
    }
    this.depth++;
    try {
      return this.compound(node, scope);
    } finally {
      this.depth--;
    }
  }

  private compound(node: Exclude<Node, { kind: 'number' }>, scope: Scope): Value {
    const { build } = this;
    const { range } = node;
    switch (node.kind) {
      case 'boolean':
        return build.boolean(node.value, range);
      case 'name':
        return this.lookUp(node, scope);
      case 'text': {
        const label = this.label(node.text, range);
        if (label) return label;
        if (!this.labels)
          throw typeMistake('Quoted text names a state or a symbol, and this model has none.', range);
        throw unknownName({ name: node.text, range }, this.labels.noun, this.labels.positions.keys());
      }
      case 'group':
        return this.value(node.inner, scope);
      case 'unary':
        return build.unary(
          node.fn,
          this[node.fn === 'not' ? 'condition' : 'scalar'](node.operand, scope),
          range,
        );
      case 'binary':
        return typeBinary(this, node, scope);
      case 'if':
        return typeConditional(this, node, scope);
      case 'in':
        return typeMembership(this, node, scope);
      case 'index':
        return typeIndex(this, node, scope);
      case 'call':
        return this.call(node, scope);
      case 'array':
        return listArray(
          build,
          node.items.map((item) => () => this.value(item, scope)),
          range,
        );
      case 'generator':
        return generatedArray(this, node, scope);
      case 'set':
      case 'range':
        throw typeMistake(
          `A ${node.kind} is not a value. Test it with 'in', or write an array in [ ].`,
          range,
        );
      case 'table':
        throw typeMistake(
          'A table can give only a reward, a target or the initial law of a listed chain.',
          range,
        );
      case 'missing':
        throw ALREADY_REPORTED;
    }
  }

  private label(name: string, range: Range): Value | undefined {
    const position = this.labels?.positions.get(name);
    if (position === undefined) return undefined;
    const number = this.labels?.numbers?.[position];
    const value = this.build.number(number ?? position, range);
    return number === undefined ? { op: 'label', position: value, range } : value;
  }

  private placed(value: Value, range: Range): Value {
    return value.op === 'array' || value.op === 'label'
      ? { ...value, range }
      : this.build.placed(value, range);
  }

  private lookUp(use: Name, scope: Scope): Value {
    const { name, range } = use;
    const locals: string[] = [];
    for (let local = scope; local; local = local.outer) {
      if (local.name !== name) locals.push(local.name);
      else if (local.value) return this.placed(local.value, range);
      else throw ALREADY_REPORTED;
    }
    const definition = this.definitions.get(name);
    if (definition) return this.placed(this.expand(definition, use), range);
    const label = this.label(name, range);
    if (label) return label;
    if (name === 'true' || name === 'false') return this.build.boolean(name === 'true', range);
    if (name === 'inf') return this.build.number(Infinity, range);
    const fallback = this.fallbacks.get(name);
    if (fallback && !this.expanding.has(fallback)) return this.placed(this.expand(fallback, use), range);
    if (BUILT_INS.has(name))
      throw typeMistake(`'${name}' is a function: ${BUILT_INS.get(name)?.signature}.`, range);
    const known = [
      ...locals,
      ...this.definitions.keys(),
      ...(this.labels?.positions.keys() ?? []),
      ...BUILT_IN_VALUES,
    ];
    throw unknownName(use, 'name', known);
  }

  /** The value of a definition without parameters. Constants and mistakes are worked out once. */
  private expand(definition: Definition, use: Name): Value {
    const settled = this.settled.get(definition);
    if (settled instanceof Mistake) throw settled;
    if (settled) return settled;
    if ('node' in definition && definition.parameters) {
      throw typeMistake(
        `'${use.name}' is a function: ${use.name}(${definition.parameters.join(', ')}).`,
        use.range,
      );
    }
    if (this.expanding.has(definition)) throw recursion(use);
    this.expanding.add(definition);
    try {
      const value = 'make' in definition ? definition.make(use.range) : this.value(definition.node);
      if (value.op === 'constant' || (value.op === 'array' && value.isConstant))
        this.settled.set(definition, value);
      return value;
    } catch (thrown) {
      if (thrown instanceof Mistake && 'node' in definition) this.settled.set(definition, thrown);
      throw thrown;
    } finally {
      this.expanding.delete(definition);
    }
  }

  private call(call: NodeOf<'call'>, scope: Scope): Value {
    const { callee, args, range } = call;
    const definition = this.definitions.get(callee.name);
    if (definition === BROKEN) throw ALREADY_REPORTED;
    if (!definition || !('node' in definition) || !definition.parameters) {
      if (BUILT_INS.has(callee.name)) return typeBuiltIn(this, call, scope);
      const foreign = FOREIGN_FUNCTIONS.get(callee.name);
      if (!definition && foreign) throw unknownName(callee, 'function', [], `Write ${foreign}.`);
      if (!definition) {
        const remedy = `The built-in ones are ${[...BUILT_INS.keys()].join(', ')}.`;
        throw unknownName(callee, 'function', [...this.definitions.keys(), ...BUILT_INS.keys()], remedy);
      }
      throw typeMistake(
        `'${callee.name}' is not a function. Write * to multiply, or [ ] to index.`,
        callee.range,
      );
    }
    if (args.length !== definition.parameters.length) {
      throw typeMistake(
        `'${callee.name}' takes ${counted(definition.parameters.length, 'argument')}, not ${args.length}.`,
        range,
      );
    }
    // The callers go by scope, since an array argument is typed anew inside the function that indexes it.
    const callers = callersOf(scope);
    if (callers.includes(callee.name)) throw recursion(callee);
    const sharing = new Sharing(this.build);
    const inner = definition.parameters.reduce<Scope>(
      (outer, name, at) => ({ name, value: sharing.value(this.value(args[at], scope)), outer }),
      { name: '', outer: undefined, callers: [...callers, callee.name] },
    );
    const result = this.value(definition.node, inner);
    if (sharing.bindings.length === 0) return this.placed(result, range);
    if (result.op === 'label') return { op: 'label', position: sharing.around(result.position), range };
    if (result.op !== 'array') return sharing.around(result);
    for (const { value } of sharing.bindings) refuseDrawnArray(value);
    const element = (indices: Expression[], at: Range) => sharing.around(result.element(indices, at));
    return { op: 'array', type: result.type, shape: result.shape, range, element };
  }
}
