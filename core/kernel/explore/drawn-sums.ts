/**
 * Lists a sum of independent draws by its total, not by its terms: `count(chance(p) for i in 1..n)` then
 * has n + 1 outcomes in place of 2^n. The law of the total is built by convolution, which never subtracts.
 */
import type { Expression } from '../../model/program';
import { hasDraws } from '../../model/walk';
import type { ListedDraws } from '../draws';
import { type ExpressionCompiler, sizeOf } from '../expressions';
import { INT32, within } from '../interval';
import type { Machine } from '../machine';
import { isSolvable, likelihood } from '../step/likelihood';
import type { Body } from '../wasm/body';
import { element, F64, I32 } from '../wasm/values';

type Sum = Extract<Expression, { op: 'aggregate' }>;

/** The most by which the values of one term may differ. */
const WIDEST_TERM = 32;
/** The most values of one total. */
const LONGEST_LAW = 2 ** 15;

export class DrawnSums {
  private scratch?: Float64Array;

  constructor(
    private readonly machine: Machine,
    private readonly draws: ListedDraws,
  ) {}

  /** Code that draws the node's value, or undefined if it is no such sum. */
  compile(compiler: ExpressionCompiler, node: Expression): F64 | undefined {
    if (node.op !== 'aggregate' || node.fn !== 'sum' || node.body.type === 'real') return undefined;
    const { loop, filter, body } = node;
    if (!hasDraws(body) || !isSolvable(body)) return undefined;
    if ([loop.from, loop.to, ...(filter ? [filter] : [])].some(hasDraws)) return undefined;
    const { f, environment } = compiler;
    environment.ranges.bindLoop(loop);
    const { low, high } = environment.ranges.of(body);
    if (!within({ low, high }, INT32) || !(high >= low && high - low <= WIDEST_TERM)) return undefined;
    return f.compute(() =>
      this.draws.fromLaw(f, (outcome) => this.listTotals(compiler, node, low, high - low, outcome)),
    );
  }

  /** The chance of each total, counted from the least. Zeros stand before it, for a convolution to read. */
  private get law(): Float64Array {
    this.scratch ??= this.machine.doubles(WIDEST_TERM + LONGEST_LAW);
    return this.scratch.subarray(WIDEST_TERM);
  }

  private listTotals(
    compiler: ExpressionCompiler,
    { loop, filter, body }: Sum,
    low: number,
    width: number,
    outcome: (value: F64, probability: F64) => void,
  ): void {
    const { f } = compiler;
    const [least, length] = [f.let(F64.of(0)), f.let(I32.of(1))];
    // A bound or a filter holds no draw, so no other sum can use the scratch meanwhile.
    f.store(this.law.byteOffset, F64.of(1));
    compiler.loop(loop, (width + 1) * sizeOf(body) + (filter ? sizeOf(filter) : 0), ({ next }) => {
      if (filter) f.branchIf(compiler.truth(filter).isZero(), next);
      const term = Array.from({ length: width + 1 }, (_, above) =>
        f.let(likelihood(compiler, body, F64.of(low + above))),
      );
      f.set(length, length.add(width));
      f.set(least, least.add(low));
      this.convolve(f, term, length);
    });
    f.for(0, length, (above) => outcome(least.add(above.toF64()), F64.load(element(this.law, above))));
  }

  /** In place, from the top down. `length` is that of the result. */
  private convolve(f: Body, term: F64[], length: I32): void {
    const { law, machine } = this;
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
