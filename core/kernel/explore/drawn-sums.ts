/**
 * Lists a sum of independent draws by its total, not by its terms: `count(chance(p) for i in 1..n)` then
 * has n + 1 outcomes in place of 2^n. The law of the total is built by convolution, which never subtracts.
 */
import type { Expression } from '../../model/program';
import { hasDraws, someNode } from '../../model/walk';
import { ListedDraws } from '../draws';
import type { Environment } from '../environment';
import { type ExpressionCompiler, sizeOf } from '../expressions';
import { INT32, within } from '../interval';
import type { Machine, Place } from '../machine';
import type { Body } from '../wasm/body';
import { element, F64, I32 } from '../wasm/values';

type Sum = Extract<Expression, { op: 'aggregate' }>;

/** The most by which the values of one term may differ. */
const WIDEST_TERM = 32;
/** The most values of one total. */
const LONGEST_LAW = 2 ** 15;

function isDrawnSum(node: Expression): node is Sum {
  return node.op === 'aggregate' && node.fn === 'sum' && hasDraws(node.body);
}

export class DrawnSums {
  private made?: { law: Float64Array; termLaw: Float64Array; termDraws: ListedDraws };

  constructor(
    private readonly machine: Machine,
    private readonly draws: ListedDraws,
  ) {}

  /** A compiler whose draws are listed. */
  compiler(f: Body, place: Place, extras: Partial<Environment> = {}): ExpressionCompiler {
    const compiler: ExpressionCompiler = this.machine.compiler(f, place, {
      ...extras,
      draws: this.draws.in(f),
      replace: (node) => (isDrawnSum(node) ? this.byTotal(compiler, node) : undefined),
    });
    return compiler;
  }

  /** Laws are counted from their least value. Zeros stand before that of the total, for a convolution to read. */
  private get scratch() {
    const { machine } = this;
    return (this.made ??= {
      law: machine.doubles(WIDEST_TERM + LONGEST_LAW).subarray(WIDEST_TERM),
      termLaw: machine.doubles(WIDEST_TERM + 1),
      termDraws: new ListedDraws(machine, 'branchInTerm'),
    });
  }

  /** Undefined if the terms must be listed one by one. */
  private byTotal(compiler: ExpressionCompiler, node: Sum): F64 | undefined {
    const { loop, filter, body } = node;
    // These also keep a second sum from using the scratch meanwhile.
    if (someNode(body, isDrawnSum) || [loop.from, loop.to, ...(filter ? [filter] : [])].some(hasDraws))
      return undefined;
    const { f, environment } = compiler;
    environment.ranges.bindLoop(loop);
    const { low, high } = environment.ranges.of(body);
    const [least, width] = [Math.floor(low), Math.ceil(high) - Math.floor(low)];
    if (body.type === 'real' || !within({ low, high }, INT32) || !(width >= 0 && width <= WIDEST_TERM))
      return undefined;
    return f.compute(() =>
      this.draws.fromLaw(f, (outcome) => this.listTotals(compiler, node, least, width, outcome)),
    );
  }

  private listTotals(
    compiler: ExpressionCompiler,
    { loop, filter, body }: Sum,
    low: number,
    width: number,
    outcome: (value: F64, probability: F64) => void,
  ): void {
    const { f } = compiler;
    const { law } = this.scratch;
    const [least, length] = [f.let(F64.of(0)), f.let(I32.of(1))];
    f.store(law.byteOffset, F64.of(1));
    compiler.loop(loop, filter ? sizeOf(filter) : 1, ({ next }) => {
      if (filter) f.branchIf(compiler.truth(filter).isZero(), next);
      const term = this.listTerm(compiler, body, low, width);
      f.set(length, length.add(width));
      f.set(least, least.add(low));
      this.convolve(f, term, length);
    });
    f.for(0, length, (above) => outcome(least.add(above.toF64()), F64.load(element(law, above))));
  }

  /** The law of one term, whose draws run on a tape of their own. */
  private listTerm(compiler: ExpressionCompiler, term: Expression, low: number, width: number): F64[] {
    const { f, environment } = compiler;
    const { termLaw, termDraws } = this.scratch;
    const addresses = Array.from({ length: width + 1 }, (_, above) => termLaw.byteOffset + 8 * above);
    for (const address of addresses) f.store(address, F64.of(0));
    const at = f.declare(I32);
    const outer = environment.draws;
    environment.draws = termDraws.in(f);
    termDraws.forEach(
      f,
      () => {
        this.machine.charge(f, sizeOf(term) + 10);
        f.set(at, element(termLaw, compiler.real(term).sub(low).toI32()));
      },
      (probability) => f.store(at, F64.load(at).add(probability)),
    );
    environment.draws = outer;
    return addresses.map((address) => f.let(F64.load(address)));
  }

  /** In place, from the top down. `length` is that of the result. */
  private convolve(f: Body, term: F64[], length: I32): void {
    const { machine } = this;
    const { law } = this.scratch;
    f.if(length.gt(LONGEST_LAW), () => machine.charge(f, Infinity));
    machine.charge(f, length.toF64().mul(term.length));
    for (let fresh = 1; fresh < term.length; fresh++) f.store(element(law, length.sub(fresh)), F64.of(0));
    f.for(0, length, (done) => {
      const at = f.let(element(law, length.sub(1).sub(done)));
      const parts = term.map((chance, above) => F64.load(at.sub(8 * above)).mul(chance));
      f.store(
        at,
        parts.reduce((sum, part) => sum.add(part)),
      );
    });
  }
}
