import { Refusal } from '../../diagnostics';

/**
 * Memory that kernels in every thread share. Tables are allocated once by the plan; each thread
 * allocates its own scratch. Nothing is freed until the heap is dropped, and views stay valid.
 */
export type Heap = WebAssembly.Memory;

export const MAXIMUM_PAGES = 65536;
const PAGE_BYTES = 65536;
/** Two cache lines, so that the scratch of different threads never shares one. */
const UNIT_BYTES = 128;

interface ArrayType<View> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): View;
  BYTES_PER_ELEMENT: number;
}

export function createHeap(): Heap {
  return new WebAssembly.Memory({ initial: 1, maximum: MAXIMUM_PAGES, shared: true });
}

/** A zeroed array; its `byteOffset` is its address in kernels, and never 0. Safe from any thread. */
export function allocate<View>(heap: Heap, type: ArrayType<View>, length: number): View {
  const units = Math.ceil((length * type.BYTES_PER_ELEMENT) / UNIT_BYTES);
  // The heap's first word counts the units handed out after its own.
  const unitsUsed = new Uint32Array(heap.buffer, 0, 1);
  const start = (1 + Atomics.add(unitsUsed, 0, units)) * UNIT_BYTES;
  const pages = Math.ceil((start + units * UNIT_BYTES) / PAGE_BYTES);
  try {
    // Growing by 0 also shows this thread what other threads have grown.
    if (pages * PAGE_BYTES > heap.buffer.byteLength) heap.grow(Math.max(0, pages - heap.grow(0)));
  } catch {
    throw new Refusal(
      'limit',
      'The tables for this model need more than the 4 GB that WebAssembly can address. Use a smaller model, or fewer --threads.',
    );
  }
  return new type(heap.buffer, start, length);
}
