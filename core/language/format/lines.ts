/** Cuts text into lines of tokens, and gives each its indentation and the spaces between its tokens. */
import type { Range } from '../../diagnostics';
import { type Token, tokensOf } from '../syntax/lexer';
import type { Action, Declaration, MatrixRow, SyntaxTree } from '../syntax/tree';

export interface Line {
  indent: number;
  tokens: Token[];
  /** For each token, whether a space goes before it. */
  spaces: boolean[];
  comment?: string;
  /** The statement or row that starts the line, if one does. */
  starts?: Declaration | MatrixRow | Action;
}

const OPENERS = ['(', '[', '{'];
const CLOSERS = [')', ']', '}'];
const SPACED = ['=', '+=', '-=', '->', '==', '!=', '<', '<=', '>', '>='];

export function placeOf({ line, column }: Range): string {
  return `${line}:${column}`;
}

function statementStarts({ declarations }: SyntaxTree): Map<string, Line['starts']> {
  const statements: NonNullable<Line['starts']>[] = [...declarations];
  for (const statement of statements) {
    const parts =
      'rows' in statement
        ? statement.rows
        : 'body' in statement
          ? statement.body
          : 'whenTrue' in statement
            ? [...statement.whenTrue, ...statement.whenFalse]
            : [];
    for (const part of parts) statements.push(part);
  }
  return new Map(statements.map((statement) => [placeOf(statement.range), statement]));
}

interface Open {
  /** A set is written tight, like brackets; a block or table is not. */
  kind: 'brackets' | 'block';
  /** The indentation of the statement or line that opened it. */
  indent: number;
}

export function linesOf(text: string, tree: SyntaxTree): Line[] {
  const lines = splitLines(text, tree);
  const starts = statementStarts(tree);
  const open: Open[] = [];
  let statement: Line['starts'];
  let previous: Token | undefined;
  for (const line of lines) {
    line.starts = line.tokens.length > 0 ? starts.get(placeOf(line.tokens[0].range)) : undefined;
    line.indent = indentOf(line, open.at(-1));
    for (const token of line.tokens) {
      if (token.startsLine || previous?.text === ';' || previous?.text === '{') {
        statement = starts.get(placeOf(token.range)) ?? statement;
      }
      const isRunLine = statement !== undefined && 'kind' in statement && statement.kind === 'run';
      const isVerbatim =
        isRunLine || (statement !== undefined && 'hasCommas' in statement && !statement.hasCommas);
      line.spaces.push(
        !token.startsLine && previous !== undefined && needsSpace(previous, token, open.at(-1), isVerbatim),
      );
      if (!isRunLine && CLOSERS.includes(token.text)) open.pop();
      if (!isRunLine && OPENERS.includes(token.text)) {
        const isBlock = token.text === '{' && previous?.text !== 'in' && previous?.text !== ':';
        // A block opened on a continuation line closes under the start of its statement.
        const indent = isBlock ? Math.min(line.indent, indentInside(open.at(-1))) : line.indent;
        open.push({ kind: isBlock ? 'block' : 'brackets', indent });
      }
      previous = token;
    }
  }
  return lines;
}

function splitLines(text: string, { comments }: SyntaxTree): Line[] {
  const written = text.split(/\r\n?|\n/);
  const lines = written.map((): Line => ({ indent: 0, tokens: [], spaces: [] }));
  for (const { line, column } of comments)
    lines[line - 1].comment = written[line - 1].slice(column - 1).trimEnd();
  for (const token of tokensOf(text)) lines[token.range.line - 1].tokens.push(token);
  return lines;
}

function indentInside(open: Open | undefined): number {
  return open ? open.indent + 1 : 0;
}

function indentOf({ tokens, starts }: Line, inner: Open | undefined): number {
  const first = tokens.at(0)?.text;
  if (inner && first && CLOSERS.includes(first)) return inner.indent;
  const isTableRow = inner && tokens.slice(1, 3).some(({ text }) => text === ':');
  const opensBlock = first === '{' || (first === 'else' && tokens.some(({ text }) => text === '{'));
  const continues = first && !starts && inner?.kind !== 'brackets' && !isTableRow && !opensBlock;
  return indentInside(inner) + (continues ? 1 : 0);
}

/** Spaces around arithmetic are the author's: `2*n + 1` says something that `2 * n + 1` does not. */
function needsSpace(before: Token, token: Token, inner: Open | undefined, isVerbatim: boolean): boolean {
  const [a, b] = [before.text, token.text];
  if (a === ';' || b === ';') return b !== ';';
  if (b === ':' && inner) return false;
  if (isVerbatim) return token.spaced || (inner !== undefined && (a === ':' || a === '{' || b === '}'));
  if (b === ',' || b === ')' || b === ']' || a === '(' || a === '[') return false;
  if (a === '{' || b === '}') return inner?.kind === 'block';

  return (
    a === ',' ||
    a === ':' ||
    b === ':' ||
    a === '}' ||
    b === '{' ||
    SPACED.includes(a) ||
    SPACED.includes(b) ||
    token.spaced
  );
}
