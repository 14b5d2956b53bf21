import { instantiate } from '../../../kernel/wasm/module';
import { BUNDLE, type DenseKernel, denseKernel, TILE } from './dense-kernel';
import type { Effort } from './effort';
import { Scratch } from './scratch';

/** What one multiply-add of a dense product costs, in operations. */
export const DENSE_COST = 0.1;

/** States eliminated together, so that most of the work is one matrix product. */
const PANEL = 64;
/** Up to this many states, packing them into strips costs more than it saves. */
const UNBLOCKED = 24;
/** The inner dimension of one pass of a product. */
const DEPTH = 128;
const CACHED_ENTRIES = 32_768;

let recent: WeakRef<Scratch> | undefined;

/** Fresh memory costs about as much as the arithmetic on it, so a sweep of solves shares one scratch. */
function recentScratch(): Scratch {
  const scratch = recent?.deref() ?? new Scratch();
  recent = new WeakRef(scratch);
  return scratch;
}

/** Blocked dense algebra in WebAssembly. What it holds is overwritten by the next use of any instance. */
export class Dense {
  private readonly scratch = recentScratch();
  private readonly kernel = instantiate<DenseKernel>(denseKernel(), this.scratch.heap);

  constructor(private readonly effort: Effort) {}

  /** Room, with stale contents, for a matrix of `size` rows and one more column. */
  front(size: number): Float64Array {
    return this.buffer('front', (size + TILE) * (size + 1) + TILE);
  }

  /**
   * Blocked GTH: eliminates the first `count` of the `size` states in `front`, whose last column is
   * the way out. Pivots replace their diagonal, with rates over pivots below and rates to the right;
   * the rest of the matrix becomes the chain on the other states.
   */
  eliminate(front: Float64Array, size: number, count: number): void {
    const stride = 8 * (size + 1);
    for (let first = 0; first < count; first += PANEL) {
      const width = Math.min(PANEL, count - first);
      const corner = front.byteOffset + first * (stride + 8);
      this.effort.spend(DENSE_COST * width * (size - first) ** 2, 'Eliminating states');
      if (size - first <= UNBLOCKED || size - first === width)
        this.kernel.eliminate(corner, stride, size - first, width);
      else this.eliminatePanel(corner, stride, width, size - first - width);
    }
  }

  /** The product of two square matrices. */
  product(a: Float64Array, b: Float64Array, size: number): Float64Array {
    const [left, right, result] = ['left', 'right', 'front'].map((name) =>
      this.buffer(name, (size + TILE) * size + TILE),
    );
    left.set(a);
    right.set(b);
    result.fill(0, 0, size * size);
    const stride = 8 * size;
    for (let first = 0; first < size; first += DEPTH) {
      const depth = Math.min(DEPTH, size - first);
      this.effort.spend((DENSE_COST * depth + 1) * size ** 2, 'Multiplying matrices');
      const [rows, columns] = this.strips(size, depth);
      this.kernel.pack(rows, left.byteOffset + 8 * first, size, stride, depth, 8);
      this.kernel.pack(columns, right.byteOffset + stride * first, size, 8, depth, stride);
      this.multiplyAdd(result.byteOffset, stride, rows, columns, size, size, depth);
    }
    return result.slice(0, size * size);
  }

  /** Eliminates the `width` states at `corner`, which `rest` more states and the way out follow. */
  private eliminatePanel(corner: number, stride: number, width: number, rest: number): void {
    const { kernel } = this;
    const [below, beside] = [corner + width * stride, corner + 8 * width];
    const [rows, columns] = this.strips(rest + 1, width);
    kernel.pack(rows, below, rest, stride, width, 8);
    kernel.pack(columns, beside, rest + 1, 8, width, stride);
    // To the panel's own states, all the others are one way out.
    kernel.lumpColumns(beside, stride, width, rest + 1);
    kernel.eliminate(corner, stride, width, width);
    kernel.substituteRows(rows, rest, corner, stride, width);
    kernel.substituteColumns(columns, rest + 1, corner, stride, width);
    kernel.unpack(rows, below, rest, stride, width, 8);
    kernel.unpack(columns, beside, rest + 1, 8, width, stride);
    this.multiplyAdd(below + 8 * width, stride, rows, columns, rest, rest + 1, width);
  }

  /** C += A B for A and B in strips, by as many columns at a time as stay in cache. */
  private multiplyAdd(
    c: number,
    stride: number,
    a: number,
    b: number,
    rows: number,
    columns: number,
    depth: number,
  ): void {
    const step = TILE * Math.ceil(CACHED_ENTRIES / depth / TILE);
    for (let first = 0; first < columns; first += step)
      this.kernel.multiplyAdd(
        c + 8 * first,
        stride,
        a,
        b + 8 * first * depth,
        rows,
        Math.min(step, columns - first),
        depth,
      );
  }

  /** The addresses of two sets of strips. */
  private strips(lines: number, depth: number): [number, number] {
    const length = (lines + BUNDLE) * depth;
    const { byteOffset } = this.buffer('strips', 2 * length);
    return [byteOffset, byteOffset + 8 * length];
  }

  private buffer(name: string, length: number): Float64Array {
    return this.scratch.array(name, Float64Array, length);
  }
}
