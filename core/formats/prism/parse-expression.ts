import { Mistake, typeMistake, unknownName } from '../../language/mistakes';
import { type Name, type Node, span } from '../../language/syntax/tree';
import type { BinaryFunction } from '../../model/program';
import { counted } from '../../text';
import type { Tokens } from './tokens';

type Operators = Record<string, BinaryFunction>;

/** Operators that group to the left, loosest first; `!` binds between the third and the fourth. */
const LEVELS: Operators[] = [
  { '<=>': '==' },
  { '|': 'or' },
  { '&': 'and' },
  { '=': '==', '!=': '!=' },
  { '<': '<', '<=': '<=', '>': '>', '>=': '>=' },
  { '+': '+', '-': '-' },
  { '*': '*', '/': '/' },
];
const NOT_LEVEL = 3;

const binary = (fn: BinaryFunction, left: Node, right: Node): Node => ({
  kind: 'binary',
  fn,
  left,
  right,
  range: span(left.range, right.range),
});
const call = (name: string, argument: Node): Node => ({
  kind: 'call',
  callee: { name, range: argument.range },
  args: [argument],
  range: argument.range,
});
const half = ({ range }: Node): Node => ({ kind: 'number', value: 0.5, text: '0.5', range });

/** PRISM's functions, in the terms of our own. No `count` means two or more arguments. */
const FUNCTIONS = new Map<string, { count?: number; make: (args: Node[]) => Node }>([
  ['min', { make: (args) => args.reduce((left, right) => binary('min', left, right)) }],
  ['max', { make: (args) => args.reduce((left, right) => binary('max', left, right)) }],
  ['floor', { count: 1, make: ([x]) => call('floor', x) }],
  ['ceil', { count: 1, make: ([x]) => call('ceil', x) }],
  ['round', { count: 1, make: ([x]) => call('floor', binary('+', x, half(x))) }],
  ['pow', { count: 2, make: ([x, y]) => binary('^', x, y) }],
  ['mod', { count: 2, make: ([x, y]) => binary('mod', x, y) }],
  ['log', { count: 2, make: ([x, base]) => binary('/', call('log', x), call('log', base)) }],
]);

export function parseExpression(tokens: Tokens): Node {
  return tokens.nested(() => {
    const condition = parseImplication(tokens);
    if (!tokens.accept('?')) return condition;
    const whenTrue = parseExpression(tokens);
    tokens.expect(':', "A choice is written as 'condition ? a : b'.");
    const whenFalse = parseExpression(tokens);
    return { kind: 'if', condition, whenTrue, whenFalse, range: tokens.since(condition) };
  });
}

function parseImplication(tokens: Tokens): Node {
  const premise = parseLevel(tokens, 0);
  if (!tokens.accept('=>')) return premise;
  const denied: Node = { kind: 'unary', fn: 'not', operand: premise, range: premise.range };
  return binary(
    'or',
    denied,
    tokens.nested(() => parseImplication(tokens)),
  );
}

function parseLevel(tokens: Tokens, level: number): Node {
  if (level === LEVELS.length) return parsePower(tokens);
  const first = tokens.peek();
  if (level >= NOT_LEVEL && tokens.accept('!')) {
    const operand = tokens.nested(() => parseLevel(tokens, NOT_LEVEL));
    return { kind: 'unary', fn: 'not', operand, range: tokens.since(first) };
  }
  let left = parseLevel(tokens, level + 1);
  while (Object.hasOwn(LEVELS[level], tokens.peek().text))
    left = binary(LEVELS[level][tokens.take().text], left, parseLevel(tokens, level + 1));
  return left;
}

/** Unlike ours, PRISM's minus sign binds tighter than its power: `-2^2` is 4. */
function parsePower(tokens: Tokens): Node {
  const base = parseSigned(tokens);
  return tokens.accept('^')
    ? binary(
        '^',
        base,
        tokens.nested(() => parsePower(tokens)),
      )
    : base;
}

function parseSigned(tokens: Tokens): Node {
  const first = tokens.peek();
  if (!tokens.accept('-')) return parsePrimary(tokens);
  const operand = tokens.nested(() => parseSigned(tokens));
  return { kind: 'unary', fn: 'neg', operand, range: tokens.since(first) };
}

function parsePrimary(tokens: Tokens): Node {
  const first = tokens.peek();
  const { kind, text, range } = first;
  if (tokens.accept('(')) {
    const inner = parseExpression(tokens);
    tokens.expect(')');
    return { kind: 'group', inner, range: tokens.since(first) };
  }
  if (kind === 'number') return { kind, value: Number(tokens.take().text), text, range };
  if (tokens.accept('true') || tokens.accept('false'))
    return { kind: 'boolean', value: text === 'true', range };
  if (kind === 'text')
    throw new Mistake('syntax', 'A label cannot be used inside the model. Define a formula.', range);
  const name = tokens.name('a value');
  if (!tokens.accept('(')) return { kind: 'name', ...name };
  return { kind: 'group', inner: parseCall(tokens, name), range: tokens.since(first) };
}

function parseCall(tokens: Tokens, written: Name): Node {
  // Old models write `func(floor, x)`.
  const callee = written.name === 'func' ? tokens.name('a function') : written;
  if (callee !== written) tokens.expect(',');
  const definition = FUNCTIONS.get(callee.name);
  if (!definition) throw unknownName(callee, 'function', FUNCTIONS.keys());
  const args = [parseExpression(tokens)];
  while (tokens.accept(',')) args.push(parseExpression(tokens));
  tokens.expect(')');
  const { count, make } = definition;
  if (count === undefined ? args.length > 1 : args.length === count) return make(args);
  const takes = count === undefined ? 'two or more arguments' : counted(count, 'argument');
  throw typeMistake(`'${callee.name}' takes ${takes}, not ${args.length}.`, tokens.since(written));
}
