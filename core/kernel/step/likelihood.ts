/**
 * The chance that an event writes given values, found without trying every outcome of its draws. This is
 * what makes `x = pick(0..1000000)`, or a `chance` for each of many cells, a cheap proposal.
 */
import type { Event } from '../../model/event-system';
import type { Assignment, Expression, Statement, Variable } from '../../model/program';
import { hasDraws, visitStatements } from '../../model/walk';
import type { ExpressionCompiler } from '../expressions';
import { within } from '../interval';
import { Ranges } from '../ranges';
import { fixedCell } from '../statements';
import { conditional, F64, select } from '../wasm/values';

/**
 * An event's body, and in it the assignments whose value `likelihood` can solve for. Nothing else
 * writes their cells, so a move says which value each must have had.
 */
export function solvableBody(
  event: Event,
  variables: Variable[],
): { body: Statement[]; solved: Set<Statement> } {
  const ranges = new Ranges(variables);
  ranges.bindIndices(event);
  const writers: Assignment[] = [];
  visitStatements(event.body, (node) => node.op === 'assign' && writers.push(node));
  const solved = new Set<Statement>();

  const isSoleWriter = (node: Assignment, parts: Statement[], loops: number[]): boolean => {
    const cell = fixedCell(variables, node);
    const isApart = (other: Assignment): boolean =>
      other.variable !== node.variable ||
      (cell !== undefined && (fixedCell(variables, other) ?? cell) !== cell);
    const isIndex = (slot: number): boolean =>
      node.indices.some((at) => at.op === 'local' && at.slot === slot);
    return loops.every(isIndex) && writers.every((other) => parts.includes(other) || isApart(other));
  };
  const rewrite = (node: Statement, loops: number[]): Statement => {
    const block = (body: Statement[], slots = loops): Statement[] =>
      body.map((inner) => rewrite(inner, slots));
    if (node.op === 'for') {
      ranges.bindLoop(node.loop);
      return { ...node, body: block(node.body, [...loops, node.loop.slot]) };
    }
    const parts = node.op === 'if' ? [...node.whenTrue, ...node.whenFalse] : [node];
    const write = node.op === 'if' ? asAssignment(node, variables, ranges) : node.op === 'assign' && node;
    if (write && hasDraws(write.value) && isSolvable(write.value) && isSoleWriter(write, parts, loops)) {
      solved.add(write);
      return write;
    }
    return node.op === 'if'
      ? { ...node, whenTrue: block(node.whenTrue), whenFalse: block(node.whenFalse) }
      : node;
  };
  return { body: event.body.map((node) => rewrite(node, [])), solved };
}

/** `if c { x = a } else { x = b }` as `x = if c then a else b`; with no `else`, `b` is `x`. */
function asAssignment(
  { condition, whenTrue, whenFalse }: Extract<Statement, { op: 'if' }>,
  variables: Variable[],
  ranges: Ranges,
): Assignment | undefined {
  const [first, second] = [whenTrue.at(0), whenFalse.at(0)];
  if (whenTrue.length > 1 || whenFalse.length > 1 || first?.op !== 'assign') return undefined;
  const { variable, indices, range } = first;
  const { type, shape } = variables[variable];
  const isSafe = (index: Expression, axis: number): boolean =>
    isSame(index, index) && within(ranges.of(index), { low: 0, high: shape[axis] - 1 });
  const other = second ?? { ...first, value: { op: 'cell', variable, indices, type, range } as const };
  if (other.op !== 'assign' || other.variable !== variable) return undefined;
  if (!indices.every((index, axis) => isSafe(index, axis) && isSame(index, other.indices[axis])))
    return undefined;
  return {
    ...first,
    value: { op: 'if', condition, whenTrue: first.value, whenFalse: other.value, type, range },
  };
}

/** True only for constants and locals. */
function isSame(a: Expression, b: Expression): boolean {
  if (a.op === 'local') return b.op === 'local' && a.slot === b.slot;
  return a.op === 'constant' && b.op === 'constant' && a.value === b.value;
}

function isSolvable(node: Expression): boolean {
  if (!hasDraws(node)) return true;
  switch (node.op) {
    case 'chance':
      return !hasDraws(node.probability);
    case 'pick':
      return !hasDraws(node.low) && !hasDraws(node.high);
    case 'if':
      return (
        [node.condition, node.whenTrue, node.whenFalse].every(isSolvable) && node.condition.type === 'bool'
      );
    case 'binary': {
      const { fn, type, left, right } = node;
      if ((fn !== '+' && fn !== '-') || type === 'real') return false;
      return hasDraws(left) ? !hasDraws(right) && isSolvable(left) : isSolvable(right);
    }
    default:
      return false;
  }
}

/** The probability that a solvable expression has the whole value `wanted`, which must be cheap to read. */
export function likelihood(compiler: ExpressionCompiler, node: Expression, wanted: F64): F64 {
  const { f } = compiler;
  const of = (part: Expression, value: F64 = wanted): F64 => likelihood(compiler, part, value);
  if (!hasDraws(node)) return compiler.real(node).eq(wanted).toF64();
  return f.compute(() => {
    switch (node.op) {
      case 'chance': {
        const { probability, complement } = compiler.odds(node);
        return conditional(wanted.eq(0), complement(), select(wanted.eq(1), probability, 0));
      }
      case 'pick': {
        const { low, count } = compiler.choices(node);
        return wanted.ge(low).and(wanted.sub(low).lt(count)).toF64().div(count);
      }
      case 'if': {
        const [whenFalse, whenTrue] = [node.whenFalse, node.whenTrue].map((branch, truth) => {
          const taken = f.let(of(node.condition, F64.of(truth)));
          return conditional(taken.gt(0), taken.mul(of(branch)), 0);
        });
        return whenFalse.add(whenTrue);
      }
      case 'binary': {
        const { fn, left, right } = node;
        const [drawn, known] = hasDraws(left) ? [left, compiler.real(right)] : [right, compiler.real(left)];
        const rest = fn === '+' ? wanted.sub(known) : drawn === left ? wanted.add(known) : known.sub(wanted);
        return of(drawn, f.let(rest));
      }
      default:
        throw new Error('This draw cannot be solved for.');
    }
  });
}
