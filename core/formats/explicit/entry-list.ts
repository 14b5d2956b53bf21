import { BoundedDiagnostics } from '../../bounded-diagnostics';
import { error, type Range, Refusal } from '../../diagnostics';
import type { Rational } from '../../model/rational';
import type { WrittenMatrix } from '../../model/written-matrix';
import { formatNumber } from '../../report/format';
import { counted, quoted } from '../../text';
import type { Work } from '../../work';
import { exactValue, MOST_EXACT_ENTRIES, MOST_PLACED_STATES, requireWithin } from '../written-chain';
import { EXACT, type Scanner } from './scanner';

/** Later entries are placed by their line alone. */
const MOST_PLACED_ENTRIES = 50_000;

/** A printed total may be rounded. */
const SUM_TOLERANCE = 1e-3;

export interface StatedSum {
  state: number;
  first: number;
  total: number;
  range: Range;
}

interface Layout {
  /** The number of the first state. */
  first: 0 | 1;
  /** Undefined where the largest state number decides it. */
  size?: number;
  /** The number of entries that the header announces. */
  expected?: number;
  header: Range;
}

function grown<T extends Uint32Array | Float64Array | Int16Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** Collects the entries of an indexed format as they are scanned, in 22 bytes each. */
export class EntryList {
  readonly found = new BoundedDiagnostics();
  count = 0;
  private largestState = -1;
  private hasBadLines = false;
  private isMirrored = false;
  private readonly brokenRows = new Set<number>();
  private from = new Uint32Array(0);
  private to = new Uint32Array(0);
  private value = new Float64Array(0);
  private lastPlace = new Int16Array(0);
  private line = new Uint32Array(0);
  private readonly ranges: Range[] = [];
  private exact: Rational[] | undefined = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly layout: Layout,
    private readonly work: Work,
  ) {
    requireWithin('states', layout.size ?? 0, work, layout.header);
    requireWithin('transitions', layout.expected ?? 0, work, layout.header);
    // A header may lie, so the file's own length bounds what is set aside.
    this.reserve(Math.min(layout.expected ?? 0, Math.ceil(scanner.input.byteLength / 2)));
  }

  /** Scans a state's number; reports it and gives -1 if there is none, or no such state. */
  state(shape: string): number {
    const { scanner, layout } = this;
    const written = scanner.whole();
    const state = written - layout.first;
    if (written < 0) return this.rejectLine(shape);
    if (state >= 0 && state <= this.largestState) return state;
    if (layout.size === undefined) requireWithin('states', state + 1, this.work, scanner.tokenRange());
    if (state >= 0 && state < (layout.size ?? Infinity)) return (this.largestState = state);
    this.hasBadLines = true;
    this.found.addLazily('state', () => {
      const last = layout.size === undefined ? '' : ` to ${layout.first + layout.size - 1}`;
      const message = `There is no state ${written}: here states are numbered from ${layout.first}${last}.`;
      return error('out-of-range', message, scanner.tokenRange());
    });
    return -1;
  }

  /** Scans a line that starts `from to value`; false if it does not. */
  triple(shape = "'from to value'"): boolean {
    const { scanner } = this;
    const from = this.state(shape);
    const to = from < 0 ? -1 : this.state(shape);
    if (to < 0) return false;
    if (scanner.atTokenEnd() && !scanner.atLineEnd()) return this.entry(from, to);
    this.rejectLine(shape);
    return false;
  }

  /** Scans a value, which white space or `terminator` must follow; false if it is no number. */
  entry(from: number, to: number, terminator?: string): boolean {
    const { scanner } = this;
    const value = scanner.number();
    if (Number.isFinite(value) && (scanner.atTokenEnd() || (terminator && scanner.sees(terminator)))) {
      this.add(from, to, value);
      return true;
    }
    const text = scanner.finishToken();
    if (text.startsWith('['))
      throw new Refusal('unsupported', 'Interval models are not supported.', scanner.lineRange());
    this.brokenRows.add(from);
    this.found.addLazily('number', () => {
      const advice = /^\d+,\d+$/.test(text) ? ' This format needs a decimal point.' : '';
      return error('bad-number', `${quoted(text)} is not a finite number.${advice}`, scanner.tokenRange());
    });
    return false;
  }

  /** Records the number that was just scanned. */
  add(from: number, to: number, value: number): void {
    const { scanner, count } = this;
    if (count === this.value.length) {
      requireWithin('transitions', count + 1, this.work, scanner.lineRange());
      this.reserve(Math.min(Math.ceil(1.5 * count) + 64, this.work.limits.transitions));
    }
    this.from[count] = from;
    this.to[count] = to;
    this.value[count] = value;
    this.lastPlace[count] = scanner.lastPlace;
    this.line[count] = scanner.line;
    this.count++;
    if (count >= MOST_PLACED_ENTRIES) return;
    this.ranges.push(scanner.tokenRange());
    const fraction = this.exact && count < MOST_EXACT_ENTRIES ? exactValue(scanner.token()) : undefined;
    if (fraction) this.exact?.push(fraction);
    else this.exact = undefined;
  }

  /** Reports a state whose entries, from the `first` on, miss a total that the file gives for them. */
  checkSum({ state, first, total, range }: StatedSum, remedy: string): void {
    let sum = 0;
    for (let entry = first; entry < this.count; entry++) sum += this.value[entry];
    if (Math.abs(sum - total) <= SUM_TOLERANCE * total || this.hasBadLines || this.brokenRows.has(state))
      return;
    this.brokenRows.add(state);
    this.found.addLazily('sum', () => {
      const message = `The transitions of state ${state} sum to ${formatNumber(sum)}, not ${formatNumber(total)}.`;
      return error('row-sum', `${message} ${remedy}`, range);
    });
  }

  /** For the layout that gives a value before its target. */
  retarget(to: number): void {
    this.to[this.count - 1] = to;
  }

  /** Adds the mirror image of the latest entry, unless it is on the diagonal. */
  mirror(): void {
    const last = this.count - 1;
    if (this.from[last] === this.to[last]) return;
    this.isMirrored = true;
    this.add(this.to[last], this.from[last], this.value[last]);
  }

  rejectLine(shape: string): -1 {
    this.hasBadLines = true;
    this.found.addLazily('line', () => error('syntax', `Expected ${shape}.`, this.scanner.lineRange()));
    return -1;
  }

  /** A file that was cut short must not pass for a smaller chain. */
  checkCount(actual = this.count): void {
    const { expected, header } = this.layout;
    if (expected === undefined || expected === actual || this.found.hasErrors) return;
    const cause = actual < expected ? 'The file may have been cut short.' : 'Correct the header.';
    const message = `The header announces ${counted(expected, 'entry', 'entries')}, but there are ${actual}.`;
    this.found.add(error('syntax', `${message} ${cause}`, header));
    this.hasBadLines = actual < expected;
  }

  toMatrix(traits: Pick<WrittenMatrix, 'kind' | 'diagonal' | 'fixesDeadlocks'>): WrittenMatrix | undefined {
    if (this.hasBadLines) return undefined;
    const { count, ranges, line, lastPlace, exact, brokenRows } = this;
    const { first, header, size = this.largestState + 1 } = this.layout;
    const from = this.from.subarray(0, count);
    const lineOf = (entry: number): Range => {
      const { endColumn = 1 } = ranges.at(entry) ?? {};
      return { line: line[entry], column: 1, endLine: line[entry], endColumn };
    };
    const rowRange = (state: number) => {
      const entry = from.indexOf(state);
      return entry < 0 ? header : lineOf(entry);
    };
    const firstEntries = new Int32Array(size <= MOST_PLACED_STATES ? size : 0).fill(-1);
    if (firstEntries.length > 0) for (let entry = count; entry-- > 0;) firstEntries[from[entry]] = entry;
    const states = Array.from(firstEntries, (entry) => (entry < 0 ? header : lineOf(entry)));
    const isEditable = count === ranges.length && !this.isMirrored;
    return {
      ...traits,
      size,
      names: { scheme: 'index', first },
      from,
      to: this.to.subarray(0, count),
      value: this.value.subarray(0, count),
      rounding: (entry) => (lastPlace[entry] === EXACT ? 0 : 10 ** lastPlace[entry] / 2),
      exact,
      brokenRows,
      places: { header, ...(states.length > 0 && { states }) },
      entryRange: (entry) => ranges.at(entry) ?? lineOf(entry),
      rowRange,
      // A mirrored value stands for two entries, so it cannot be rewritten for one of them.
      editing: isEditable ? { allowsRest: false, formatNumber: String } : undefined,
    };
  }

  private reserve(capacity: number): void {
    this.from = grown(this.from, capacity);
    this.to = grown(this.to, capacity);
    this.value = grown(this.value, capacity);
    this.lastPlace = grown(this.lastPlace, capacity);
    this.line = grown(this.line, capacity);
  }
}
