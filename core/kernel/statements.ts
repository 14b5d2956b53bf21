import { formatDomain } from '../model/evaluate';
import type { Assignment, Statement, Variable } from '../model/program';
import { cellName } from '../model/state-names';
import { expressionsOf } from '../model/walk';
import { type ExpressionCompiler, sizeOf } from './expressions';
import { within } from './interval';
import { compare, keep } from './operators';
import { storedRange } from './ranges';
import { F64, I32 } from './wasm/values';

/** How far the probabilities of a `choose` may miss 1. */
const SUM_TOLERANCE = 1e-5;

export function blockSize(body: readonly Statement[]): number {
  return expressionsOf(body).reduce((size, expression) => size + sizeOf(expression), 1);
}

/** Emits a block. What an assignment does is up to `assign`. */
export function compileBlock(
  compiler: ExpressionCompiler,
  body: readonly Statement[],
  assign: (node: Assignment) => void,
): void {
  const { f } = compiler;
  const { ranges } = compiler.environment;
  const block = (inner: readonly Statement[]) => (): void => compileBlock(compiler, inner, assign);
  for (const node of body) {
    switch (node.op) {
      case 'assign':
        assign(node);
        break;
      case 'let':
        ranges.bind(node.slot, ranges.of(node.value));
        compiler.bind(node.slot, keep(f, compiler.value(node.value)));
        break;
      case 'if':
        f.if(compiler.truth(node.condition), block(node.whenTrue), block(node.whenFalse));
        break;
      case 'for':
        compiler.loop(node.loop, blockSize(node.body), block(node.body));
        break;
      case 'choose':
        f.switch(
          chooseBranch(compiler, node),
          node.branches.map((branch) => block(branch.body)),
        );
    }
  }
}

function chooseBranch(compiler: ExpressionCompiler, node: Extract<Statement, { op: 'choose' }>): I32 {
  const { f } = compiler;
  const weights = node.branches.map(({ probability }) => {
    const weight = f.let(compiler.real(probability));
    const describe = (given: number): string => `a probability is negative (${given})`;
    compiler.require(weight.ge(0), { code: 'out-of-range', range: probability.range, describe }, weight);
    return weight;
  });
  const total = f.let(weights.reduce((sum: F64, weight) => sum.add(weight), F64.of(0)));
  const describe = (given: number): string => `the probabilities add up to ${given}, not 1`;
  const isOne = total.sub(1).abs().le(SUM_TOLERANCE);
  compiler.require(isOne, { code: 'out-of-range', range: node.range, describe }, total);
  return compiler.draws.choose(weights, total);
}

/** The cell that an assignment names, if its indices are constants within the array. */
export function fixedCell(
  variables: readonly Variable[],
  { variable, indices }: Assignment,
): number | undefined {
  const { shape, offset } = variables[variable];
  let position = 0;
  for (const [axis, index] of indices.entries()) {
    if (index.op !== 'constant' || index.value < 0 || index.value >= shape[axis]) return undefined;
    position = position * shape[axis] + index.value;
  }
  return offset + position;
}

/** Emits the evaluation and the checks of an assignment's indices. */
export function cellOf(compiler: ExpressionCompiler, { variable, indices }: Assignment): I32 {
  const { name, shape, offset } = compiler.environment.variables[variable];
  return compiler.f.let(compiler.position(name, shape, indices).add(offset));
}

/** Emits the evaluation and the checks of an assignment. */
export function assignedCell(compiler: ExpressionCompiler, node: Assignment): { cell: I32; value: I32 } {
  const { f, environment } = compiler;
  const variable = environment.variables[node.variable];
  const cell = cellOf(compiler, node);
  const given = keep(f, compiler.value(node.value));
  const value = given instanceof I32 ? given : f.let(given.toI32());
  const allowed = storedRange(variable);
  if (variable.members || value !== given || !within(environment.ranges.of(node.value), allowed)) {
    const holds = variable.members
      ? variable.members.reduce((any: I32, member) => any.or(value.eq(member)), I32.of(0))
      : value.ge(allowed.low).and(value.le(allowed.high));
    const describe = (bad: number, at: number): string =>
      `${cellName(variable, at)} would become ${bad}, ${why(variable, bad)}`;
    const remedy = 'Add a guard, or widen the range.';
    const fault = { code: 'out-of-range', range: node.range, describe, remedy } as const;
    compiler.require(holds.and(compare('==', value, given)), fault, given, cell);
  }
  return { cell, value };
}

function why(variable: Variable, value: number): string {
  if (variable.members || value < variable.low || value > variable.high)
    return `outside ${formatDomain(variable)}`;
  return Number.isInteger(value) ? 'which does not fit in 32 bits' : 'which is not a whole number';
}
