import { type Diagnostic, error, type Fix, type Range } from '../../diagnostics';
import { limitReached } from '../../limits';
import type { Work } from '../../work';
import { unquote } from './labels';
import { remedyFor } from './remedies';
import { Lexer, type Token } from './lexer';
import { type Name, span } from './tree';

export const DECLARATION_KEYWORDS = [
  ...['dtmc', 'ctmc', 'source', 'param', 'let', 'reward', 'run'],
  ...['states', 'matrix', 'map', 'holding', 'initial'],
  ...['var', 'event', 'constraint', 'target', 'energy', 'alphabet', 'context', 'next'],
];
/** Words that may follow a complete expression. */
const INFIX_WORDS = ['and', 'or', 'div', 'mod', 'in', 'then', 'else', 'for', 'if', 'when'];

/**
 * The parser's cursor. After an error it shows only the end of the file until `recover` is called,
 * so every rule returns what it has read so far and no rule needs error handling of its own.
 */
export class TokenStream {
  readonly diagnostics: Diagnostic[] = [];
  /** The last token taken. */
  previous: Token;
  failed = false;
  /** Open `(`, `[` and set braces: inside them a line end means nothing. */
  brackets = 0;
  /** Open braces of any kind. */
  braces = 0;
  /** Set in a matrix row without commas, where white space ends an entry. */
  spaceSeparates = false;
  private readonly lexer: Lexer;
  private ahead: Token[] = [];
  private position = 0;
  private taken = 0;
  private depth = 0;

  constructor(
    source: string,
    private readonly work: Work,
  ) {
    this.lexer = new Lexer(source);
    this.previous = new Lexer('').next();
  }

  get comments(): Range[] {
    return this.lexer.comments;
  }

  peek(distance = 0): Token {
    if (this.failed) return { ...this.previous, kind: 'end', text: '' };
    while (this.ahead.length <= this.position + distance) this.ahead.push(this.lexer.next());
    return this.ahead[this.position + distance];
  }

  take(): Token {
    const token = this.peek();
    if (token.kind === 'end') return token;
    if (token.text === '{') this.braces++;
    else if (token.text === '}' && this.braces > 0) this.braces--;
    this.position++;
    if (this.position > 1024 && this.position > this.ahead.length / 2) {
      this.ahead = this.ahead.slice(this.position);
      this.position = 0;
    }
    if (++this.taken % 16384 === 0) this.work.checkpoint('Reading');
    return (this.previous = token);
  }

  /** The next token's text, or nothing if a line end (or separating space) comes first. */
  following(): string {
    const token = this.peek();
    const cut = this.brackets === 0 && (token.startsLine || (this.spaceSeparates && token.spaced));
    return cut ? '' : token.text;
  }

  accept(text: string): boolean {
    if (this.following() !== text) return false;
    this.take();
    return true;
  }

  /** For words that cannot start a statement, and so may start a continuation line. */
  acceptOnAnyLine(text: string): boolean {
    if (this.peek().text !== text || (this.peek().startsLine && this.peek(1).text === '->')) return false;
    this.take();
    return true;
  }

  expect(text: string, remedy = ''): void {
    if (!this.accept(text)) this.expected(`'${text}'`, remedy);
  }

  /** Takes a name on the same line, or after a comma. Its text is empty if there is none. */
  name(what: string): Name {
    if (this.peek().kind !== 'name' || !this.continues()) return { name: '', range: this.expected(what) };
    const { text, range } = this.take();
    return { name: text, range };
  }

  /** The number of tokens in the state or symbol that starts `distance` ahead; 0 if none does. */
  labelLength(distance = 0): number {
    const { kind, text } = this.peek(distance);
    if (kind === 'name' || kind === 'text') return 1;
    if (text !== '-') return kind === 'number' && /^\d+$/.test(text) ? 1 : 0;
    const digits = this.peek(distance + 1);
    return !digits.spaced && /^\d+$/.test(digits.text) ? 2 : 0;
  }

  /** Whether a state or symbol comes next, followed by `symbol`. */
  atLabelBefore(symbol: string): boolean {
    const length = this.labelLength();
    return length > 0 && this.peek(length).text === symbol;
  }

  /** Takes a state or symbol, which the caller knows to be there. */
  takeLabel(): Name {
    const { kind, text, range } = this.take();
    if (text !== '-') return { name: kind === 'text' ? unquote(text) : text, range };
    const digits = this.take();
    return { name: `-${digits.text}`, range: span(range, digits.range) };
  }

  label(what: string): Name | undefined {
    if (this.labelLength() > 0 && this.continues()) return this.takeLabel();
    this.expected(what, this.peek().kind === 'number' ? 'Put such a name in double quotes.' : '');
    return undefined;
  }

  /** Whether the next token belongs to the statement in hand, given that it wants more. */
  continues(): boolean {
    if (!this.peek().startsLine) return true;
    const invited = this.previous.kind === 'symbol' || this.previous.text === 'not';
    return (
      (this.brackets > 0 || invited || INFIX_WORDS.includes(this.previous.text)) && !this.atDeclaration()
    );
  }

  /** Whether the next line plainly starts a declaration, however the one before it ended. */
  atDeclaration(): boolean {
    const first = this.peek();
    if (!first.startsLine) return false;
    if (this.atLabelBefore('->')) return true;
    if (first.kind !== 'name' || !DECLARATION_KEYWORDS.includes(first.text)) return false;
    const second = this.peek(1);
    if (second.startsLine) return false;
    if (first.text === 'matrix' || first.text === 'initial') if (second.text === '{') return true;
    return second.kind !== 'symbol' && !INFIX_WORDS.includes(second.text);
  }

  atStatementEnd(): boolean {
    const { kind, text, startsLine } = this.peek();
    return kind === 'end' || startsLine || text === ';' || text === '}';
  }

  /** Reports that something else should come next, and returns the place where it is missing. */
  expected(what: string, remedy = ''): Range {
    const token = this.peek();
    const { endLine, endColumn } = this.previous.range;
    const gap = { line: endLine, column: endColumn, endLine, endColumn };
    if (token.kind === 'end' || token.startsLine) {
      this.fail(`Expected ${what} after '${this.previous.text}'. ${remedy}`, this.previous.range);
    } else this.unexpected(what, remedy);
    return gap;
  }

  /** Reports the next token itself. */
  unexpected(what: string, remedy = ''): void {
    const { kind, text, range } = this.peek();
    if (kind === 'invalid' && text.startsWith('"')) this.fail('This text has no closing quote.', range);
    else
      this.fail(
        `Expected ${what}, not '${text.slice(0, 40)}'. ${remedyFor(this.previous, this.peek(), this.peek(1)) ?? remedy}`,
        range,
      );
  }

  fail(message: string, range: Range, fixes?: Fix[]): void {
    if (!this.failed) this.diagnostics.push(error('syntax', message.trim(), range, fixes));
    this.failed = true;
  }

  /** Goes deeper, within the limit that keeps every later pass from overflowing the stack. */
  enter(levels = 1): void {
    const { limits } = this.work;
    this.depth += levels;
    if (this.depth <= limits.nesting || this.failed) return;
    const { diagnostic } = limitReached('nesting', limits, 'This is nested too deeply', this.peek().range);
    this.diagnostics.push(diagnostic);
    this.failed = true;
  }

  leave(levels = 1): void {
    this.depth -= levels;
  }

  /** Reads what stands inside a list of loops or dimensions, each of which is a level. */
  within<Result>(levels: number, read: () => Result): Result {
    this.enter(levels);
    const result = read();
    this.leave(levels);
    return result;
  }

  /** After an error, skips to where the next statement among `braces` open braces should start. */
  recover(braces: number): void {
    if (!this.failed) return;
    this.failed = false;
    while (this.peek().kind !== 'end' && !this.atOuterDeclaration(braces)) {
      const { text, startsLine } = this.peek();
      if (this.braces <= braces && (startsLine || text === ';' || (text === '}' && braces > 0))) break;
      this.take();
    }
    this.braces = braces;
  }

  /** Between braces, only an unindented declaration shows that they were left open; a `let` never does. */
  atOuterDeclaration(braces: number): boolean {
    const { text, range } = this.peek();
    if (braces === 0 && text !== 'let') return this.atDeclaration();
    return range.column === 1 && (braces === 0 || text !== 'let') && this.atDeclaration();
  }
}
