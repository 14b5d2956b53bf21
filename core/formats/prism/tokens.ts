import { error, type Range } from '../../diagnostics';
import { Mistake, type Mistakes } from '../../language/mistakes';
import { type Name, span } from '../../language/syntax/tree';
import { limitReached } from '../../limits';
import { quoted } from '../../text';
import type { Work } from '../../work';

export interface Token {
  kind: 'name' | 'number' | 'text' | 'symbol' | 'end';
  text: string;
  range: Range;
}

const TOKEN =
  /(\r\n?|\n)|[^\S\r\n]+|\/\/[^\r\n]*|([A-Za-z_]\w*)|((?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?)|("[^"\r\n]*")|(<=>|->|=>|\.\.|[<>!]=|[^])/uy;
/** In units of `evaluationWork`. */
const TOKEN_COST = 40;

/** Words that start or end a part of the file, where parsing resumes after an error. */
const LANDMARKS = new Set(
  'const formula label global module endmodule rewards endrewards endinit system'.split(' '),
);

function tokenize(text: string, work: Work): Token[] {
  const tokens: Token[] = [];
  let [line, lineStart] = [1, 0];
  const rangeOf = (start: number, end: number) => ({
    line,
    column: start - lineStart + 1,
    endLine: line,
    endColumn: end - lineStart + 1,
  });
  const pattern = new RegExp(TOKEN);
  for (let match; (match = pattern.exec(text));) {
    const [whole, lineEnd, name, number, literal, symbol] = match;
    if (lineEnd) [line, lineStart] = [line + 1, pattern.lastIndex];
    const kind = name ? 'name' : number ? 'number' : literal ? 'text' : symbol ? 'symbol' : undefined;
    if (!kind) continue;
    const count = tokens.push({ kind, text: whole, range: rangeOf(match.index, pattern.lastIndex) });
    if (count * TOKEN_COST > work.limits.evaluationWork)
      throw limitReached('evaluationWork', work.limits, 'The model is too long to read');
    if (count % 16384 === 0) work.checkpoint('Reading', match.index / text.length);
  }
  tokens.push({ kind: 'end', text: '', range: rangeOf(text.length, text.length) });
  return tokens;
}

/** The parser's cursor. A syntax error is thrown as a `Mistake`, and `recovering` resumes after it. */
export class Tokens {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly mistakes: Mistakes,
    private readonly work: Work,
  ) {
    this.tokens = tokenize(text, work);
  }

  peek(distance = 0): Token {
    return this.tokens[Math.min(this.position + distance, this.tokens.length - 1)];
  }

  get previous(): Token {
    return this.tokens[Math.max(0, this.position - 1)];
  }

  get atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  get atLandmark(): boolean {
    return this.atEnd || LANDMARKS.has(this.peek().text);
  }

  take(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  accept(text: string): boolean {
    if (this.peek().text !== text) return false;
    this.position++;
    return true;
  }

  expect(text: string, remedy = ''): void {
    if (!this.accept(text)) throw this.expected(`'${text}'`, remedy);
  }

  /** A `;` missing at the end of a line spoils nothing else, so parsing goes straight on. */
  endStatement(): void {
    if (this.accept(';')) return;
    if (!this.atNewLine() || !(this.atLandmark || this.peek().kind === 'name' || this.peek().text === '['))
      throw this.expected("';'");
    const { range } = this.previous;
    const fix = { title: "Add ';'", edits: [{ range: { ...range, column: range.endColumn }, text: ';' }] };
    this.mistakes.add(error('syntax', `Expected ';' after ${quoted(this.previous.text)}.`, range, [fix]));
  }

  name(what: string): Name {
    if (this.peek().kind !== 'name' || this.atLandmark) throw this.expected(what);
    const { text, range } = this.take();
    return { name: text, range };
  }

  /** From the start of `first` to the end of the last token taken. */
  since(first: { range: Range }): Range {
    return span(first.range, this.previous.range);
  }

  expected(what: string, remedy = ''): Mistake {
    const { kind, text, range } = this.peek();
    const isMissing = this.position > 0 && (kind === 'end' || (this.atNewLine() && this.atLandmark));
    const message = isMissing
      ? `Expected ${what} after ${quoted(this.previous.text)}.`
      : `Expected ${what}, not ${quoted(text)}.`;
    return new Mistake('syntax', `${message} ${remedy}`.trim(), isMissing ? this.previous.range : range);
  }

  /** Parses one level deeper, within the limit that keeps every later pass from overflowing the stack. */
  nested<Result>(parse: () => Result): Result {
    const { limits } = this.work;
    if (this.depth >= limits.nesting)
      throw limitReached('nesting', limits, 'This is nested too deeply', this.peek().range);
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  /** Parses one statement; after an error, skips to the end of it. */
  recovering(parse: () => void): void {
    const start = this.position;
    if (this.mistakes.attempt(() => (parse(), true))) return;
    if (this.position === start) this.take();
    while (!this.atLandmark && this.previous.text !== ';') this.take();
  }

  private atNewLine(): boolean {
    return this.peek().range.line > this.previous.range.line;
  }
}
