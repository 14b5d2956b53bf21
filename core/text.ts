import { distance } from 'fastest-levenshtein';
import type { Range } from './diagnostics';

/** Converts between offsets in a text and its lines and columns, which count from 1. */
export class LineIndex {
  private readonly starts = [0];

  constructor(text: string) {
    for (const match of text.matchAll(/\r\n?|\n/g)) this.starts.push(match.index + match[0].length);
  }

  range(start: number, end: number): Range {
    const line = this.lineAt(start);
    const endLine = this.lineAt(end);
    return {
      line,
      column: start - this.starts[line - 1] + 1,
      endLine,
      endColumn: end - this.starts[endLine - 1] + 1,
    };
  }

  offset(line: number, column: number): number {
    return this.starts[Math.min(line, this.starts.length) - 1] + column - 1;
  }

  private lineAt(offset: number): number {
    let low = 0;
    let high = this.starts.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return high;
  }
}

/** The candidate that `name` most likely misspells, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const lower = name.toLowerCase();
  let best;
  let bound = name.length < 3 ? name.length : name.length < 4 ? 2 : Math.max(3, name.length / 3 + 1);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    const edits = distance(lower, candidate.toLowerCase());
    if (edits < bound) [best, bound] = [candidate, edits];
  }
  return best;
}

/** Joins names for a message, as in `a, b, c and 7 more`. */
export function listSome(names: readonly string[], most = 6, total = names.length): string {
  const shown = names.slice(0, most).join(', ');
  return total > most ? `${shown} and ${total - Math.min(most, names.length)} more` : shown;
}

/** As in `1 state` and `2,500 states`. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${groupDigits(count)} ${count === 1 ? singular : plural}`;
}

export function groupDigits(whole: number): string {
  return String(whole).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A state's name, cut to what a message or a picture can show. */
export function shorten(name: string): string {
  return name.length > 80 ? `${name.slice(0, 79)}…` : name;
}

/** Users' text in a message: quoted, on one line and short. */
export function quoted(text: string): string {
  return `'${text.slice(0, 60).replace(/\p{Cc}/gu, ' ')}${text.length > 60 ? '…' : ''}'`;
}

/** Combining marks take no room, and East Asian letters take two columns. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...text.replace(/\p{M}/gu, '')].length + (wide?.length ?? 0);
}

export function padded(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}
