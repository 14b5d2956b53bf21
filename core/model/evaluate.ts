/** The reference interpreter of the typed program: plain and slow. The compiled code must agree with it. */
import { Refusal } from '../diagnostics';
import type { AggregateFunction, BinaryFunction, Expression, Statement, UnaryFunction } from './program';
import type { Assignment, Variable } from './program';

/** What the program's semantics call a fault: `out-of-range` or `bad-number`. The message is one sentence about the cause. */
export class Fault extends Refusal {}

/** Where random values come from. Arguments have been checked. */
export interface Draws {
  chance(probability: number): boolean;
  pick(low: number, high: number): number;
  /** Returns a position; the probabilities sum to 1. */
  choose(probabilities: number[]): number;
}

/** Everything but `locals` is needed only by expressions that use it. */
export interface Environment {
  /** By slot; loops and bindings write to it. */
  locals: number[];
  variables?: readonly Variable[];
  cells?: ArrayLike<number>;
  draws?: Draws;
  past?: (lag: number) => number;
  discounted?: (ratio: number) => number;
  /** Called for each operation; it may throw to end a long evaluation. */
  tick?: () => void;
  /** Told of each write, before its value is checked. */
  onWrite?: (assignment: Assignment, cell: number, value: number) => void;
}

export function evaluate(expression: Expression, environment: Environment): number {
  environment.tick?.();
  const value = compute(expression, environment);
  if (Number.isNaN(value)) throw new Fault('bad-number', 'This value is not a number.', expression.range);
  return value;
}

function compute(node: Expression, environment: Environment): number {
  switch (node.op) {
    case 'constant':
      return node.value;
    case 'local':
      return environment.locals[node.slot];
    case 'cell': {
      const variable = given(environment.variables)[node.variable];
      return given(environment.cells)[variable.offset + position(variable, node.indices, environment)];
    }
    case 'table':
      return node.table.values[position(node.table, node.indices, environment)];
    case 'select': {
      const array = { name: 'the array', shape: [node.options.length] };
      return evaluate(node.options[position(array, [node.index], environment)], environment);
    }
    case 'unary':
      return applyUnary(node.fn, evaluate(node.operand, environment));
    case 'binary': {
      const left = evaluate(node.left, environment);
      if (node.fn === 'and' ? !left : node.fn === 'or' && left) return left ? 1 : 0;
      const right = evaluate(node.right, environment);
      if (right === 0 && (node.fn === 'div' || node.fn === 'mod')) {
        throw new Fault('bad-number', `The divisor of this '${node.fn}' is 0.`, node.range);
      }
      return applyBinary(node.fn, left, right);
    }
    case 'if':
      return evaluate(evaluate(node.condition, environment) ? node.whenTrue : node.whenFalse, environment);
    case 'bind':
      environment.locals[node.slot] = evaluate(node.value, environment);
      return evaluate(node.body, environment);
    case 'aggregate':
      return aggregate(node, environment);
    case 'graph': {
      const { offset, shape } = given(environment.variables)[node.variable];
      const cells = given(environment.cells);
      const test = node.property === 'acyclic' ? isAcyclic : isConnected;
      return +test(shape[0], (from, to) => cells[offset + from * shape[0] + to] !== 0);
    }
    case 'chance': {
      const probability = evaluate(node.probability, environment);
      if (probability >= 0 && probability <= 1) return +given(environment.draws).chance(probability);
      throw new Fault('out-of-range', `The probability ${probability} is outside 0..1.`, node.range);
    }
    case 'pick': {
      const [low, high] = [evaluate(node.low, environment), evaluate(node.high, environment)];
      if (low <= high && Number.isFinite(high - low)) return given(environment.draws).pick(low, high);
      throw new Fault('out-of-range', `No value can be picked from ${low}..${high}.`, node.range);
    }
    case 'past': {
      const lag = evaluate(node.lag, environment);
      if (lag >= 1) return given(environment.past)(lag);
      throw new Fault('out-of-range', `past(${lag}) is not in the past; the latest is past(1).`, node.range);
    }
    case 'discounted':
      return given(environment.discounted)(node.ratio);
  }
}

function given<Part>(part: Part | undefined): Part {
  if (part === undefined) throw new Error('The expression uses something that its environment lacks.');
  return part;
}

function position(
  { name, shape }: { name: string; shape: number[] },
  indices: Expression[],
  environment: Environment,
): number {
  let offset = 0;
  for (let axis = 0; axis < shape.length; axis++) {
    const index = evaluate(indices[axis], environment);
    if (!(Number.isInteger(index) && index >= 0 && index < shape[axis])) {
      const message = `The index ${index} is outside 0..${shape[axis] - 1}, the range of ${name}.`;
      throw new Fault('out-of-range', message, indices[axis].range);
    }
    offset = offset * shape[axis] + index;
  }
  return offset;
}

export function applyUnary(fn: UnaryFunction, operand: number): number {
  return fn === 'neg' ? -operand : fn === 'not' ? +!operand : Math[fn](operand);
}

const BINARY: Record<BinaryFunction, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  // Adding 0 turns -0 into 0: compiled code may hold a value as an integer, which has no signed zero.
  '/': (a, b) => a / (b + 0),
  '^': (a, b) => (a + 0) ** b,
  div: (a, b) => (b === 0 ? NaN : Math.floor(a / b)),
  mod: (a, b) => {
    const remainder = a % b;
    return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder + 0;
  },
  min: Math.min,
  max: Math.max,
  and: (a, b) => +(a !== 0 && b !== 0),
  or: (a, b) => +(a !== 0 || b !== 0),
  '==': (a, b) => +(a === b),
  '!=': (a, b) => +(a !== b),
  '<': (a, b) => +(a < b),
  '<=': (a, b) => +(a <= b),
  '>': (a, b) => +(a > b),
  '>=': (a, b) => +(a >= b),
};

/** NaN where the operation is a fault. */
export function applyBinary(fn: BinaryFunction, left: number, right: number): number {
  return BINARY[fn](left, right);
}

/** Each aggregate's operation, and its value over no terms. */
export const AGGREGATES: Record<AggregateFunction, { fn: BinaryFunction; empty?: number }> = {
  sum: { fn: '+', empty: 0 },
  prod: { fn: '*', empty: 1 },
  min: { fn: 'min' },
  max: { fn: 'max' },
  all: { fn: 'and', empty: 1 },
  any: { fn: 'or', empty: 0 },
};

function aggregate(node: Expression & { op: 'aggregate' }, environment: Environment): number {
  const { fn, empty } = AGGREGATES[node.fn];
  const combine = BINARY[fn];
  let result = empty;
  const from = evaluate(node.loop.from, environment);
  const to = evaluate(node.loop.to, environment);
  for (let index = from; index <= to; index++) {
    environment.locals[node.loop.slot] = index;
    if (node.filter && !evaluate(node.filter, environment)) continue;
    const term = evaluate(node.body, environment);
    result = result === undefined ? term : combine(result, term);
    if (fn === 'and' ? !result : fn === 'or' && result) break;
  }
  if (result === undefined) throw new Fault('bad-number', `This '${node.fn}' has no terms.`, node.range);
  return result;
}

type HasEdge = (from: number, to: number) => boolean;

/** Kahn's algorithm. A loop at one vertex is a cycle. */
function isAcyclic(size: number, hasEdge: HasEdge): boolean {
  const vertices = Array.from({ length: size }, (_, vertex) => vertex);
  const incoming = vertices.map((to) => vertices.filter((from) => hasEdge(from, to)).length);
  const removed = vertices.filter((vertex) => incoming[vertex] === 0);
  for (const from of removed) {
    for (const to of vertices) if (hasEdge(from, to) && --incoming[to] === 0) removed.push(to);
  }
  return removed.length === size;
}

function isConnected(size: number, hasEdge: HasEdge): boolean {
  const reached = new Set([0]);
  for (const from of reached) {
    for (let to = 0; to < size; to++) if (hasEdge(from, to) || hasEdge(to, from)) reached.add(to);
  }
  return reached.size >= size;
}

/** Runs statements. They read `environment.cells` and write `next`, which starts as a copy of it. */
export function execute(statements: readonly Statement[], environment: Environment, next: Int32Array): void {
  for (const statement of statements) {
    switch (statement.op) {
      case 'assign': {
        const variable = given(environment.variables)[statement.variable];
        const cell = variable.offset + position(variable, statement.indices, environment);
        const value = evaluate(statement.value, environment);
        environment.onWrite?.(statement, cell, value);
        if (!holds(variable, value)) {
          const message = `The value ${value} is outside ${formatDomain(variable)}, the range of ${variable.name}.`;
          throw new Fault('out-of-range', message, statement.range);
        }
        next[cell] = value;
        break;
      }
      case 'let':
        environment.locals[statement.slot] = evaluate(statement.value, environment);
        break;
      case 'if': {
        const taken = evaluate(statement.condition, environment) ? statement.whenTrue : statement.whenFalse;
        execute(taken, environment, next);
        break;
      }
      case 'for': {
        const from = evaluate(statement.loop.from, environment);
        const to = evaluate(statement.loop.to, environment);
        for (let index = from; index <= to; index++) {
          environment.tick?.();
          environment.locals[statement.loop.slot] = index;
          execute(statement.body, environment, next);
        }
        break;
      }
      case 'choose':
        execute(chooseBranch(statement, environment), environment, next);
    }
  }
}

function chooseBranch({ branches, range }: Statement & { op: 'choose' }, environment: Environment) {
  const weights = branches.map((branch) => evaluate(branch.probability, environment));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (weights.some((weight) => weight < 0) || !(Math.abs(total - 1) <= 1e-5)) {
    throw new Fault('out-of-range', `The probabilities ${weights.join(', ')} are not a distribution.`, range);
  }
  return branches[given(environment.draws).choose(weights.map((weight) => weight / total))].body;
}

function holds({ low, high, members }: Variable, value: number): boolean {
  return (value | 0) === value && value >= low && value <= high && (members?.includes(value) ?? true);
}

/** A variable's range as a model writes it. */
export function formatDomain({ type, low, high, members }: Variable): string {
  if (type === 'bool') return 'bool';
  return members ? `{${members.join(', ')}}` : `${low}..${high}`.replaceAll('Infinity', 'inf');
}
