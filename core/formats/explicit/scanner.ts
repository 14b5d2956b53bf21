import { type Range, Refusal } from '../../diagnostics';
import type { Work } from '../../work';
import { decodeText, withNarrowEncoding } from '../decode';
import type { Input } from '../input';
import { nearestDouble } from './nearest-double';

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const SLASH = 47;
const ZERO = 48;
const LOWER_E = 101;
const LOWER_CASE_BIT = 32;
const PIECE_BYTES = 1 << 20;
const LONGEST_LINE = 1 << 28;
/** Nine digits, so that the commonest numbers are gathered in machine integers. */
const LARGEST_HEAD = 1e8;

/** `lastPlace` of a number that was not rounded when it was written. */
export const EXACT = 32767;

function* piecesOf(input: Input): Generator<Uint8Array> {
  for (const chunk of input.chunks())
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield chunk.subarray(at, at + PIECE_BYTES);
  yield Uint8Array.of(LINE_FEED);
}

const isLineEnd = (byte: number) => byte === LINE_FEED || byte === RETURN;

/**
 * Reads a file of any size line by line, straight from its bytes. The buffer always holds the whole
 * of the current line, its end included, so no loop needs a bounds check.
 */
export class Scanner {
  line = 0;
  /** The power of ten of the last digit of the latest number, or `EXACT`. */
  lastPlace = EXACT;
  private bytes = new Uint8Array(0);
  private at = 0;
  private lineStart = 0;
  private tokenStart = 0;
  /** The end of the last whole line in the buffer, and of the part of a line after it. */
  private wholeEnd = 0;
  private filled = 0;
  private bytesRead = 0;
  private isHeld = false;
  private isFinished = false;
  private readonly pieces: Iterator<Uint8Array>;

  constructor(
    readonly input: Input,
    private readonly work: Work,
  ) {
    this.pieces = piecesOf(withNarrowEncoding(input));
  }

  /** Moves to the first token of the next line; false at the end of the file. */
  nextLine(): boolean {
    if (this.isFinished) return false;
    if (this.isHeld) this.at = this.lineStart;
    else if (!this.leaveLine()) return !(this.isFinished = true);
    this.isHeld = false;
    this.tokenStart = this.lineStart = this.at;
    this.skipSpace();
    return true;
  }

  /** Moves to the next line that is neither blank nor a comment. */
  nextContent(commentMark: string): boolean {
    while (this.nextLine()) if (!this.atLineEnd() && !this.sees(commentMark)) return true;
    return false;
  }

  /** Makes `nextLine` give this line again. */
  hold(): void {
    this.isHeld = true;
  }

  /** Lets the host close a file that was not read to its end. */
  close(): void {
    this.pieces.return?.();
  }

  atLineEnd(): boolean {
    return isLineEnd(this.skipSpace());
  }

  sees(character: string): boolean {
    return this.skipSpace() === character.charCodeAt(0);
  }

  take(character: string): boolean {
    if (!this.sees(character)) return false;
    this.at++;
    return true;
  }

  /** Whether the latest token is followed by white space. */
  atTokenEnd(): boolean {
    return this.bytes[this.at] <= SPACE;
  }

  /** Digits alone; -1 if there are none. */
  whole(): number {
    this.skipSpace();
    const { bytes } = this;
    const start = (this.tokenStart = this.at);
    let at = start;
    let value = 0;
    for (let digit; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) value = value * 10 + digit;
    this.at = at;
    return at === start ? -1 : value;
  }

  /** A decimal or a fraction, correctly rounded; NaN if there is none. */
  number(): number {
    const value = this.decimal();
    if (this.bytes[this.at] !== SLASH) return value;
    const { tokenStart } = this;
    this.at++;
    const quotient = this.atTokenEnd() ? NaN : value / this.decimal();
    this.tokenStart = tokenStart;
    this.lastPlace = EXACT;
    return quotient;
  }

  /** Extends the latest token to the next white space, for a message about it. */
  finishToken(): string {
    while (!this.atTokenEnd()) this.at++;
    return this.token();
  }

  /** Takes the rest of the line, trimmed. */
  rest(): string {
    if (this.isFinished) return '';
    this.skipSpace();
    this.tokenStart = this.at;
    while (!isLineEnd(this.bytes[this.at])) this.at++;
    return this.token().trim();
  }

  token(): string {
    return decodeText(this.bytes.subarray(this.tokenStart, this.at));
  }

  tokenRange(): Range {
    const { line, lineStart } = this;
    return {
      line,
      column: this.tokenStart - lineStart + 1,
      endLine: line,
      endColumn: this.at - lineStart + 1,
    };
  }

  lineRange(): Range {
    const line = Math.max(1, this.line);
    let end = this.at;
    while (!this.isFinished && !isLineEnd(this.bytes[end])) end++;
    return { line, column: 1, endLine: line, endColumn: this.isFinished ? 1 : end - this.lineStart + 1 };
  }

  private skipSpace(): number {
    const { bytes } = this;
    let byte = bytes[this.at];
    while (byte === SPACE || byte === TAB) byte = bytes[++this.at];
    return byte;
  }

  private decimal(): number {
    const sign = this.skipSpace();
    const { bytes } = this;
    let at = (this.tokenStart = this.at);
    if (sign === MINUS || sign === PLUS) at++;
    const digitsStart = at;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let dropped = 0;
    let pointAt = -1;
    for (; ; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 >= 10) {
        if (bytes[at] !== POINT || pointAt >= 0) break;
        pointAt = at;
      } else if (head < LARGEST_HEAD) head = head * 10 + digit;
      else if (tailDigits < 15) {
        tail = tail * 10 + digit;
        tailDigits++;
      } else dropped++;
    }
    this.at = at;
    if (at - digitsStart === Number(pointAt >= 0)) return NaN;
    const decimals = pointAt < 0 ? 0 : at - pointAt - 1;
    const place = ((bytes[at] | LOWER_CASE_BIT) === LOWER_E ? this.exponent() : 0) - decimals;
    if (Number.isNaN(place)) return NaN;
    this.lastPlace = place >= 0 || place < -400 ? EXACT : place;
    const size = nearestDouble(head, tail, tailDigits, place + dropped);
    if (Number.isNaN(size)) return Number(this.token());
    return sign === MINUS ? -size : size;
  }

  private exponent(): number {
    const { bytes } = this;
    const sign = bytes[++this.at];
    if (sign === MINUS || sign === PLUS) this.at++;
    const start = this.at;
    let size = 0;
    for (let digit; (digit = bytes[this.at] - ZERO) >>> 0 < 10; this.at++) size = size * 10 + digit;
    return this.at === start ? NaN : sign === MINUS ? -size : size;
  }

  private leaveLine(): boolean {
    let ending = LINE_FEED;
    if (this.line > 0) while (!isLineEnd((ending = this.bytes[this.at++])));
    if (this.at === this.wholeEnd && !this.refill()) return false;
    if (
      ending === RETURN &&
      this.bytes[this.at] === LINE_FEED &&
      ++this.at === this.wholeEnd &&
      !this.refill()
    )
      return false;
    if (this.line++ === 0 && [0xef, 0xbb, 0xbf].every((byte, at) => this.bytes[at] === byte)) this.at = 3;
    return true;
  }

  private refill(): boolean {
    this.bytes.copyWithin(0, this.wholeEnd, this.filled);
    this.filled -= this.wholeEnd;
    this.at = this.wholeEnd = 0;
    while (this.wholeEnd === 0) {
      const { done, value: piece } = this.pieces.next();
      if (done) return false;
      if (this.filled > LONGEST_LINE) throw new Refusal('syntax', `Line ${this.line + 1} never ends.`);
      if (this.filled + piece.length > this.bytes.length) {
        const larger = new Uint8Array(2 * (this.filled + piece.length));
        larger.set(this.bytes.subarray(0, this.filled));
        this.bytes = larger;
      }
      this.bytes.set(piece, this.filled);
      const last = piece.findLastIndex(isLineEnd);
      if (last >= 0) this.wholeEnd = this.filled + last + 1;
      this.filled += piece.length;
      this.bytesRead += piece.length;
      this.work.checkpoint('Reading', Math.min(1, this.bytesRead / this.input.byteLength));
    }
    return true;
  }
}
