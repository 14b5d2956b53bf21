import type { Machine } from '../machine';
import type { Body } from '../wasm/body';
import { allocate } from '../wasm/heap';
import { element, F64, I32 } from '../wasm/values';

/** Eight doubles fill a cache line. */
const ARITY = 8;
const OPERATIONS = {
  sum: { method: 'add', neutral: 0 },
  prod: { method: 'mul', neutral: 1 },
  min: { method: 'min', neutral: Infinity },
  max: { method: 'max', neutral: -Infinity },
} as const;

/** Terms and their total, which is always a function of the terms alone: it cannot drift. */
export interface Total {
  readonly count: number;
  readonly value: F64;
  /** Emits the change of one term, and of the total. */
  set(f: Body, term: I32, value: F64): void;
  /** Emits the change of one term alone; `rebuild` then computes the total. */
  put(f: Body, term: I32, value: F64): void;
  rebuild(f: Body): void;
}

/** For whole numbers, whose sums are exact: a change costs one addition. Small terms take one byte. */
export class RunningSum implements Total {
  readonly value: F64;
  private readonly terms: Int8Array | Float64Array;
  private readonly address: number;

  constructor(
    machine: Machine,
    readonly count: number,
    largest: number,
  ) {
    this.terms = largest < 128 ? allocate(machine.heap, Int8Array, count) : machine.doubles(count);
    this.address = machine.doubles(1).byteOffset;
    this.value = F64.load(this.address);
  }

  set(f: Body, term: I32, value: F64): void {
    f.store(this.address, this.value.add(value.sub(this.get(term))));
    this.put(f, term, value);
  }

  put(f: Body, term: I32, value: F64): void {
    if (this.terms instanceof Int8Array) f.store8(element(this.terms, term), value.toI32());
    else f.store(element(this.terms, term), value);
  }

  rebuild(f: Body): void {
    const sum = f.let(F64.of(0));
    f.for(0, this.count, (term) => f.set(sum, sum.add(this.get(term))));
    f.store(this.address, sum);
  }

  private get(term: I32): F64 {
    const address = element(this.terms, term);
    return this.terms instanceof Int8Array ? I32.load8(address).toF64() : F64.load(address);
  }
}

/** Each node is recomputed from its children, so nothing is ever subtracted and zeros stay exact. */
export class Tree implements Total {
  readonly terms: Float64Array;
  readonly value: F64;
  /** From the terms to the root. */
  private readonly levels: Float64Array[] = [];

  constructor(
    machine: Machine,
    readonly count: number,
    private readonly operation: keyof typeof OPERATIONS,
  ) {
    const { neutral } = OPERATIONS[operation];
    for (let nodes = Math.max(2, count); nodes > 1;) {
      nodes = Math.ceil(nodes / ARITY);
      this.levels.push(machine.doubles(nodes * ARITY).fill(neutral));
    }
    const root = machine.doubles(1);
    this.levels.push(root);
    this.terms = this.levels[0].subarray(0, count);
    this.value = F64.load(root.byteOffset);
  }

  set(f: Body, term: I32, value: F64): void {
    f.if(F64.load(element(this.terms, term)).ne(value), () => {
      this.put(f, term, value);
      for (let level = 1; level < this.levels.length; level++)
        this.combine(f, level, f.let(term.shrU(level * Math.log2(ARITY))));
    });
  }

  put(f: Body, term: I32, value: F64): void {
    f.store(element(this.terms, term), value);
  }

  rebuild(f: Body): void {
    for (let level = 1; level < this.levels.length; level++)
      f.for(0, this.levels[level - 1].length / ARITY, (node) => this.combine(f, level, node));
  }

  /** In a tree of sums with a positive total: emits the search for the term that covers `offset`. */
  find(f: Body, offset: F64): I32 {
    const left = f.let(offset);
    const node = f.let(I32.of(0));
    for (const level of this.levels.slice(0, -1).reverse()) {
      const weight = F64.load(element(level, node));
      f.set(node, node.mul(ARITY));
      const last = f.let(node.add(ARITY - 1));
      f.while(left.ge(weight).and(node.lt(last)), () => {
        f.set(left, left.sub(weight));
        f.set(node, node.add(1));
      });
      // Rounding may carry the search past the last positive term.
      f.while(weight.eq(0), () => f.set(node, node.sub(1)));
    }
    return node;
  }

  private combine(f: Body, level: number, node: I32): void {
    const { method } = OPERATIONS[this.operation];
    const children = f.let(element(this.levels[level - 1], node.mul(ARITY)));
    const fold = (first: number, count: number): F64 =>
      count === 1
        ? F64.load(children, 8 * first)
        : fold(first, count / 2)[method](fold(first + count / 2, count / 2));
    f.store(element(this.levels[level], node), fold(0, ARITY));
  }
}
