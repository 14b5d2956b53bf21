import { Refusal } from '../../diagnostics';
import type { PackedStates, StateNames } from '../../model/chain';
import type { WrittenMatrix } from '../../model/written-matrix';
import { counted } from '../../text';
import type { Work } from '../../work';
import { FILE_START, requireWithin } from '../written-chain';
import { Annotations } from './annotations';
import type { Scanner } from './scanner';
import { StoredNames } from './stored-names';

export type Section = 'states' | 'labels' | 'rewards';

const HEADERS: [RegExp, Section][] = [
  [/^#\s*States$/, 'states'],
  [/^#\s*(Labels|DECLARATION)$/, 'labels'],
  [/^#\s*(Reward structure\b.*|(State|Transition) rewards)$/, 'rewards'],
];

export function sectionOpenedBy(comment: string): Section | undefined {
  return HEADERS.find(([pattern]) => pattern.test(comment))?.[1];
}

/** Reads what comes with a transition list: files beside a `.tra`, or the later sections of a `.pexp`. */
export class SectionReader {
  readonly annotations: Annotations;
  private readonly storedNames = new StoredNames();
  private valuations?: PackedStates;
  /** The state whose variables are all lowest: the initial one, unless a label says otherwise. */
  lowestState?: number;

  constructor(
    private readonly matrix: WrittenMatrix,
    private readonly work: Work,
  ) {
    this.annotations = new Annotations(matrix.size, work);
  }

  get names(): StateNames {
    return this.storedNames.forStates(this.matrix.size, 0) ?? this.valuations ?? this.matrix.names;
  }

  /** `section` holds until a header says otherwise; `isSized` rewards start with a line of sizes. */
  read(scanner: Scanner, section: Section, unnamedReward: string, isSized: boolean): void {
    let rewardName: string | undefined;
    while (scanner.nextLine()) {
      if (scanner.atLineEnd()) continue;
      if (scanner.sees('#')) {
        const comment = scanner.rest();
        this.storedNames.notice(comment);
        section = sectionOpenedBy(comment) ?? section;
        rewardName = /^#\s*Reward structure:?\s*"(.+)"$/.exec(comment)?.[1] ?? rewardName;
      } else if (section === 'states') this.readStates(scanner);
      else if (section === 'labels') this.readLabels(scanner);
      else {
        this.readRewards(scanner, rewardName ?? unnamedReward, isSized);
        rewardName = undefined;
      }
    }
  }

  private readStates(scanner: Scanner): void {
    const { size } = this.matrix;
    const names = /^\((.*)\)$/.exec(scanner.rest())?.[1].split(',') ?? fail(scanner, "'(x,y,...)'");
    const width = names.length;
    requireWithin('transitions', size * width, this.work, scanner.lineRange());
    const values = new Int32Array(size * width);
    const isBoolean = names.map(() => false);
    let state = 0;
    for (; nextInSection(scanner); state++) {
      const shape = `'${state}:(...)' with ${counted(width, 'value')}`;
      if (this.state(scanner, 0) !== state || !scanner.take(':') || !scanner.take('(')) fail(scanner, shape);
      const cells = scanner.rest().slice(0, -1).split(',');
      if (cells.length !== width) fail(scanner, shape);
      cells.forEach((cell, at) => {
        const truth = ['false', 'true'].indexOf(cell.trim());
        const value = truth < 0 ? Number(cell) : truth;
        if ((values[state * width + at] = value) !== value) fail(scanner, "whole numbers, 'true' or 'false'");
        isBoolean[at] = truth >= 0;
      });
    }
    if (state < size) fail(scanner, `${counted(size, 'state')}, as in the transitions, not ${state}`);
    this.valuations = pack(names, isBoolean, values);
    const { words } = this.valuations;
    for (let at = 0; at < size; at++)
      if (words.subarray(at * width, (at + 1) * width).every((word) => word === 0)) this.lowestState ??= at;
  }

  /** PRISM numbers its labels; Storm and MRMC declare their names, up to `#END`. */
  private readLabels(scanner: Scanner): void {
    const isNumbered = /^\d+\s*=/.test(scanner.rest());
    scanner.hold();
    const declared = new Map<string, number[]>();
    if (isNumbered && scanner.nextLine()) {
      for (const [, key, name] of scanner.rest().matchAll(/\b(\d+)\s*=\s*"([^"]*)"/g))
        declared.set(key, this.annotations.label(name));
    } else {
      while (scanner.nextLine() && !scanner.sees('#'))
        for (const name of wordsOf(scanner.rest())) declared.set(name, this.annotations.label(name));
      if (!/^#\s*END$/i.test(scanner.rest()))
        fail(scanner, `'0="init" ...', or names between '#DECLARATION' and '#END'`);
    }
    while (nextInSection(scanner)) {
      const state = this.state(scanner, isNumbered ? 0 : this.first);
      scanner.take(':');
      for (const key of wordsOf(scanner.rest()))
        (declared.get(key) ?? fail(scanner, 'declared labels only')).push(state);
    }
  }

  private readRewards(scanner: Scanner, name: string, isSized: boolean): void {
    const { size } = this.matrix;
    const { perState, perMove } = this.annotations.structure(name);
    const [, states, announced] = (isSized && /^(\d+)\s+(\d+)$/.exec(scanner.rest())) || [];
    const hasSizes = Number(states) === size;
    const place = scanner.lineRange();
    if (!hasSizes && isSized && this.matrix.kind === undefined)
      fail(scanner, `'${size}' and the number of rewards`);
    if (!hasSizes) scanner.hold();
    const first = hasSizes ? 0 : this.first;
    let count = 0;
    for (; nextInSection(scanner); count++) {
      const from = this.state(scanner, first);
      const second = scanner.number();
      const amount = scanner.atLineEnd() ? undefined : scanner.number();
      const to = second - first;
      const isMove = Number.isInteger(to) && to >= 0 && to < size && Number.isFinite(amount);
      if (!scanner.atTokenEnd() || !(amount === undefined ? Number.isFinite(second) : isMove))
        fail(scanner, "'state reward' or 'from to reward'");
      if (amount === undefined) perState[from] += second;
      else {
        perMove.from.push(from);
        perMove.to.push(to);
        requireWithin('transitions', perMove.amount.push(amount), this.work);
      }
    }
    if (hasSizes && count !== Number(announced))
      throw new Refusal('syntax', `This line announces ${announced} rewards, but there are ${count}.`, place);
  }

  private get first(): number {
    return this.matrix.names.scheme === 'index' ? this.matrix.names.first : 0;
  }

  private state(scanner: Scanner, first: number): number {
    const state = scanner.whole() - first;
    const { size } = this.matrix;
    return state >= 0 && state < size ? state : fail(scanner, `a state from ${first} to ${first + size - 1}`);
  }
}

const wordsOf = (text: string) => text.split(/\s+/).filter(Boolean);

function fail(scanner: Scanner, expected: string): never {
  throw new Refusal('syntax', `Expected ${expected}.`, scanner.lineRange());
}

/** Moves to the next line of data; false at the end of the file or of the section. */
function nextInSection(scanner: Scanner): boolean {
  while (scanner.nextLine()) {
    if (scanner.atLineEnd()) continue;
    if (!scanner.sees('#')) return true;
    if (!sectionOpenedBy(scanner.rest())) continue;
    scanner.hold();
    break;
  }
  return false;
}

function pack(names: string[], isBoolean: boolean[], values: Int32Array): PackedStates {
  const width = names.length;
  const variables = names.map((name, offset) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = offset; at < values.length; at += width)
      [low, high] = [Math.min(low, values[at]), Math.max(high, values[at])];
    const type = isBoolean[offset] ? ('bool' as const) : ('int' as const);
    return { name: name.trim(), type, shape: [], offset, cellCount: 1, low, high, range: FILE_START };
  });
  return {
    scheme: 'packed',
    variables,
    wordsPerState: width,
    words: Uint32Array.from(values, (value, at) => value - variables[at % width].low),
    fields: variables.map(({ low }, word) => ({ word, shift: 0, bits: 32, low, stride: 1 })),
  };
}
