import type { Range } from '../../diagnostics';
import { AGGREGATES } from '../../model/evaluate';
import type { AggregateFunction, Expression, Loop } from '../../model/program';
import { hasDraws } from '../../model/walk';
import { typeMistake } from '../mistakes';
import type { Node, NodeOf } from '../syntax/tree';
import { elementsOf, elementWithin, loopsOver, shapeOf } from './arrays';
import { asNumberType, type Builder } from './builder';
import { mayRepeat } from './sharing';
import { asCondition, asScalar, openLoop, type Scope, type Typing, type Value } from './values';

type Name = AggregateFunction | 'count';

export function isAggregate(name: string): name is Name {
  return name === 'count' || Object.hasOwn(AGGREGATES, name);
}

/** `sum(...)` and its kin, over any mix of scalars, arrays and generators. */
export function typeAggregate(
  typer: Typing,
  name: Name,
  args: Node[],
  scope: Scope,
  range: Range,
): Expression {
  if (args.length === 0) throw typeMistake(`'${name}' needs an array, a generator or some values.`, range);
  const { build } = typer;
  const partOf = (arg: Node): Part => {
    if (arg.kind === 'generator') {
      const value = overClauses(typer, name, arg, scope, range);
      return { value, hasTerms: () => hasTerms(typer, arg, scope, range) };
    }
    const typed = typer.value(arg, scope);
    const value = overValue(build, name, typed, range, arg.range);
    return { value, hasTerms: () => build.boolean(!shapeOf(typed).includes(0), range) };
  };
  const parts = args.map(partOf);
  const isExtreme = (name === 'min' || name === 'max') && parts.length > 1;
  const terms = isExtreme ? withEmptyPartsFilled(build, parts, range) : parts.map(({ value }) => value);
  return joinTerms(build, functionOf(name), terms, range);
}

/** One argument of an aggregate, aggregated by itself. */
interface Part {
  value: Expression;
  hasTerms(): Expression;
}

/** In `max(0, q[i] for i in a..b)` the generator may be empty; a part that never is then stands in for it. */
function withEmptyPartsFilled(build: Builder, parts: Part[], range: Range): Expression[] {
  const conditions = parts.map((part) => part.hasTerms());
  const isSure = conditions.map((condition) => condition.op === 'constant' && condition.value !== 0);
  const spare = parts.find(({ value }, at) => isSure[at] && mayRepeat(value));
  return parts.map(({ value }, at) =>
    !spare || isSure[at] || hasDraws(conditions[at])
      ? value
      : build.conditional(conditions[at], value, spare.value, range),
  );
}

function hasTerms(typer: Typing, node: NodeOf<'generator'>, scope: Scope, range: Range): Expression {
  return overClauses(typer, 'any', { ...node, body: { kind: 'boolean', value: true, range } }, scope, range);
}

function functionOf(name: Name): AggregateFunction {
  return name === 'count' ? 'sum' : name;
}

function joinTerms(build: Builder, fn: AggregateFunction, terms: Expression[], range: Range): Expression {
  const joined = build.join(AGGREGATES[fn].fn, terms, range);
  return fn === 'all' || fn === 'any' ? joined : build.numeric(joined);
}

/** Wraps `body` in one aggregate for each loop; the first loop is the outermost. */
export function nest(
  build: Builder,
  fn: AggregateFunction,
  loops: Loop[],
  body: Expression,
  range: Range,
): Expression {
  return loops.reduceRight((inner, loop) => aggregate(build, fn, loop, undefined, inner, range), body);
}

function aggregate(
  build: Builder,
  fn: AggregateFunction,
  loop: Loop,
  filter: Expression | undefined,
  body: Expression,
  range: Range,
): Expression {
  const type = fn === 'all' || fn === 'any' ? 'bool' : asNumberType(body.type);
  return build.fold({ op: 'aggregate', fn, loop, ...(filter && { filter }), body, type, range });
}

function overValue(build: Builder, name: Name, value: Value, range: Range, place: Range): Expression {
  const fn = functionOf(name);
  const needsBooleans = name === 'count' || name === 'all' || name === 'any';
  const checked = (term: Expression) => (needsBooleans ? asCondition(term, place) : term);
  if (value.op !== 'array') return checked(asScalar(value, place));
  if (value.isList && !value.shape.includes(0)) {
    return joinTerms(build, fn, elementsOf(build, value).map(checked), range);
  }
  const { loops, indices } = loopsOver(build, value.shape, range);
  const element = elementWithin(value, indices, range);
  return nest(build, fn, loops, value.shape.includes(0) ? element : checked(element), range);
}

function overClauses(
  typer: Typing,
  name: Name,
  node: NodeOf<'generator'>,
  outer: Scope,
  range: Range,
): Expression {
  const { build } = typer;
  const [clause, ...clauses] = node.clauses;
  const { loop, scope } = openLoop(typer, clause, outer);
  let filter = clause.filter && typer.condition(clause.filter, scope);
  const inner: NodeOf<'generator'> =
    clauses.length === 0 && node.body.kind === 'generator' ? node.body : { ...node, clauses };
  if (inner.clauses.length === 0) {
    const body = overValue(build, name, typer.value(node.body, scope), range, node.body.range);
    return aggregate(build, functionOf(name), loop, filter, body, range);
  }
  if (name === 'min' || name === 'max') {
    // An inner loop may be empty when the whole is not; those turns are skipped.
    const isFilled = hasTerms(typer, inner, scope, range);
    filter = filter ? build.binary('and', filter, isFilled, range) : isFilled;
  }
  return aggregate(
    build,
    functionOf(name),
    loop,
    filter,
    overClauses(typer, name, inner, scope, range),
    range,
  );
}
