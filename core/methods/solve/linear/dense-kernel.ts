import type { Body } from '../../../kernel/wasm/body';
import { ModuleBuilder } from '../../../kernel/wasm/module';
import { F64, F64x2, I32 } from '../../../kernel/wasm/values';

/** Products are formed in square tiles of this side, whose sums all stay in registers. */
export const TILE = 4;
/** A smaller pivot has underflowed. It is raised to this, which the caller must account for. */
export const SMALLEST_PIVOT = 1e-290;

/** Addresses and strides are in bytes; matrices lie row by row. */
export interface DenseKernel {
  /** Copies `lines` rows or columns into strips of `TILE`, interleaved and padded with zeros. */
  pack(to: number, from: number, lines: number, lineStep: number, depth: number, depthStep: number): void;
  /** C += A B for packed A and B. It adds zeros to up to `TILE - 1` rows and columns beyond C. */
  multiplyAdd(
    c: number,
    stride: number,
    a: number,
    b: number,
    rows: number,
    columns: number,
    depth: number,
  ): void;
  /**
   * Eliminates the first `count` of `size` states from the panel's own rows and columns. Column
   * `size` is the way out. Pivots replace the diagonal, and below them go rates over pivots.
   */
  eliminatePanel(matrix: number, stride: number, size: number, count: number): void;
}

let compiled: WebAssembly.Module | undefined;

export function denseKernel(): WebAssembly.Module {
  if (compiled) return compiled;
  const builder = new ModuleBuilder();
  definePack(builder);
  defineMultiplyAdd(builder);
  defineEliminatePanel(builder);
  return (compiled = builder.compile());
}

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

function definePack(builder: ModuleBuilder): void {
  const parameters = { to: I32, from: I32, lines: I32, lineStep: I32, depth: I32, depthStep: I32 };
  builder.define('pack', parameters, undefined, (f, { to, from, lines, lineStep, depth, depthStep }) => {
    f.for(0, lines.add(TILE - 1).and(-TILE), (line) => {
      const source = f.let(from.add(line.mul(lineStep)));
      const slot = f.let(
        to.add(
          line
            .and(-TILE)
            .mul(depth)
            .add(line.and(TILE - 1))
            .shl(3),
        ),
      );
      const fill = (value: (k: I32) => F64) => () =>
        f.for(0, depth, (k) => f.store(slot.add(k.mul(8 * TILE)), value(k)));
      f.if(
        line.lt(lines),
        fill((k) => F64.load(source.add(k.mul(depthStep)))),
        fill(() => F64.of(0)),
      );
    });
  });
}

function defineMultiplyAdd(builder: ModuleBuilder): void {
  const tile = builder.define(
    'tile',
    { c: I32, stride: I32, a: I32, b: I32, depth: I32 },
    undefined,
    (f, { c, stride, a, b, depth }) => {
      const sums = upTo(TILE).map(() => upTo(TILE / 2).map(() => f.declare(F64x2)));
      const end = f.let(a.add(depth.mul(8 * TILE)));
      f.loop(({ exit }) => {
        const pairs = upTo(TILE / 2).map((pair) => f.let(F64x2.load(b, 16 * pair)));
        sums.forEach((row, i) => {
          const factor = f.let(F64x2.loadSplat(a, 8 * i));
          row.forEach((sum, pair) => f.set(sum, sum.add(factor.mul(pairs[pair]))));
        });
        f.set(a, a.add(8 * TILE));
        f.set(b, b.add(8 * TILE));
        f.branchIf(a.eq(end), exit);
      });
      for (const row of sums) {
        row.forEach((sum, pair) => f.store(c, F64x2.load(c, 16 * pair).add(sum), 16 * pair));
        f.set(c, c.add(stride));
      }
    },
  );

  const parameters = { c: I32, stride: I32, a: I32, b: I32, rows: I32, columns: I32, depth: I32 };
  builder.define('multiplyAdd', parameters, undefined, (f, { c, stride, a, b, rows, columns, depth }) => {
    const strip = (packed: I32, line: I32) => packed.add(line.mul(depth).shl(3));
    const addTile = (i: I32, j: I32) =>
      f.emit(tile({ c: c.add(i.mul(stride)).add(j.shl(3)), stride, a: strip(a, i), b: strip(b, j), depth }));
    f.for(0, rows, (i) => f.for(0, columns, (j) => addTile(i, j), TILE), TILE);
  });
}

/** to[j] += factor * from[j] for j from `first` to just before `end`. */
function addMultiple(f: Body, to: I32, from: I32, factor: F64, first: I32, end: I32): void {
  const factors = f.let(F64x2.splat(factor));
  const at = f.let(first.shl(3));
  const last = f.let(end.sub(1).shl(3));
  f.while(at.lt(last), () => {
    f.store(to.add(at), F64x2.load(to.add(at)).add(factors.mul(F64x2.load(from.add(at)))));
    f.set(at, at.add(16));
  });
  f.if(at.eq(last), () => f.store(to.add(at), F64.load(to.add(at)).add(factor.mul(F64.load(from.add(at))))));
}

function defineEliminatePanel(builder: ModuleBuilder): void {
  // Sends a row's moves into the first `count` states on along those states' rows, up to column `end`.
  const parameters = { row: I32, matrix: I32, stride: I32, count: I32, end: I32 };
  const reduceRow = builder.define(
    'reduceRow',
    parameters,
    undefined,
    (f, { row, matrix, stride, count, end }) => {
      f.for(0, count, (k) => {
        const pivotRow = f.let(matrix.add(k.mul(stride)));
        const share = f.let(F64.load(row.add(k.shl(3))).div(F64.load(pivotRow.add(k.shl(3)))));
        f.store(row.add(k.shl(3)), share);
        f.if(share.gt(0), () => addMultiple(f, row, pivotRow, share, k.add(1), end));
      });
    },
  );

  const panel = { matrix: I32, stride: I32, size: I32, count: I32 };
  builder.define('eliminatePanel', panel, undefined, (f, { matrix, stride, size, count }) => {
    f.for(0, count, (i) => {
      const row = f.let(matrix.add(i.mul(stride)));
      f.emit(reduceRow({ row, matrix, stride, count: i, end: size.add(1) }));
      const pivot = f.let(F64.of(0));
      f.for(i.add(1), size.add(1), (j) => f.set(pivot, pivot.add(F64.load(row.add(j.shl(3))))));
      f.store(row.add(i.shl(3)), pivot.max(SMALLEST_PIVOT));
    });
    f.for(count, size, (i) =>
      f.emit(reduceRow({ row: matrix.add(i.mul(stride)), matrix, stride, count, end: count })),
    );
  });
}
