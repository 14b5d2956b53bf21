import type { Machine } from '../machine';
import type { Body } from '../wasm/body';
import { allocate } from '../wasm/heap';
import { I32, I64 } from '../wasm/values';
import { type Digit, digitsOf, type Packing } from './packing';

const FIRST_BUCKETS = 2 ** 10;
/** Up to so many, each valuation has a bucket of its own: neighbours then lie close, and nothing collides. */
const DIRECT_BUCKETS = 2 ** 24;
const UNROLLED_WORDS = 4;
const UNROLLED_CELLS = 64;
/** The columns of the table of fields. */
const FIELD = { word: 0, shift: 4, mask: 8, low: 12, stride: 16, bytes: 32 } as const;

/**
 * The states found so far, packed and numbered in order of discovery, under a hash table with linear
 * probing. The records are allocated once for the most states allowed: untouched pages cost nothing.
 */
export class StateStore {
  /** For each state, its words and then one for the caller's use. */
  readonly records: Uint32Array;
  readonly stride: number;
  /** The state that `intern` looks for. */
  private readonly key: Int32Array;
  /** Finds or adds `key`, and gives its number. */
  readonly intern: I32;
  /** What that costs, in operations. */
  readonly lookUpCost: number;
  private readonly header: Int32Array;
  private readonly fields: Int32Array;
  /** Present where each valuation has its own bucket. */
  private readonly digits?: Digit[];
  private readonly hasStrides: boolean;

  constructor(
    private readonly machine: Machine,
    readonly packing: Packing,
    readonly capacity: number,
  ) {
    this.stride = packing.wordsPerState + 1;
    this.records = allocate(machine.heap, Uint32Array, (capacity + 1) * this.stride);
    this.key = machine.integers(packing.wordsPerState);
    this.header = machine.integers(3);
    const table = machine.integers((packing.fields.length * FIELD.bytes) / 4);
    for (const [cell, { word, shift, bits, low, stride }] of packing.fields.entries())
      table.set([4 * word, shift, 2 ** bits - 1, low, stride], (cell * FIELD.bytes) / 4);
    this.fields = table;
    this.lookUpCost = 20 * (1 + packing.wordsPerState);
    this.digits = digitsOf(packing, DIRECT_BUCKETS);
    this.hasStrides = packing.fields.some(({ stride }) => stride > 1);
    this.useBuckets(this.digits?.reduce((count, { base }) => count * base, 1) ?? FIRST_BUCKETS);
    this.intern = this.defineIntern();
  }

  get count(): number {
    return this.header[0];
  }

  get countValue(): I32 {
    return I32.load(this.header.byteOffset);
  }

  /** For `Machine.start`. `onFull` must throw. */
  imports(onFull: () => never): WebAssembly.ModuleImports {
    return { moreBuckets: () => this.useBuckets(4 * (this.header[2] + 1)), storeIsFull: onFull };
  }

  record(state: I32): I32 {
    return state.mul(4 * this.stride).add(this.records.byteOffset);
  }

  spareWord(state: I32): I32 {
    return this.record(state).add(4 * this.packing.wordsPerState);
  }

  /** Emits the copying of a record's state into `key`. */
  setKey(f: Body, record: I32): void {
    this.forWords(f, (at) => f.store(at, I32.load(record.add(at)), this.key.byteOffset));
  }

  /** Emits the comparison of a record's state with `key`. */
  isKey(f: Body, record: I32): I32 {
    const differences = f.let(I32.of(0));
    this.forWords(f, (at) =>
      f.set(differences, differences.or(I32.load(record.add(at)).xor(I32.load(at, this.key.byteOffset)))),
    );
    return differences.isZero();
  }

  /** Emits the setting of one cell in `key`. */
  setCell(f: Body, cell: I32 | number, value: I32): void {
    const field = this.field(f, cell);
    const address = f.let(field('word').add(this.key.byteOffset));
    const offset = value.sub(field('low'));
    const code = this.hasStrides ? offset.divU(field('stride')) : offset;
    const others = I32.load(address).and(field('mask').shl(field('shift')).xor(-1));
    f.store(address, others.or(code.shl(field('shift'))));
  }

  /** Emits the unpacking of a record into the machine's cells. */
  unpack(f: Body, record: I32): void {
    const unpackCell = (cell: I32 | number): void => {
      const field = this.field(f, cell);
      const code = I32.load(record.add(field('word')))
        .shrU(field('shift'))
        .and(field('mask'));
      f.store(this.machine.cellAddress(I32.of(cell)), code.mul(field('stride')).add(field('low')));
    };
    const { length } = this.packing.fields;
    if (length > UNROLLED_CELLS) f.for(0, length, unpackCell);
    else for (let cell = 0; cell < length; cell++) unpackCell(cell);
  }

  /** The columns for a cell: constants if it is known, and else read from the table. */
  private field(f: Body, cell: I32 | number): (column: keyof typeof FIELD) => I32 {
    if (typeof cell === 'number')
      return (column) => I32.of(this.fields[(cell * FIELD.bytes + FIELD[column]) / 4]);
    const row = f.let(cell.mul(FIELD.bytes));
    return (column) => I32.load(row, this.fields.byteOffset + FIELD[column]);
  }

  private useBuckets(count: number): void {
    this.header.set([this.machine.integers(count).byteOffset, count - 1], 1);
  }

  /** `visit` is given each word's offset in bytes. */
  private forWords(f: Body, visit: (at: I32) => void): void {
    const words = this.packing.wordsPerState;
    if (words > UNROLLED_WORDS) f.for(0, 4 * words, visit, 4);
    else for (let word = 0; word < words; word++) visit(I32.of(4 * word));
  }

  /** Emits a walk over the buckets where the words at `address` belong, to the first empty one. */
  private probe(f: Body, address: I32, occupied: (state: I32) => void): I32 {
    const hash = f.let(I64.of(0));
    this.forWords(f, (at) => {
      f.set(hash, hash.xor(I64.load32U(address.add(at))).mul(0x9e3779b97f4a7c15n));
      f.set(hash, hash.xor(hash.shrU(32)));
    });
    const [buckets, mask] = [4, 8].map((offset) => f.let(I32.load(this.header.byteOffset, offset)));
    const position = f.let(hash.mul(0xbf58476d1ce4e5b9n).shrU(32).toI32());
    const bucket = f.declare(I32);
    f.loop(({ exit }) => {
      f.set(bucket, buckets.add(position.and(mask).shl(2)));
      const entry = f.let(I32.load(bucket));
      f.branchIf(entry.isZero(), exit);
      occupied(entry.sub(1));
      f.set(position, position.add(1));
    });
    return bucket;
  }

  private defineIntern(): I32 {
    const { builder } = this.machine;
    const moreBuckets = builder.import('moreBuckets', {}, undefined);
    const storeIsFull = builder.import('storeIsFull', {}, undefined);
    const key = I32.of(this.key.byteOffset);
    const rehash = builder.define('rehash', {}, undefined, (f) => {
      f.emit(moreBuckets({}));
      f.for(0, this.countValue, (state) => {
        const bucket = this.probe(f, f.let(this.record(state)), () => undefined);
        f.store(bucket, state.add(1));
      });
    });
    const findDirectly = (f: Body, digits: Digit[]): I32 => {
      const number = digits.reduce((higher, { word, shift, bits, base }) => {
        const digit = I32.load(key, 4 * word).shrU(shift);
        return higher.mul(base).add(digit.and(2 ** bits - 1));
      }, I32.of(0));
      const bucket = f.let(number.shl(2).add(this.header[1]));
      f.if(I32.load(bucket), () => f.return(I32.load(bucket).sub(1)));
      return bucket;
    };
    const findByHash = (f: Body): I32 =>
      this.probe(f, key, (state) => f.if(this.isKey(f, f.let(this.record(state))), () => f.return(state)));
    return builder.define('intern', {}, I32, (f) => {
      const bucket = this.digits ? findDirectly(f, this.digits) : findByHash(f);
      const state = f.let(this.countValue);
      const record = f.let(this.record(state));
      this.forWords(f, (at) => f.store(record.add(at), I32.load(key.add(at))));
      f.store(bucket, state.add(1));
      f.store(this.header.byteOffset, state.add(1));
      f.if(state.eq(this.capacity), () => f.emit(storeIsFull({})));
      if (!this.digits) f.if(state.shl(1).gtU(I32.load(this.header.byteOffset, 8)), () => f.emit(rehash({})));
      f.return(state);
    })({});
  }
}
