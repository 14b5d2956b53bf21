import { Refusal } from '../../diagnostics';
import { limitReached } from '../../limits';
import { LineIndex } from '../../text';
import type { Work } from '../../work';
import { cleanCell, requireCellsWithin } from './grid';

export interface Leaf {
  kind: 'leaf';
  text: string;
  start: number;
  end: number;
}

export type Tree =
  | Leaf
  | { kind: 'list'; items: Tree[]; start: number; end: number }
  | { kind: 'record'; fields: { key: Leaf; value: Tree }[]; start: number; end: number };

const DEEPEST = 8;
const BARE = /[^\s,;:[\]{}"']+/y;
const GAP = /(?:\s+|(?:#|%|\/\/)[^\r\n]*)?/y;

/**
 * Parses JSON, keeping each value's place and digits, which `JSON.parse` would lose. It also takes
 * the near relations that people paste: Python's lists, NumPy's printout and MATLAB's matrices.
 */
class BracketParser {
  private leaves = 0;

  constructor(
    private readonly text: string,
    public at: number,
    private readonly work: Work,
  ) {}

  value(depth: number): Tree {
    this.skipGap();
    if (depth > Math.max(DEEPEST, this.work.limits.nesting))
      throw limitReached('nesting', this.work.limits, 'This is nested too deeply', this.here());
    const opening = this.text[this.at];
    return opening === '[' ? this.list(depth) : opening === '{' ? this.record(depth) : this.leaf();
  }

  fail(what: string): never {
    const found = this.at < this.text.length ? `'${this.text[this.at]}'` : 'the end of the file';
    throw new Refusal('syntax', `Expected ${what}, not ${found}.`, this.here());
  }

  private here() {
    return new LineIndex(this.text).range(this.at, Math.min(this.at + 1, this.text.length));
  }

  private list(depth: number): Tree {
    const start = this.at++;
    const lines: Tree[][] = [[]];
    let isMatlab = false;
    for (let breaksLine = false; !this.take(']');) {
      if (breaksLine && lines[lines.length - 1].length > 0) lines.push([]);
      lines[lines.length - 1].push(this.value(depth + 1));
      const after = this.at;
      const hasComma = this.take(',');
      const hasSemicolon = this.take(';');
      const isContinued = depth === 0 && this.takeContinuation();
      this.skipGap();
      breaksLine =
        hasSemicolon || (!hasComma && !isContinued && /[\r\n]/.test(this.text.slice(after, this.at)));
      isMatlab ||= breaksLine;
    }
    const items = lines.flat();
    // Only in the outermost brackets does a line break end a row: NumPy wraps long rows.
    if (!isMatlab || depth > 0 || items.some(({ kind }) => kind !== 'leaf'))
      return { kind: 'list', items, start, end: this.at };
    const rows = lines.map((line): Tree => {
      return { kind: 'list', items: line, start: line[0].start, end: line[line.length - 1].end };
    });
    return { kind: 'list', items: rows, start, end: this.at };
  }

  private record(depth: number): Tree {
    const start = this.at++;
    const fields = [];
    while (!this.take('}')) {
      const key = this.leaf();
      if (!this.take(':')) this.fail("':'");
      fields.push({ key, value: this.value(depth + 1) });
      this.take(',');
    }
    return { kind: 'record', fields, start, end: this.at };
  }

  private leaf(): Leaf {
    const { text, at: start } = this;
    requireCellsWithin(++this.leaves, this.work);
    if (this.leaves % 16384 === 0) this.work.checkpoint('Reading', start / text.length);
    if (text.startsWith('...', start)) {
      const message =
        "This printout leaves out the entries at '...'. Save the whole matrix, as with numpy.savetxt.";
      throw new Refusal('syntax', message, this.here());
    }
    const quote = text[start];
    if (quote !== '"' && quote !== "'") {
      BARE.lastIndex = start;
      if (!BARE.test(text)) this.fail('a value');
      this.at = BARE.lastIndex;
      return { kind: 'leaf', text: text.slice(start, this.at), start, end: this.at };
    }
    for (this.at++; text[this.at] !== quote; this.at += text[this.at] === '\\' ? 2 : 1)
      if (this.at >= text.length) this.fail('a closing quote');
    const content = text.slice(start + 1, this.at++);
    return { kind: 'leaf', text: cleanCell(unescaped(content)), start, end: this.at };
  }

  /** MATLAB's `...` ends a line that holds a part of a row. NumPy's, for rows left out, stands alone on its line. */
  private takeContinuation(): boolean {
    const { text, at } = this;
    if (
      !/^\.\.\.\s*[\r\n]/.test(text.slice(at, at + 80)) ||
      /[\r\n]\s*$/.test(text.slice(Math.max(0, at - 80), at))
    )
      return false;
    this.at += 3;
    return true;
  }

  private take(symbol: string): boolean {
    this.skipGap();
    if (this.text[this.at] !== symbol) return false;
    this.at++;
    return true;
  }

  private skipGap(): void {
    for (let before = -1; before < this.at && this.at < this.text.length; this.at = GAP.lastIndex) {
      GAP.lastIndex = before = this.at;
      GAP.test(this.text);
    }
  }
}

function unescaped(content: string): string {
  return content.replace(/\\(u[\da-fA-F]{4}|["\\/bfnrt])/g, (escape) => JSON.parse(`"${escape}"`) as string);
}

export function parseBracketed(text: string, start: number, work: Work): Tree {
  const parser = new BracketParser(text, start, work);
  const tree = parser.value(0);
  const [ending = ''] = /^(,\s*dtype=[\w.]+)?[\s);]*/.exec(text.slice(parser.at)) ?? [];
  parser.at += ending.length;
  if (parser.at < text.length) parser.fail('the end of the file');
  return tree;
}
