import type { BinaryFunction } from '../../model/program';
import { unquote } from './labels';
import type { TokenStream } from './token-stream';
import { type Binder, type Node, type NodeOf, span } from './tree';

const [OR, AND, NOT, COMPARISON, RANGE, SUM, PRODUCT, NEGATION, POWER] = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const PRECEDENCE = new Map<string, number>([
  ['or', OR],
  ['and', AND],
  ...['==', '!=', '<', '<=', '>', '>=', 'in'].map((text) => [text, COMPARISON] as const),
  ['..', RANGE],
  ...['+', '-'].map((text) => [text, SUM] as const),
  ...['*', '/', 'div', 'mod'].map((text) => [text, PRODUCT] as const),
  ['^', POWER],
]);

/** Parses by precedence climbing, taking only operators that bind at least as tightly as `floor`. */
export function parseExpression(stream: TokenStream, floor = OR): Node {
  stream.enter();
  let left = parseOperand(stream);
  for (let last = 0; ;) {
    const operator = stream.following();
    const precedence = PRECEDENCE.get(operator) ?? 0;
    if (precedence < floor) break;
    if (precedence === COMPARISON && last === COMPARISON) {
      stream.fail("Comparisons do not chain. Write 'a < b and b < c'.", stream.peek().range);
      break;
    }
    stream.take();
    if (operator === '..' && stream.following() === '=')
      stream.unexpected('the end of the range', "For no bound, write 'inf', as in 0..inf.");
    const right = parseExpression(stream, precedence === POWER ? NEGATION : precedence + 1);
    const range = span(left.range, right.range);
    if (operator === '..') left = { kind: 'range', from: left, to: right, range };
    else if (operator === 'in') left = { kind: 'in', value: left, collection: right, range };
    else left = { kind: 'binary', fn: operator as BinaryFunction, left, right, range };
    last = precedence;
  }
  stream.leave();
  return left;
}

/** What may follow `^` in a context: a number, a name or an expression in parentheses. */
export function parseExponent(stream: TokenStream): Node {
  return parseExpression(stream, POWER + 1);
}

/** `name in from..to` */
export function parseBinder(stream: TokenStream): Binder {
  const variable = stream.name('a name for the index');
  stream.expect('in', 'An index is written as: i in 0..n-1.');
  return { variable, over: parseExpression(stream, RANGE) };
}

/** Parses items with commas between them up to `close`; the opening bracket has been taken. */
export function parseList<Item>(stream: TokenStream, close: string, item: () => Item | undefined): Item[] {
  const items: Item[] = [];
  stream.brackets++;
  while (stream.peek().text !== close) {
    const parsed = item();
    if (parsed !== undefined) items.push(parsed);
    if (!stream.accept(',')) break;
  }
  if (!stream.accept(close)) stream.expected(`',' or '${close}'`);
  stream.brackets--;
  return items;
}

/** `{ state: value, ... }`, where a line end may stand for the comma. */
export function parseTable(stream: TokenStream): NodeOf<'table'> {
  const start = stream.take().range;
  const entries: NodeOf<'table'>['entries'] = [];
  while (stream.peek().text !== '}') {
    const label = stream.atLabelBefore(':') ? stream.takeLabel() : stream.label("a state or '}'");
    if (!label) break;
    stream.expect(':', 'A table is written as: { up: 0.9, down: 0.1 }.');
    entries.push({ label, value: parseExpression(stream) });
    if (!stream.accept(',') && !stream.accept(';') && !stream.atStatementEnd()) stream.expected("',' or '}'");
  }
  stream.take();
  return { kind: 'table', entries, range: span(start, stream.previous.range) };
}

function parseOperand(stream: TokenStream): Node {
  const { kind, text, range, spaced } = stream.peek();
  const separated = stream.spaceSeparates && stream.brackets === 0 && spaced;
  if (separated && stream.previous.kind === 'symbol' && PRECEDENCE.has(stream.previous.text)) {
    stream.fail(
      'White space separates the entries of this row. Remove the spaces from this entry, or put commas between the entries.',
      stream.previous.range,
    );
  }
  if (kind === 'end' || stream.failed || (stream.peek().startsLine && stream.atDeclaration())) {
    return { kind: 'missing', range: stream.expected('a value') };
  }
  if (kind === 'number') {
    stream.take();
    return { kind, value: numberValue(text), text, range };
  }
  if (text === '+') {
    stream.take();
    const inner = parseExpression(stream, NEGATION);
    return { kind: 'group', inner, range: span(range, inner.range) };
  }
  if (text === '-' || (text === 'not' && startsOperand(stream))) {
    stream.take();
    const operand = parseExpression(stream, text === '-' ? NEGATION : NOT);
    return { kind: 'unary', fn: text === '-' ? 'neg' : 'not', operand, range: span(range, operand.range) };
  }
  if (text === 'if' && startsOperand(stream)) return parseIf(stream);
  let node = parsePrimary(stream);
  let levels = 0;
  for (; stream.accept('['); levels++) {
    stream.enter();
    const indices = parseList(stream, ']', () => parseExpression(stream));
    node = { kind: 'index', array: node, indices, range: span(range, stream.previous.range) };
  }
  stream.leave(levels);
  return node;
}

/** Keywords are contextual: `if` and `not` are plain names unless a value follows them. */
function startsOperand(stream: TokenStream): boolean {
  const { kind, text } = stream.peek(1);
  return kind === 'symbol' ? '([-'.includes(text) : kind !== 'end';
}

function numberValue(text: string): number {
  if (!text.endsWith('%')) return Number(text);
  // Moving the exponent rounds once, where dividing by 100 would round twice.
  const [digits, exponent = '0'] = text.slice(0, -1).split(/e/i);
  return Number(`${digits}e${BigInt(exponent) - 2n}`);
}

function parseIf(stream: TokenStream): Node {
  const start = stream.take().range;
  const condition = parseExpression(stream);
  if (!stream.acceptOnAnyLine('then')) stream.expected("'then'", equalsRemedy(stream));
  const whenTrue = parseExpression(stream);
  if (!stream.acceptOnAnyLine('else')) stream.expected("'else'", 'A value needs both branches.');
  const whenFalse = parseExpression(stream);
  return { kind: 'if', condition, whenTrue, whenFalse, range: span(start, whenFalse.range) };
}

/** For a condition that is followed by something unexpected. */
export function equalsRemedy(stream: TokenStream): string {
  return stream.peek().text === '=' ? "Write '==' to compare." : '';
}

function parsePrimary(stream: TokenStream): Node {
  const { kind, text, range } = stream.peek();
  if (kind !== 'name' && kind !== 'text' && !['(', '[', '{'].includes(text)) {
    return { kind: 'missing', range: stream.expected('a value') };
  }
  stream.take();
  if (kind === 'text') return { kind, text: unquote(text), range };
  if (kind === 'name' && !stream.accept('(')) return { kind, name: text, range };
  if (text === '(') {
    stream.brackets++;
    const inner = parseExpression(stream);
    stream.expect(')', equalsRemedy(stream));
    stream.brackets--;
    return { kind: 'group', inner, range: span(range, stream.previous.range) };
  }
  const close = kind === 'name' ? ')' : text === '[' ? ']' : '}';
  const items = parseList(stream, close, () => parseItem(stream));
  const whole = span(range, stream.previous.range);
  if (kind === 'name') return { kind: 'call', callee: { name: text, range }, args: items, range: whole };
  if (text === '{') return { kind: 'set', items, range: whole };
  const bare = items.length === 1 && items[0].kind === 'generator' && startsAt(items[0], items[0].body);
  return bare ? { ...items[0], range: whole } : { kind: 'array', items, range: whole };
}

/** A generator that starts where its body does has no brackets of its own yet. */
function startsAt({ range }: Node, { range: other }: Node): boolean {
  return range.line === other.line && range.column === other.column;
}

function parseItem(stream: TokenStream): Node {
  const body = parseExpression(stream);
  const clauses: NodeOf<'generator'>['clauses'] = [];
  while (stream.accept('for')) {
    stream.enter();
    const binder = parseBinder(stream);
    clauses.push(stream.accept('if') ? { ...binder, filter: parseExpression(stream) } : binder);
  }
  stream.leave(clauses.length);
  if (clauses.length === 0) return body;
  return { kind: 'generator', body, clauses, range: span(body.range, stream.previous.range) };
}
