import {
  binaryInterval,
  hull,
  type Interval,
  mayBeNaN,
  point,
  TRUTH,
  unaryInterval,
  widen,
} from '../interval';
import { applyOperation, instancesIn, type Operation, valuesOf } from './beforehand';
import { EMPTY_FOLD, isExact, type Node, type Term } from './term';

type Facts = Pick<Term, 'range' | 'whole'>;

const ALWAYS_WHOLE = new Set(['not', 'floor', 'ceil', 'and', 'or', '<', '<=', '==']);
const KEEPS_WHOLE = new Set(['neg', 'abs', '+', '-', '*', 'min', 'max', 'mod']);
const LIBRARY = new Set(['exp', 'log', '^']);

export function isLibraryCall(node: Node): boolean {
  return 'fn' in node && LIBRARY.has(node.fn);
}

interface Allowance {
  /** Told of each new term, with the numbers in its table and its depth. */
  spend(numbers: number, depth: number): void;
  /** Called often within a long computation. */
  tick(): void;
  /** The operations left for working out folds beforehand. */
  foldWork: number;
}

/** Keeps one object for each distinct term, and knows its range. It simplifies nothing but constants. */
export class TermTable {
  private readonly known = new Map<string, Term>();
  private readonly names = new Map<object, number>();
  private readonly columns = new Map<number, Float64Array>();
  private made = 0;
  private scratch = new Float64Array(0);

  constructor(private readonly allowance: Allowance) {}

  constant(value: number): Term {
    return this.once(`${value}`, () =>
      this.create({ op: 'constant', value: value || 0 }, [], { range: point(value), whole: isWhole(value) }),
    );
  }

  /** Equal columns are one term, so a cell is recognised however its index was worked out. */
  column(given: Float64Array): Term {
    const hash = hashOf(given);
    const earlier = this.columns.get(hash);
    const values = earlier && areEqual(earlier, given) ? earlier : given;
    const term = this.make({ op: 'column', values }, [], factsOfValues(values));
    if (term.op === 'column') this.columns.set(hash, values);
    return term;
  }

  counter(range: Interval): Term {
    const counter = this.create({ op: 'counter' }, [], { range, whole: true });
    counter.counters = [counter];
    return counter;
  }

  protected make(node: Node, args: readonly Term[], facts?: Facts): Term {
    const { op } = node;
    const parts = [
      'fn' in node && node.fn,
      op === 'draw' && node.site,
      op === 'cell' && [this.nameOf(node.variable), node.pending, node.end],
      op === 'fold' && node.counter.id,
      'values' in node && this.nameOf(node.values),
    ];
    return this.once(`${op} ${parts.join()} ${args.map(({ id }) => id).join()}`, () => {
      if (isOperation(node) && args.every(isFixed)) return this.precompute(node, args);
      const { range, whole } = facts ?? factsOf(node, args);
      if (range.low === range.high) return this.constant(range.low);
      const term = this.create(node, args, { range, whole });
      return op === 'fold' ? this.precomputeFold(term) : term;
    });
  }

  /** A sum over a row of a table, such as a vertex's degree, then has its true value and not a loose range. */
  private precomputeFold(fold: Term): Term {
    const { allowance } = this;
    if (fold.counters.length > 0 || fold.effort === Infinity) return fold;
    const work = fold.effort * instancesIn(fold);
    if (work > allowance.foldWork) return fold;
    allowance.foldWork -= work;
    return this.column(valuesOf(fold, allowance.tick));
  }

  private precompute(node: Operation, args: readonly Term[]): Term {
    const [a, b = a, c = a] = args.map((arg) => ('values' in arg ? arg.values : [arg.range.low]));
    const count = Math.max(a.length, b.length, c.length);
    const [stepA, stepB, stepC] = [a, b, c].map(({ length }) => +(length > 1));
    if (count === 1) return this.constant(applyOperation(node, a[0], b[0], c[0]));
    if (this.scratch.length !== count) this.scratch = new Float64Array(count);
    const values = this.scratch;
    for (let i = 0; i < count; i++)
      values[i] = applyOperation(node, a[i * stepA], b[i * stepB], c[i * stepC]);
    // Most checks come out the same for every instance, and need no column.
    return values.every((value) => value === values[0])
      ? this.constant(values[0])
      : this.column(values.slice());
  }

  private create(node: Node, args: readonly Term[], facts: Facts): Term {
    const depth = 1 + Math.max(0, ...args.map((arg) => arg.depth));
    this.allowance.spend(node.op === 'column' ? node.values.length : 0, depth);
    const bound = node.op === 'fold' ? node.counter : undefined;
    const counters = new Set(args.flatMap((arg) => arg.counters).filter((counter) => counter !== bound));
    return Object.assign(node, {
      range: facts.range,
      whole: facts.whole,
      id: this.made++,
      args,
      depth,
      readsState: (node.op === 'cell' && !node.end) || args.some((arg) => arg.readsState),
      counters: [...counters],
      effort: effortOf(node, args),
      isHeavy: node.op === 'fold' || isLibraryCall(node) || args.some((arg) => arg.isHeavy),
    });
  }

  private once(key: string, make: () => Term): Term {
    const term = this.known.get(key) ?? make();
    this.known.set(key, term);
    return term;
  }

  private nameOf(thing: object): number {
    const name = this.names.get(thing) ?? this.made++;
    this.names.set(thing, name);
    return name;
  }
}

export function mostTurns(from: Term, to: Term): number {
  return Math.max(0, to.range.high - from.range.low + 1);
}

/** Whether the host's result can be a NaN, which a term turns into 0. */
export function mayYieldNaN(node: Node, [a, b]: readonly Term[]): boolean {
  if (node.op === 'unary') return (node.fn === 'sqrt' || node.fn === 'log') && a.range.low < 0;
  if (node.op !== 'binary') return false;
  return mayBeNaN(node.fn, a.range, b.range) || (node.fn === 'mod' && b.range.low <= 0 && b.range.high >= 0);
}

function isOperation(node: Node): node is Operation {
  return node.op === 'unary' || node.op === 'binary' || node.op === 'if' || node.op === 'lookup';
}

/** Known before the run: the same at every step of an instance. */
export function isFixed({ op }: Term): boolean {
  return op === 'constant' || op === 'column';
}

function effortOf({ op }: Node, args: readonly Term[]): number {
  if (op === 'cell' || op === 'written' || op === 'draw') return Infinity;
  const once = args.reduce((sum, { effort }) => sum + effort, 1);
  return op === 'fold' ? once * mostTurns(args[0], args[1]) : once;
}

function isWhole(value: number): boolean {
  return Math.floor(value) === value;
}

function hashOf(values: Float64Array): number {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  let hash = words.length;
  for (let i = 0; i < words.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], 0x2c1b3c6d);
  return hash;
}

function areEqual(a: Float64Array, b: Float64Array): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  return same === a.length && same === b.length;
}

function factsOfValues(values: Float64Array): Facts {
  let [low, high, whole] = [Infinity, -Infinity, true];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
    whole &&= isWhole(values[i]);
  }
  return { range: { low, high }, whole };
}

function factsOf(node: Node, args: readonly Term[]): Facts {
  const [a, b, c] = args;
  switch (node.op) {
    case 'draw':
      return { range: { low: 0, high: 1 - 2 ** -53 }, whole: false };
    case 'lookup':
      return factsOfValues(node.values.subarray(a.range.low, a.range.high + 1));
    case 'if':
      return { range: hull(b.range, c.range), whole: b.whole && c.whole };
    case 'fold':
      return { range: foldRange(node.fn, args), whole: c.whole };
    case 'unary':
    case 'binary': {
      const whole = ALWAYS_WHOLE.has(node.fn) || (KEEPS_WHOLE.has(node.fn) && args.every((arg) => arg.whole));
      let range =
        node.op === 'unary' ? unaryInterval(node.fn, a.range) : binaryInterval(node.fn, a.range, b.range);
      if (node.fn === '/' && a.range.low >= 0 && b.range.low === 0) range = { low: 0, high: Infinity };
      if (node.fn === 'mod' && args.every(isExact) && b.range.low > 0)
        range = { low: range.low, high: Math.min(range.high, b.range.high - 1) };
      return { range: mayYieldNaN(node, args) ? hull(range, point(0)) : range, whole };
    }
    default:
      return { range: TRUTH, whole: true };
  }
}

function foldRange(fn: keyof typeof EMPTY_FOLD, [from, to, body]: readonly Term[]): Interval {
  const turns = { low: Math.max(0, to.range.low - from.range.high + 1), high: mostTurns(from, to) };
  const rounding = Math.min(0.5, 1e-14 * (1 + turns.high));
  if (fn === '+') {
    const range = binaryInterval('*', body.range, turns);
    return body.whole && Math.max(-range.low, range.high) < 2 ** 53 ? range : widen(range, rounding);
  }
  if (fn === '*') {
    const size = Math.max(1, -body.range.low, body.range.high);
    const high = size === 1 ? 1 : Math.ceil(size ** turns.high * (1 + rounding));
    return { low: body.range.low >= 1 ? 1 : body.range.low >= 0 ? 0 : -high, high };
  }
  return turns.low > 0 ? body.range : hull(body.range, point(EMPTY_FOLD[fn]));
}
