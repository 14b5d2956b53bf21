import type { Range } from '../../diagnostics';

export interface Token {
  /** `invalid` is a stray character or an unclosed quote. */
  kind: 'name' | 'number' | 'text' | 'symbol' | 'invalid' | 'end';
  /** As written, quotes included. */
  text: string;
  range: Range;
  startsLine: boolean;
  /** White space or a line end comes before it. */
  spaced: boolean;
}

const NAME = /[\p{ID_Start}_]\p{ID_Continue}*/uy;
// A dot belongs to a number only if it does not start `..`.
const NUMBER = /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?%?/y;
const SYMBOL = /->|\.\.|[=!<>+-]=|[-+*/^<>=()[\]{},:;]/y;
const SPACE = /\s/;

const [TAB, LINE_FEED, RETURN, BLANK, QUOTE, HASH, BACKSLASH] = Array.from('\t\n\r "#\\', (character) =>
  character.charCodeAt(0),
);

/** Yields tokens one at a time, so that a large file is never held as a list of them. */
export class Lexer {
  readonly comments: Range[] = [];
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private lastTokenLine = 0;

  constructor(private readonly source: string) {}

  next(): Token {
    const afterLast = this.offset;
    this.skipTrivia();
    const start = this.offset;
    const kind = this.scan();
    const startsLine = this.line > this.lastTokenLine;
    this.lastTokenLine = this.line;
    const text = this.source.slice(start, this.offset);
    return { kind, text, range: this.rangeFrom(start), startsLine, spaced: start > afterLast };
  }

  private rangeFrom(start: number): Range {
    const { line, lineStart, offset } = this;
    return { line, column: start - lineStart + 1, endLine: line, endColumn: offset - lineStart + 1 };
  }

  private atLineEnd(): boolean {
    const code = this.source.charCodeAt(this.offset);
    return code === LINE_FEED || code === RETURN || this.offset >= this.source.length;
  }

  private skipTrivia(): void {
    const { source } = this;
    while (this.offset < source.length) {
      const code = source.charCodeAt(this.offset);
      if (code === BLANK || code === TAB) this.offset++;
      else if (code === LINE_FEED || code === RETURN) {
        this.offset += code === RETURN && source.charCodeAt(this.offset + 1) === LINE_FEED ? 2 : 1;
        this.line++;
        this.lineStart = this.offset;
      } else if (code === HASH) {
        const start = this.offset;
        while (!this.atLineEnd()) this.offset++;
        this.comments.push(this.rangeFrom(start));
      } else if ((code < BLANK || code > 127) && SPACE.test(source[this.offset])) this.offset++;
      else return;
    }
  }

  private scan(): Token['kind'] {
    if (this.offset >= this.source.length) return 'end';
    if (this.source.charCodeAt(this.offset) === QUOTE) return this.scanText();
    if (this.match(NUMBER)) return 'number';
    if (this.match(SYMBOL)) return 'symbol';
    if (this.match(NAME)) return 'name';
    this.offset += (this.source.codePointAt(this.offset) ?? 0) > 0xffff ? 2 : 1;
    return 'invalid';
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.source)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  private scanText(): Token['kind'] {
    this.offset++;
    while (!this.atLineEnd()) {
      const code = this.source.charCodeAt(this.offset++);
      if (code === QUOTE) return 'text';
      if (code === BACKSLASH && !this.atLineEnd()) this.offset++;
    }
    return 'invalid';
  }
}

export function tokensOf(source: string): Token[] {
  const lexer = new Lexer(source);
  const tokens = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) tokens.push(token);
  return tokens;
}
