import type { Expression, UnaryFunction } from '../../model/program';
import { Mistake, typeMistake } from '../mistakes';
import type { Node, NodeOf } from '../syntax/tree';
import { isAggregate, typeAggregate } from './aggregates';
import type { Scope, Typing, Value } from './values';

export const BUILT_IN_VALUES = ['true', 'false', 'inf'];

/** Each built-in function, with its arguments and what it gives. */
export const BUILT_INS: ReadonlyMap<string, { signature: string; help: string }> = new Map(
  [
    ['exp(x)', 'e to the power x.'],
    ['log(x)', 'The natural logarithm.'],
    ['sqrt(x)', 'The square root.'],
    ['abs(x)', 'The absolute value.'],
    ['floor(x)', 'The largest whole number that is at most x.'],
    ['ceil(x)', 'The smallest whole number that is at least x.'],
    ['min(values)', 'The least of some values, an array or a generator.'],
    ['max(values)', 'The greatest of some values, an array or a generator.'],
    ['sum(values)', 'The sum of an array or a generator; 0 if it is empty.'],
    ['prod(values)', 'The product of an array or a generator; 1 if it is empty.'],
    ['count(conditions)', 'How many are true.'],
    ['all(conditions)', 'Whether every one is true.'],
    ['any(conditions)', 'Whether at least one is true.'],
    ['chance(p)', 'True with probability p, independently at each evaluation.'],
    ['pick(a..b)', 'A whole number from a to b, uniformly and independently at each evaluation.'],
    ['acyclic(edges)', 'Whether the directed graph in a square boolean variable has no cycle.'],
    ['connected(edges)', 'Whether the graph in a square boolean variable is connected, ignoring direction.'],
    ['past(k)', 'In a source: the k-th latest symbol.'],
    ['discounted(r)', 'In a source: the sum over k >= 1 of r^k * past(k).'],
  ].map(([signature, help]) => [signature.slice(0, signature.indexOf('(')), { signature, help }]),
);

/** How to write the functions that people bring from other languages. */
export const FOREIGN_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['pow', 'x^y'],
  ['round', 'floor(x + 1/2)'],
  ['ln', 'log(x)'],
  ['mod', 'x mod y'],
  ['factorial', 'prod(k for k in 1..n)'],
]);

export function typeBuiltIn(typer: Typing, call: NodeOf<'call'>, scope: Scope): Value {
  const { build } = typer;
  const { callee, args, range } = call;
  const { name } = callee;
  if (isAggregate(name)) return typeAggregate(typer, name, args, scope, range);
  if (args.length !== 1)
    throw typeMistake(`'${name}' takes one argument: ${BUILT_INS.get(name)?.signature}.`, range);
  const [argument] = args;
  switch (name) {
    case 'chance': {
      const probability = build.withExactValue(typer.scalar(argument, scope));
      return build.make({ op: 'chance', probability, type: 'bool', range });
    }
    case 'pick': {
      const [low, high] = typer.bounds(argument, scope);
      return build.make({ op: 'pick', low, high, type: 'int', range });
    }
    case 'acyclic':
    case 'connected':
      return build.make({
        op: 'graph',
        property: name,
        variable: graphOf(typer, argument, scope),
        type: 'bool',
        range,
      });
    case 'past':
    case 'discounted':
      return typeMemory(typer, call, scope);
    default:
      return build.unary(name as UnaryFunction, typer.scalar(argument, scope), range);
  }
}

function graphOf(typer: Typing, argument: Node, scope: Scope): number {
  const graph = typer.value(argument, scope);
  if (graph.op === 'array' && graph.variable !== undefined && graph.type === 'bool') {
    if (graph.shape.length === 2 && graph.shape[0] === graph.shape[1]) return graph.variable;
  }
  throw typeMistake("A graph is a square boolean variable, such as 'var edge[n, n] : bool'.", argument.range);
}

function typeMemory(typer: Typing, { callee, args: [argument], range }: NodeOf<'call'>, scope: Scope): Value {
  const { build, labels } = typer;
  if (labels?.noun !== 'symbol') throw typeMistake(`'${callee.name}' can be used only in a source.`, range);
  if (callee.name === 'past') {
    const lag = typer.integer(argument, scope);
    if (lag.op === 'constant' && lag.value < 1) {
      throw new Mistake(
        'out-of-range',
        `past(${lag.value}) is not in the past; the latest is past(1).`,
        range,
      );
    }
    const position: Expression = build.make({ op: 'past', lag, type: 'int', range });
    return labels.numbers ? position : { op: 'label', position, range };
  }
  if (!labels.numbers) throw typeMistake("'discounted' needs an alphabet of integers.", range);
  const ratio = typer.constantOf(typer.scalar(argument, scope), 'A discount');
  if (ratio >= 0 && ratio < 1) return build.make({ op: 'discounted', ratio, type: 'real', range });
  throw new Mistake(
    'out-of-range',
    `A discount must be at least 0 and below 1, not ${ratio}.`,
    argument.range,
  );
}
