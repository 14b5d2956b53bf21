import type { Expression, Loop, Statement, Variable } from '../../model/program';
import { childrenOf, freeSlots, hasDraws, readsState } from '../../model/walk';
import { type ExpressionCompiler, sizeOf } from '../expressions';
import { keep, toReal } from '../operators';
import { blockSize } from '../statements';
import { I32 } from '../wasm/values';

/**
 * Emits code that names every cell which an expression may read, or a block may write, in any state.
 * What depends on known locals alone is evaluated; of the rest, every case is taken.
 */
export class Footprint {
  constructor(
    private readonly compiler: ExpressionCompiler,
    private readonly known: Set<number>,
    private readonly touch: (cell: I32) => void,
    /** A number past the cells for a node whose value is stored, so that its parts are not read. */
    private readonly stored: (node: Expression) => number | undefined,
  ) {}

  reads(node: Expression): void {
    if (!readsState(node)) return;
    const stored = this.stored(node);
    if (stored !== undefined) return this.touch(I32.of(stored));
    const { variables } = this.compiler.environment;
    const part = (child?: Expression) => (): void => child && this.reads(child);
    if (node.op === 'if') {
      this.reads(node.condition);
      this.branch(node.condition, part(node.whenTrue), part(node.whenFalse));
    } else if (node.op === 'binary' && (node.fn === 'and' || node.fn === 'or')) {
      this.reads(node.left);
      this.branch(
        node.left,
        part(node.fn === 'and' ? node.right : undefined),
        part(node.fn === 'or' ? node.right : undefined),
      );
    } else if (node.op === 'bind') {
      this.reads(node.value);
      this.bind(node.slot, node.value);
      this.reads(node.body);
    } else if (node.op === 'aggregate') {
      const { loop, filter, body } = node;
      [loop.from, loop.to].forEach((bound) => this.reads(bound));
      this.loop(loop, sizeOf(node), () => {
        if (!filter) return this.reads(body);
        this.reads(filter);
        this.branch(filter, part(body), part());
      });
    } else {
      childrenOf(node).forEach((child) => this.reads(child));
      if ('variable' in node) this.cells(variables[node.variable], node.op === 'cell' ? node.indices : []);
    }
  }

  writes(body: readonly Statement[]): void {
    const block = (inner: readonly Statement[]) => (): void => this.writes(inner);
    for (const node of body) {
      if (node.op === 'assign') this.cells(this.compiler.environment.variables[node.variable], node.indices);
      else if (node.op === 'let') this.bind(node.slot, node.value);
      else if (node.op === 'if') this.branch(node.condition, block(node.whenTrue), block(node.whenFalse));
      else if (node.op === 'for') this.loop(node.loop, blockSize(node.body), block(node.body));
      else node.branches.forEach((branch) => this.writes(branch.body));
    }
  }

  /** Emits `trace` unless a clause of the condition is known to fail. The condition's own reads are left out. */
  under(condition: Expression, trace: () => void): void {
    if (this.isKnown(condition)) this.compiler.f.if(this.compiler.truth(condition), trace);
    else if (condition.op === 'binary' && condition.fn === 'and')
      this.under(condition.left, () => this.under(condition.right, trace));
    else trace();
  }

  private isKnown(node: Expression): boolean {
    return !readsState(node) && !hasDraws(node) && [...freeSlots(node)].every((slot) => this.known.has(slot));
  }

  private branch(condition: Expression, whenTrue: () => void, whenFalse: () => void): void {
    if (this.isKnown(condition))
      return this.compiler.f.if(this.compiler.truth(condition), whenTrue, whenFalse);
    this.under(condition, whenTrue);
    whenFalse();
  }

  private bind(slot: number, value: Expression): void {
    const { compiler } = this;
    compiler.environment.ranges.bind(slot, compiler.environment.ranges.of(value));
    if (!this.isKnown(value)) return;
    compiler.bind(slot, keep(compiler.f, compiler.value(value)));
    this.known.add(slot);
  }

  private loop(loop: Loop, cost: number, turn: () => void): void {
    this.compiler.environment.ranges.bindLoop(loop);
    if (!this.isKnown(loop.from) || !this.isKnown(loop.to)) return turn();
    this.known.add(loop.slot);
    this.compiler.loop(loop, cost, turn);
  }

  /** An index outside the array names no cell: a guard that is not evaluated here may shield it. */
  private cells({ shape, offset }: Variable, indices: readonly Expression[]): void {
    const { f, environment } = this.compiler;
    const along = (axis: number, position: I32): void => {
      if (axis === shape.length) return this.touch(position.add(offset));
      const next = (index: I32): void => along(axis + 1, position.mul(shape[axis]).add(index));
      const index = indices.at(axis);
      if (index && this.isKnown(index)) {
        const value = f.let(toReal(this.compiler.value(index)).toI32());
        return f.if(value.ltU(shape[axis]), () => next(value));
      }
      const { low, high } = index ? environment.ranges.of(index) : { low: 0, high: Infinity };
      const clamp = (end: number): number => Math.floor(Math.max(0, Math.min(shape[axis], end)));
      f.for(clamp(low), clamp(high + 1), next);
    };
    along(0, I32.of(0));
  }
}
