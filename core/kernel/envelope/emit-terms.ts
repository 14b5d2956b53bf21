/** Terms as WebAssembly. Shared parts are computed once, and only heavy ones are put behind a branch. */
import type { KernelMath } from '../math';
import type { Body, Local } from '../wasm/body';
import { F64, I32, type I64, select } from '../wasm/values';
import { END_OFFSET, isInteger, type Layout, operandsOf } from './layout';
import { type BinaryOp, EMPTY_FOLD, memoised, type Term, type UnaryOp } from './term';
import { mayYieldNaN } from './term-table';
import type { Terms } from './terms';

type Numeric = I32 | F64;

export interface TermContext {
  terms: Terms;
  /** Locals that are free again. Compiling takes time for each local at each branch, so they are reused. */
  spareLocals: Local<Numeric>[];
  layout: Layout;
  math: KernelMath;
  /** Loads the present instance's entry. */
  column(term: Term): Numeric;
  /** The 64 bits that this step drew for a site. */
  bitsOf(site: number): I64;
}

/** Branches repeat what both arms share, so they are given up in code that has grown this long. */
const MOST_BRANCHING_CODE = 1000;

export class TermEmitter {
  private readonly known = new Map<Term, Numeric>();
  private readonly changes: [Term, Numeric | undefined][] = [];
  private readonly locals: Local<Numeric>[] = [];
  private emitted = 0;
  /** Pending cells change within an event, so what reads them is never moved out of a loop. */
  private readonly isVolatile: (term: Term) => boolean = memoised(
    (term) =>
      term.op === 'written' || (term.op === 'cell' && term.pending) || term.args.some(this.isVolatile),
  );

  constructor(
    private readonly f: Body,
    private readonly context: TermContext,
  ) {}

  integer(term: Term): I32 {
    const value = this.value(term);
    return value instanceof I32 ? value : value.toI32();
  }

  real(term: Term): F64 {
    if (term.op === 'constant') return F64.of(term.value);
    const value = this.value(term);
    return value instanceof I32 ? value.toF64() : value;
  }

  /** Values computed within `build` are forgotten after it. */
  nested(build: () => void): void {
    const [mark, firstLocal] = [this.changes.length, this.locals.length];
    build();
    for (const local of this.locals.splice(firstLocal)) this.context.spareLocals.push(local);
    for (const [term, earlier] of this.changes.splice(mark).reverse()) {
      if (earlier) this.known.set(term, earlier);
      else this.known.delete(term);
    }
  }

  /** A loop whose body evaluates `uses`; their parts that are the same in each turn come first. */
  loop(
    counter: Term,
    from: Term,
    to: Term,
    uses: readonly Term[],
    turn: (leaveIf: (done: I32) => void) => void,
  ): void {
    const [first, last] = [this.integer(from), this.integer(to)];
    const parts = new Set(uses);
    for (const part of parts) {
      const isInvariant = part.counters.every((other) => other !== counter && this.known.has(other));
      if (isInvariant && !this.isVolatile(part)) this.value(part);
      else for (const operand of operandsOf(this.context.terms, part)) parts.add(operand);
    }
    this.f.for(first, last.add(1), (index, { exit }) =>
      this.nested(() => {
        // A loop may run within another over the same counter.
        if (this.known.has(counter))
          for (const term of this.known.keys())
            if (term.counters.includes(counter)) this.remember(term, undefined);
        this.remember(counter, index);
        turn((done) => this.f.branchIf(done, exit));
      }),
    );
  }

  private keep(value: Numeric): Local<Numeric> {
    const { spareLocals } = this.context;
    const at = spareLocals.findLastIndex(({ type }) => type === value.type);
    const local = at < 0 ? this.f.declare<Numeric>(value.type) : spareLocals.splice(at, 1)[0];
    this.f.set<Numeric>(local, value);
    this.locals.push(local);
    return local;
  }

  private remember(term: Term, value: Numeric | undefined): void {
    this.changes.push([term, this.known.get(term)]);
    if (value) this.known.set(term, value);
    else this.known.delete(term);
  }

  private value(term: Term): Numeric {
    if (term.op === 'constant') return isInteger(term) ? I32.of(term.value) : F64.of(term.value);
    let value = this.known.get(term);
    if (!value) {
      const raw = this.compute(term);
      const isRaw = raw instanceof I32 === isInteger(term);
      value = this.keep(isRaw ? raw : raw instanceof I32 ? raw.toF64() : raw.toI32());
      this.remember(term, value);
      this.emitted++;
    }
    return value;
  }

  private compute(term: Term): Numeric {
    const { terms, layout } = this.context;
    const [a, b, c] = operandsOf(terms, term);
    const { box, pending, journal } = layout.addresses;
    switch (term.op) {
      case 'column':
        return this.context.column(term);
      case 'draw':
        return this.uniform(term.site, term.args);
      case 'cell':
        return I32.load(this.integer(a), (term.pending ? pending : box) + END_OFFSET[term.end ?? 'low']);
      case 'written':
        return I32.load(this.integer(a), journal);
      case 'lookup':
        return F64.load(this.integer(a), layout.addressOf(term.values));
      case 'if':
        return this.choice(term, a, b, c);
      case 'fold':
        return this.fold(term, a, b, c);
      case 'unary':
        return this.unary(term, term.fn, a);
      case 'binary':
        return this.binary(term, term.fn, a, b);
      default:
        throw new Error('A counter is read outside its loop.');
    }
  }

  private as(model: Term, term: Term): Numeric {
    return isInteger(model) ? this.integer(term) : this.real(term);
  }

  /** In a loop, each turn's draw is a SplitMix64 output, so no draw depends on which turns were taken. */
  private uniform(site: number, counters: readonly Term[]): F64 {
    const { f } = this;
    let bits = this.context.bitsOf(site);
    for (const counter of counters) {
      bits = f.let(bits.add(this.integer(counter).toI64().mul(0x9e3779b97f4a7c15n)));
      bits = f.let(bits.xor(bits.shrU(30)).mul(0xbf58476d1ce4e5b9n));
      bits = f.let(bits.xor(bits.shrU(27)).mul(0x94d049bb133111ebn));
      bits = f.let(bits.xor(bits.shrU(31)));
    }
    return bits
      .shrU(11)
      .toF64()
      .mul(2 ** -53);
  }

  private isWorthBranch(...arms: Term[]): boolean {
    return this.emitted < MOST_BRANCHING_CODE && arms.some((arm) => arm.isHeavy && !this.known.has(arm));
  }

  private choice(term: Term, condition: Term, yes: Term, no: Term): Numeric {
    const { f } = this;
    const test = this.integer(condition);
    if (!this.isWorthBranch(yes, no)) return select(test, this.as(term, yes), this.as(term, no));
    const result = this.keep(isInteger(term) ? I32.of(0) : F64.of(0));
    const take = (arm: Term) => (): void => this.nested(() => f.set<Numeric>(result, this.as(term, arm)));
    f.if(test, take(yes), take(no));
    return result;
  }

  private fold(term: Term & { op: 'fold' }, from: Term, to: Term, body: Term): Numeric {
    const { f } = this;
    const { fn } = term;
    const isWhole = isInteger(term) && isInteger(body);
    const start = F64.of(EMPTY_FOLD[fn]);
    const total = this.keep(isWhole ? start.toI32() : start);
    this.loop(term.counter, from, to, [body], (leaveIf) => {
      if (!(total instanceof I32))
        return f.set<Numeric>(total, this.number(this.onReals(fn, total, this.real(body))));
      f.set<Numeric>(total, onIntegers(fn, total, this.integer(body)));
      if (fn === 'and' || fn === 'or') leaveIf(fn === 'or' ? total : total.isZero());
    });
    return total;
  }

  private unary(term: Term, fn: UnaryOp, a: Term): Numeric {
    if (fn === 'not') return this.integer(a).isZero();
    if ((fn === 'neg' || fn === 'abs') && isInteger(a) && isInteger(term)) {
      const x = this.integer(a);
      return fn === 'neg' ? I32.of(0).sub(x) : select(x.lt(0), I32.of(0).sub(x), x);
    }
    const x = this.real(a);
    const result = fn === 'exp' || fn === 'log' ? this.context.math[fn](x) : x[fn]();
    return mayYieldNaN(term, [a]) ? this.number(result) : result;
  }

  private binary(term: Term, fn: BinaryOp, a: Term, b: Term): Numeric {
    const { terms } = this.context;
    if ((fn === 'and' || fn === 'or') && this.isWorthBranch(a, b)) {
      const [first, second] = this.isWorthBranch(b) ? [a, b] : [b, a];
      return fn === 'and'
        ? this.choice(term, first, second, terms.of(0))
        : this.choice(term, first, terms.of(1), second);
    }
    if ([term, a, b].every(isInteger) && fn !== '/' && fn !== '^' && (fn !== 'mod' || b.range.low > 0))
      return onIntegers(fn, this.integer(a), this.integer(b));
    const result = this.onReals(fn, this.real(a), this.real(b));
    return mayYieldNaN(term, [a, b]) ? this.number(result) : result;
  }

  private onReals(fn: BinaryOp, x: F64, y: F64): Numeric {
    const { math } = this.context;
    // Adding 0 turns -0 into 0, the only zero that terms have.
    const operations: Record<BinaryOp, () => Numeric> = {
      '+': () => x.add(y),
      '-': () => x.sub(y),
      '*': () => x.mul(y),
      '/': () => x.div(y.add(0)),
      '^': () => math.pow(x.add(0), y),
      mod: () => math.mod(x, y),
      min: () => x.min(y),
      and: () => x.min(y),
      max: () => x.max(y),
      or: () => x.max(y),
      '<': () => x.lt(y),
      '<=': () => x.le(y),
      '==': () => x.eq(y),
    };
    return operations[fn]();
  }

  /** The value, or 0 for a NaN. */
  private number(value: Numeric): Numeric {
    if (value instanceof I32) return value;
    const x = this.keep(value) as F64;
    return select<F64>(x.eq(x), x, 0);
  }
}

/** A divisor must be positive. */
function onIntegers(fn: Exclude<BinaryOp, '/' | '^'>, x: I32, y: I32): I32 {
  const operations: Record<typeof fn, () => I32> = {
    '+': () => x.add(y),
    '-': () => x.sub(y),
    '*': () => x.mul(y),
    mod: () => x.rem(y).add(x.rem(y).shr(31).and(y)),
    min: () => select(x.lt(y), x, y),
    max: () => select(x.lt(y), y, x),
    and: () => x.and(y),
    or: () => x.or(y),
    '<': () => x.lt(y),
    '<=': () => x.le(y),
    '==': () => x.eq(y),
  };
  return operations[fn]();
}
