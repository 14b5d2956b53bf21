import type { Body } from '../../../kernel/wasm/body';
import { ModuleBuilder } from '../../../kernel/wasm/module';
import { F64, F64x2, I32 } from '../../../kernel/wasm/values';
import { double } from './addresses';

/** Products are formed in square tiles of this side, whose sums all stay in registers. */
export const TILE = 4;
/** Lines are substituted this many at a time, for the same reason. */
export const BUNDLE = 16;
/** A smaller pivot has underflowed. It is raised to this, which the caller must account for. */
export const SMALLEST_PIVOT = 1e-290;

type Copy = (
  strips: number,
  matrix: number,
  lines: number,
  lineStep: number,
  depth: number,
  depthStep: number,
) => void;

/**
 * Addresses and steps are in bytes, and matrices lie row by row. A line is a row or column of `depth`
 * entries; a strip is `TILE` lines, interleaved.
 */
export interface DenseKernel {
  /** Copies lines into strips, with lines of zeros up to a whole `BUNDLE`. */
  pack: Copy;
  unpack: Copy;
  /** C += A B for A and B in strips. It adds zeros to up to `TILE - 1` rows and columns beyond C. */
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
   * Eliminates the first `count` of `size` states, one by one; column `size` is the way out. Pivots
   * replace the diagonal, and below them go rates over pivots.
   */
  eliminate(matrix: number, stride: number, size: number, count: number): void;
  /** Adds the other entries of each row to its first. */
  lumpColumns(matrix: number, stride: number, rows: number, columns: number): void;
  /** Brings the columns beside an eliminated block, in strips, up to date with it. */
  substituteColumns(strips: number, lines: number, block: number, stride: number, depth: number): void;
  /** Likewise the rows below it, which become rates over pivots. */
  substituteRows(strips: number, lines: number, block: number, stride: number, depth: number): void;
}

let compiled: WebAssembly.Module | undefined;

export function denseKernel(): WebAssembly.Module {
  if (compiled) return compiled;
  const builder = new ModuleBuilder();
  defineCopy(builder, 'pack');
  defineCopy(builder, 'unpack');
  defineMultiplyAdd(builder);
  defineEliminate(builder);
  defineSubstitute(builder, 'substituteColumns');
  defineSubstitute(builder, 'substituteRows');
  return (compiled = builder.compile());
}

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
/** Bytes from one entry of a line in a strip to the next. */
const STRIP_STEP = 8 * TILE;

function defineCopy(builder: ModuleBuilder, name: 'pack' | 'unpack'): void {
  const parameters = { strips: I32, matrix: I32, lines: I32, lineStep: I32, depth: I32, depthStep: I32 };
  builder.define(name, parameters, undefined, (f, { strips, matrix, lines, lineStep, depth, depthStep }) => {
    /** Visits the entries of `count` lines of one strip. */
    const along = (line: I32, count: number, visit: (inStrip: I32, inMatrix: I32) => void) => {
      const inStrip = f.let(
        double(
          strips,
          line
            .and(-TILE)
            .mul(depth)
            .add(line.and(TILE - 1)),
        ),
      );
      const inMatrix = upTo(count).map((offset) => f.let(matrix.add(line.add(offset).mul(lineStep))));
      f.for(0, depth, () => {
        inMatrix.forEach((cursor, offset) => {
          visit(inStrip.add(8 * offset), cursor);
          f.set(cursor, cursor.add(depthStep));
        });
        f.set(inStrip, inStrip.add(STRIP_STEP));
      });
    };
    const copy = (inStrip: I32, inMatrix: I32) =>
      name === 'pack' ? f.store(inStrip, F64.load(inMatrix)) : f.store(inMatrix, F64.load(inStrip));
    f.for(0, lines.and(-TILE), (line) => along(line, TILE, copy), TILE);
    f.for(lines.and(-TILE), lines, (line) => along(line, 1, copy));
    if (name === 'pack')
      f.for(lines, lines.add(BUNDLE - 1).and(-BUNDLE), (line) =>
        along(line, 1, (inStrip) => f.store(inStrip, F64.of(0))),
      );
  });
}

function defineMultiplyAdd(builder: ModuleBuilder): void {
  const ofTile = { c: I32, stride: I32, a: I32, b: I32, depth: I32 };
  const tile = builder.define('tile', ofTile, undefined, (f, { c, stride, a, b, depth }) => {
    const sums = upTo(TILE).map(() => upTo(TILE / 2).map(() => f.declare(F64x2)));
    const end = f.let(a.add(depth.mul(STRIP_STEP)));
    // Not unrolled: the engine does all of a round's loads first, and this round just fills the registers.
    f.loop(({ exit }) => {
      const pairs = upTo(TILE / 2).map((pair) => f.let(F64x2.load(b, 16 * pair)));
      sums.forEach((row, i) => {
        const factor = f.let(F64x2.loadSplat(a, 8 * i));
        row.forEach((sum, pair) => f.set(sum, sum.add(factor.mul(pairs[pair]))));
      });
      f.set(a, a.add(STRIP_STEP));
      f.set(b, b.add(STRIP_STEP));
      f.branchIf(a.eq(end), exit);
    });
    for (const row of sums) {
      row.forEach((sum, pair) => f.store(c, F64x2.load(c, 16 * pair).add(sum), 16 * pair));
      f.set(c, c.add(stride));
    }
  });

  const parameters = { c: I32, stride: I32, a: I32, b: I32, rows: I32, columns: I32, depth: I32 };
  builder.define('multiplyAdd', parameters, undefined, (f, { c, stride, a, b, rows, columns, depth }) => {
    const strip = (strips: I32, line: I32) => double(strips, line.mul(depth));
    const addTile = (i: I32, j: I32) =>
      f.emit(tile({ c: double(c.add(i.mul(stride)), j), stride, a: strip(a, i), b: strip(b, j), depth }));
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

function sumOf(f: Body, row: I32, first: I32 | number, end: I32): F64 {
  const sum = f.let(F64.of(0));
  f.for(first, end, (j) => f.set(sum, sum.add(F64.load(double(row, j)))));
  return sum;
}

function defineEliminate(builder: ModuleBuilder): void {
  const parameters = { matrix: I32, stride: I32, size: I32, count: I32 };
  builder.define('eliminate', parameters, undefined, (f, { matrix, stride, size, count }) => {
    f.for(0, count, (k) => {
      const pivotRow = f.let(matrix.add(k.mul(stride)));
      const pivot = f.let(sumOf(f, pivotRow, k.add(1), size.add(1)).max(SMALLEST_PIVOT));
      f.store(double(pivotRow, k), pivot);
      f.for(k.add(1), size, (i) => {
        const row = f.let(matrix.add(i.mul(stride)));
        const share = f.let(F64.load(double(row, k)).div(pivot));
        f.store(double(row, k), share);
        f.if(share.gt(0), () => addMultiple(f, row, pivotRow, share, k.add(1), size.add(1)));
      });
    });
  });

  const block = { row: I32, stride: I32, rows: I32, columns: I32 };
  builder.define('lumpColumns', block, undefined, (f, { row, stride, rows, columns }) => {
    f.for(0, rows, () => {
      f.store(row, sumOf(f, row, 0, columns));
      f.set(row, row.add(stride));
    });
  });
}

/** Entry k of each line gains its earlier entries, weighed by row k of the block or by column k. */
function defineSubstitute(builder: ModuleBuilder, name: 'substituteColumns' | 'substituteRows'): void {
  const parameters = { strips: I32, lines: I32, block: I32, stride: I32, depth: I32 };
  builder.define(name, parameters, undefined, (f, { strips, lines, block, stride, depth }) => {
    const isRows = name === 'substituteRows';
    const substitute = (firstLine: I32, k: I32) => {
      const cursors = upTo(BUNDLE / TILE).map((strip) =>
        f.let(double(strips, firstLine.add(strip * TILE).mul(depth))),
      );
      const pairs = cursors.flatMap((cursor) =>
        upTo(TILE / 2).map((pair) => ({
          cursor,
          offset: 16 * pair,
          sum: f.let(F64x2.load(cursor.add(k.mul(STRIP_STEP)), 16 * pair)),
        })),
      );
      const weightAt = f.let(isRows ? double(block, k) : block.add(k.mul(stride)));
      f.for(0, k, () => {
        const weight = f.let(F64x2.loadSplat(weightAt));
        for (const { cursor, offset, sum } of pairs)
          f.set(sum, sum.add(weight.mul(F64x2.load(cursor, offset))));
        for (const cursor of cursors) f.set(cursor, cursor.add(STRIP_STEP));
        f.set(weightAt, weightAt.add(isRows ? stride : 8));
      });
      // The cursors have come to entry k, and the weights to its pivot.
      const scale = f.let(F64x2.splat(isRows ? F64.of(1).div(F64.load(weightAt)) : 1));
      for (const { cursor, offset, sum } of pairs) f.store(cursor, sum.mul(scale), offset);
    };
    f.for(0, lines, (line) => f.for(0, depth, (k) => substitute(line, k)), BUNDLE);
  });
}
