import type { Diagnostic } from '../../diagnostics';
import { didYouMean } from '../mistakes';
import type { Work } from '../../work';
import { parseActions, parseIndices, parseMatrixRows } from './parse-blocks';
import {
  equalsRemedy,
  parseBinder,
  parseExponent,
  parseExpression,
  parseList,
  parseTable,
} from './parse-expression';
import { remedyFor } from './remedies';
import { parseRunLine } from './parse-run-line';
import { DECLARATION_KEYWORDS, TokenStream } from './token-stream';
import { type Declaration, type DeclarationBody, type Name, type Node, span, type SyntaxTree } from './tree';

/** Past this many syntax errors the text is not a model, and the rest is left unread. */
const MAX_ERRORS = 200;

/** Always returns a tree, with whatever could be read. */
export function parse(source: string, work: Work): { tree: SyntaxTree; diagnostics: Diagnostic[] } {
  const stream = new TokenStream(source, work);
  const declarations: Declaration[] = [];
  while (stream.peek().kind !== 'end' && stream.diagnostics.length < MAX_ERRORS) {
    if (stream.peek().text === ';') {
      stream.take();
      continue;
    }
    const keyword = stream.peek().range;
    const errorsBefore = stream.diagnostics.length;
    const body = parseDeclaration(stream);
    if (!stream.atStatementEnd()) stream.unexpected('the end of the statement', equalsRemedy(stream));
    const broken = stream.diagnostics.length > errorsBefore;
    if (body)
      declarations.push(
        Object.assign(body, { keyword, broken, range: span(keyword, stream.previous.range) }),
      );
    stream.recover(0);
  }
  return {
    tree: { declarations, comments: stream.comments },
    diagnostics: stream.diagnostics.slice(0, MAX_ERRORS),
  };
}

/** Parses text that should be one expression, such as the value given to `--set`. */
export function parseValue(source: string, work: Work): Node | undefined {
  const stream = new TokenStream(source, work);
  const node = parseExpression(stream);
  return stream.failed || stream.peek().kind !== 'end' ? undefined : node;
}

function parseDeclaration(stream: TokenStream): DeclarationBody | undefined {
  if (stream.atLabelBefore('->')) return parseTransition(stream);
  const kind = stream.take().text;
  switch (kind) {
    case 'dtmc':
    case 'ctmc':
    case 'source':
      return { kind: 'header', model: kind };
    case 'param':
    case 'reward':
      return { kind, name: stream.name('a name'), value: parseDefinition(stream) };
    case 'let': {
      const name = stream.name('a name');
      const parameters = stream.accept('(') ? parseList(stream, ')', () => stream.name('a name')) : undefined;
      return { kind, name, parameters, value: parseDefinition(stream) };
    }
    case 'run':
      return parseRunLine(stream);
    case 'states':
    case 'alphabet': {
      const labels = parseSeparated(stream, () => stream.label(kind === 'states' ? 'a state' : 'a symbol'));
      return { kind, labels: labels.filter((label) => label !== undefined) };
    }
    case 'matrix':
      return { kind, rows: parseMatrixRows(stream) };
    case 'map':
      return parseMap(stream);
    case 'initial': {
      const law = stream.following() === '{' ? parseTable(stream) : stream.label('a state or a table');
      return law && { kind, law };
    }
    case 'holding':
    case 'constraint':
    case 'target':
    case 'energy':
      return { kind, value: parseValueOrTable(stream) };
    case 'var':
      return parseVariable(stream);
    case 'event':
      return parseEvent(stream);
    case 'context':
      return parseContext(stream);
    case 'next':
      return { kind, probabilities: parseProbabilities(stream) };
    default:
      refuseStatement(stream);
      return undefined;
  }
}

/** Reports the token just taken, which starts no statement. */
function refuseStatement(stream: TokenStream): void {
  const { text, range } = stream.previous;
  const line: string[] = [];
  while (
    line.length < 12 &&
    stream.peek(line.length).kind !== 'end' &&
    !stream.peek(line.length).startsLine
  ) {
    line.push(stream.peek(line.length).text);
  }
  const isTransition = line.includes('->');
  const foreign = remedyFor(stream.previous, stream.peek(), stream.peek(1));
  const { hint, fixes } = didYouMean(
    { name: text, range },
    isTransition || foreign || text === 'mdp' ? [] : DECLARATION_KEYWORDS,
  );
  let remedy = "It starts with a keyword such as param, or is a transition: 'a -> b : 0.5'.";
  if (isTransition) remedy = 'A state whose name is not one word goes in double quotes.';
  else if (line[0] === '=') remedy = `To define it, write 'param ${text} = ...'.`;
  if (line[0] === '<' && line[1] === '->') remedy = 'Write each direction as a transition of its own.';
  if (text === 'mdp') remedy = 'Markov decision processes are not supported.';
  stream.fail(
    `A statement cannot start with '${text.slice(0, 40)}'.${hint || ` ${foreign ?? remedy}`}`,
    range,
    fixes,
  );
}

function parseSeparated<Item>(stream: TokenStream, item: () => Item): Item[] {
  const items = [item()];
  while (stream.accept(',')) items.push(item());
  if (!stream.atStatementEnd()) stream.unexpected("','");
  return items;
}

function parseDefinition(stream: TokenStream): Node {
  stream.expect('=');
  return parseValueOrTable(stream);
}

function parseValueOrTable(stream: TokenStream): Node {
  return stream.peek().text === '{' ? parseTable(stream) : parseExpression(stream);
}

function parseTransition(stream: TokenStream): DeclarationBody {
  const from = stream.takeLabel();
  stream.take();
  const to = stream.label('a state');
  stream.expect(':', "A transition is written as 'a -> b : 0.5'.");
  return { kind: 'transition', from, to: to ?? from, value: parseExpression(stream) };
}

function parseMap(stream: TokenStream): DeclarationBody {
  const name = stream.name('a name');
  const weight = stream.accept('weight') ? parseExpression(stream) : undefined;
  const remedy = "A map is written as 'map reset weight 1/2 = [a, a]'.";
  stream.expect('=', remedy);
  if (!stream.acceptOnAnyLine('[')) stream.expected("'['", remedy);
  return { kind: 'map', name, weight, images: parseList(stream, ']', () => stream.label('a state')) };
}

function parseVariable(stream: TokenStream): DeclarationBody {
  const name = stream.name('a name');
  const sizes = stream.accept('[') ? parseIndices(stream) : [];
  stream.expect(':', "A variable is written as 'var x : 0..9 = 0'.");
  const domain = stream.within(sizes.length, () => parseExpression(stream));
  const initial = stream.accept('=') ? parseExpression(stream) : undefined;
  return { kind: 'var', name, sizes, domain, initial };
}

function parseEvent(stream: TokenStream): DeclarationBody {
  const name = stream.name('a name');
  const indices = stream.accept('(') ? parseList(stream, ')', () => parseBinder(stream)) : [];
  const clauses: { rate?: Node; weight?: Node; when?: Node } = {};
  for (;;) {
    const word = (['rate', 'weight', 'when'] as const).find((candidate) => stream.acceptOnAnyLine(candidate));
    if (!word) break;
    if (clauses[word]) stream.fail(`This event already has a '${word}'.`, stream.previous.range);
    clauses[word] ??= parseExpression(stream);
  }
  return {
    kind: 'event',
    name,
    indices,
    ...clauses,
    body: stream.within(indices.length, () => parseActions(stream)),
  };
}

function parseContext(stream: TokenStream): DeclarationBody {
  const pattern: { symbol: Name; repeat?: Node }[] = [];
  const atFamily = () => stream.following() === 'for' && stream.peek(2).text === 'in';
  while (stream.following() !== '' && stream.labelLength() > 0 && !atFamily()) {
    const symbol = stream.takeLabel();
    pattern.push(stream.accept('^') ? { symbol, repeat: parseExponent(stream) } : { symbol });
  }
  const family = stream.accept('for') ? parseBinder(stream) : undefined;
  return { kind: 'context', pattern, family, probabilities: parseProbabilities(stream) };
}

function parseProbabilities(stream: TokenStream): Node[] {
  stream.expect(':', 'One probability for each symbol follows it.');
  return parseSeparated(stream, () => parseExpression(stream));
}
