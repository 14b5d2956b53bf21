/** What stands between braces: the actions of an event, and the rows of a matrix. */
import { equalsRemedy, parseBinder, parseExpression, parseList } from './parse-expression';
import type { TokenStream } from './token-stream';
import { type Action, type MatrixRow, type Node, span } from './tree';

const ASSIGNMENTS = ['=', '+=', '-='] as const;

/** Parses `{ item; item }`. An error in one item does not stop the next from being read. */
function parseBlock<Item>(stream: TokenStream, item: () => Item): Item[] {
  if (!stream.acceptOnAnyLine('{')) {
    stream.expected("'{'", equalsRemedy(stream));
    return [];
  }
  const open = stream.previous.range;
  const { braces } = stream;
  const items: Item[] = [];
  stream.enter();
  while (!stream.failed && stream.peek().text !== '}') {
    const first = stream.peek();
    if (first.kind === 'end' || stream.atOuterDeclaration(braces)) {
      stream.fail("This '{' is never closed. Add a '}'.", open);
    } else if (first.text === ';') stream.take();
    else {
      items.push(item());
      if (!stream.atStatementEnd()) stream.unexpected("a line end, ';' or '}'");
      if (stream.failed) {
        stream.recover(braces);
        if (stream.peek() === first) stream.take();
      }
    }
  }
  stream.take();
  stream.leave();
  return items;
}

export function parseActions(stream: TokenStream): Action[] {
  return parseBlock(stream, () => parseAction(stream)).filter((action) => action !== undefined);
}

function parseAction(stream: TokenStream): Action | undefined {
  const { kind, text, range: start } = stream.peek();
  if (kind !== 'name') {
    stream.unexpected("an assignment, 'let', 'if' or 'for'");
    return undefined;
  }
  stream.take();
  const range = () => span(start, stream.previous.range);
  const isKeyword = ![...ASSIGNMENTS, '['].includes(stream.following());
  if (isKeyword && text === 'let') {
    const name = stream.name('a name');
    stream.expect('=');
    return { kind: 'let', name, value: parseExpression(stream), range: range() };
  }
  if (isKeyword && text === 'if') {
    const condition = parseExpression(stream);
    const whenTrue = parseActions(stream);
    return { kind: 'if', condition, whenTrue, whenFalse: parseElse(stream), range: range() };
  }
  if (isKeyword && text === 'for') {
    const binders = [parseBinder(stream)];
    while (stream.accept(',')) binders.push(parseBinder(stream));
    return {
      kind: 'for',
      binders,
      body: stream.within(binders.length, () => parseActions(stream)),
      range: range(),
    };
  }
  const indices: Node[] = [];
  while (stream.accept('[')) for (const index of parseIndices(stream)) indices.push(index);
  const operator = ASSIGNMENTS.find((candidate) => stream.accept(candidate));
  if (!operator && stream.peek().text === "'")
    stream.fail(`An assignment takes no prime. Write '${text} = ...'.`, stream.peek().range);
  if (!operator) stream.expected("'=', '+=' or '-='");
  const value = parseExpression(stream);
  const variable = { name: text, range: start };
  return { kind: 'assign', variable, indices, operator: operator ?? '=', value, range: range() };
}

export function parseIndices(stream: TokenStream): Node[] {
  return parseList(stream, ']', () => parseExpression(stream));
}

function parseElse(stream: TokenStream): Action[] {
  if (!['{', 'if'].includes(stream.peek(1).text) || !stream.acceptOnAnyLine('else')) return [];
  if (stream.peek().text === '{') return parseActions(stream);
  const action = stream.within(1, () => parseAction(stream));
  return action ? [action] : [];
}

export function parseMatrixRows(stream: TokenStream): MatrixRow[] {
  if (stream.peek().text === '[')
    stream.unexpected("'{'", 'Rows go between braces, a line each: matrix { 0 1; 1 0 }.');
  return parseBlock(stream, () => parseRow(stream));
}

function parseRow(stream: TokenStream): MatrixRow {
  const start = stream.peek().range;
  const label = stream.atLabelBefore(':') ? stream.takeLabel() : undefined;
  if (label) stream.take();
  const hasCommas = rowHasCommas(stream);
  const entries: Node[] = [];
  stream.spaceSeparates = !hasCommas;
  const cannotStart = !label && stream.peek().kind !== 'name' && /^[^-+(\d.[]/.test(stream.peek().text);
  if (cannotStart) stream.unexpected('a row of numbers');
  while (!stream.failed && (!label || entries.length > 0 || !stream.atStatementEnd())) {
    entries.push(parseExpression(stream));
    if (hasCommas ? !stream.accept(',') || stream.peek().text === '}' : stream.atStatementEnd()) break;
    // A comma at the end of a row does not join it to a labelled row.
    if (hasCommas && stream.peek().startsLine && stream.atLabelBefore(':')) break;
    if (!hasCommas && !stream.peek().spaced) stream.unexpected('an operator or the next entry');
  }
  stream.spaceSeparates = false;
  if (!stream.atStatementEnd())
    stream.unexpected("','", 'Where a row has commas, they separate its entries.');
  const range = span(start, cannotStart ? start : stream.previous.range);
  return { label, entries, hasCommas, broken: stream.failed, range };
}

function rowHasCommas(stream: TokenStream): boolean {
  for (let distance = 0, depth = 0; ; distance++) {
    const { kind, text, startsLine } = stream.peek(distance);
    if (kind === 'end' || (startsLine && distance > 0)) return false;
    if (kind !== 'symbol') continue;
    if (depth === 0 && (text === ',' || text === ';' || text === '}')) return text === ',';
    if ('([{'.includes(text)) depth++;
    else if (')]}'.includes(text) && depth > 0) depth--;
  }
}
