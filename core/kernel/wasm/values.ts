/**
 * Typed WebAssembly expressions. A value is code, not a result: it runs wherever, and as often as,
 * it is used. `Body.let` keeps a result. Comparisons give an I32 of 0 or 1; a `U` means unsigned.
 */
import { type Code, signed, unsigned } from './code';

export interface ValueType<V extends Value = Value> {
  new (code: Code): V;
  readonly id: number;
}

/** What may stand where a `V` is expected: a number is taken as a constant. */
export type Operand<V extends Value> =
  V | (V extends I64 ? number | bigint : V extends Vector ? never : number);

export abstract class Value {
  constructor(readonly code: Code) {}

  get type(): ValueType<this> {
    return this.constructor as ValueType<this>;
  }

  protected apply(opcode: Code, ...others: Value[]): this {
    return new this.type([this.code, others.map((other) => other.code), opcode]);
  }
}

/** The alignment hint (none) and constant offset of a load or store. */
export function memoryOffset(offset: number): Code {
  return [0, unsigned(offset)];
}

function load(opcode: Code, address: I32 | number, offset: number): Code {
  return [I32.of(address).code, opcode, memoryOffset(offset)];
}

function simd(opcode: number): Code {
  return [0xfd, unsigned(opcode)];
}

export function coerce<V extends Value>(type: ValueType<V>, operand: Value | number | bigint): V {
  if (operand instanceof Value) return operand as V;
  if (type.id === I32.id) return new type([0x41, signed(BigInt.asIntN(32, BigInt(operand)))]);
  if (type.id === I64.id) return new type([0x42, signed(BigInt.asIntN(64, BigInt(operand)))]);
  return new type([0x44, new Uint8Array(Float64Array.of(Number(operand)).buffer)]);
}

/** I32 and I64 have the same operations in the same order, from different first opcodes. */
// prettier-ignore
abstract class Integer<Self extends Value, Constant extends number | bigint> extends Value {
  protected abstract readonly firstComparison: number;
  protected abstract readonly firstArithmetic: number;

  private compare(index: number, other: Self | Constant): I32 {
    return new I32([this.code, coerce(this.type, other).code, this.firstComparison + index]);
  }
  private unary(code: Code): Self {
    return this.apply(code) as Value as Self;
  }
  private arithmetic(index: number, other: Self | Constant): Self {
    return this.unary([coerce(this.type, other).code, this.firstArithmetic + index]);
  }

  isZero(): I32 { return new I32([this.code, this.firstComparison]); }
  eq(other: Self | Constant): I32 { return this.compare(1, other); }
  ne(other: Self | Constant): I32 { return this.compare(2, other); }
  lt(other: Self | Constant): I32 { return this.compare(3, other); }
  ltU(other: Self | Constant): I32 { return this.compare(4, other); }
  gt(other: Self | Constant): I32 { return this.compare(5, other); }
  gtU(other: Self | Constant): I32 { return this.compare(6, other); }
  le(other: Self | Constant): I32 { return this.compare(7, other); }
  leU(other: Self | Constant): I32 { return this.compare(8, other); }
  ge(other: Self | Constant): I32 { return this.compare(9, other); }
  geU(other: Self | Constant): I32 { return this.compare(10, other); }
  leadingZeros(): Self { return this.unary(this.firstArithmetic); }
  trailingZeros(): Self { return this.unary(this.firstArithmetic + 1); }
  bitCount(): Self { return this.unary(this.firstArithmetic + 2); }
  add(other: Self | Constant): Self { return this.arithmetic(3, other); }
  sub(other: Self | Constant): Self { return this.arithmetic(4, other); }
  mul(other: Self | Constant): Self { return this.arithmetic(5, other); }
  /** Rounds toward 0, and traps on a divisor of 0, as do the next three. */
  div(other: Self | Constant): Self { return this.arithmetic(6, other); }
  divU(other: Self | Constant): Self { return this.arithmetic(7, other); }
  rem(other: Self | Constant): Self { return this.arithmetic(8, other); }
  remU(other: Self | Constant): Self { return this.arithmetic(9, other); }
  and(other: Self | Constant): Self { return this.arithmetic(10, other); }
  or(other: Self | Constant): Self { return this.arithmetic(11, other); }
  xor(other: Self | Constant): Self { return this.arithmetic(12, other); }
  shl(other: Self | Constant): Self { return this.arithmetic(13, other); }
  shr(other: Self | Constant): Self { return this.arithmetic(14, other); }
  shrU(other: Self | Constant): Self { return this.arithmetic(15, other); }
  rotl(other: Self | Constant): Self { return this.arithmetic(16, other); }
}

// prettier-ignore
export class I32 extends Integer<I32, number> {
  static readonly id = 0x7f;
  protected readonly firstComparison = 0x45;
  protected readonly firstArithmetic = 0x67;

  static of(value: I32 | number): I32 { return coerce(I32, value); }
  static load(address: I32 | number, offset = 0): I32 { return new I32(load(0x28, address, offset)); }
  static load8(address: I32 | number, offset = 0): I32 { return new I32(load(0x2c, address, offset)); }
  static load8U(address: I32 | number, offset = 0): I32 { return new I32(load(0x2d, address, offset)); }
  static load16(address: I32 | number, offset = 0): I32 { return new I32(load(0x2e, address, offset)); }
  static load16U(address: I32 | number, offset = 0): I32 { return new I32(load(0x2f, address, offset)); }

  toI64(): I64 { return new I64([this.code, 0xac]); }
  toI64U(): I64 { return new I64([this.code, 0xad]); }
  toF64(): F64 { return new F64([this.code, 0xb7]); }
  toF64U(): F64 { return new F64([this.code, 0xb8]); }
}

// prettier-ignore
export class I64 extends Integer<I64, number | bigint> {
  static readonly id = 0x7e;
  protected readonly firstComparison = 0x50;
  protected readonly firstArithmetic = 0x79;

  static of(value: I64 | number | bigint): I64 { return coerce(I64, value); }
  static load(address: I32 | number, offset = 0): I64 { return new I64(load(0x29, address, offset)); }
  static load32U(address: I32 | number, offset = 0): I64 { return new I64(load(0x35, address, offset)); }

  /** The low half. */
  toI32(): I32 { return new I32([this.code, 0xa7]); }
  toF64(): F64 { return new F64([this.code, 0xb9]); }
  bitsAsF64(): F64 { return new F64([this.code, 0xbf]); }
}

// prettier-ignore
export class F64 extends Value {
  static readonly id = 0x7c;

  static of(value: F64 | number): F64 { return coerce(F64, value); }
  static load(address: I32 | number, offset = 0): F64 { return new F64(load(0x2b, address, offset)); }

  private compare(opcode: number, other: F64 | number): I32 {
    return new I32([this.code, F64.of(other).code, opcode]);
  }

  eq(other: F64 | number): I32 { return this.compare(0x61, other); }
  ne(other: F64 | number): I32 { return this.compare(0x62, other); }
  lt(other: F64 | number): I32 { return this.compare(0x63, other); }
  gt(other: F64 | number): I32 { return this.compare(0x64, other); }
  le(other: F64 | number): I32 { return this.compare(0x65, other); }
  ge(other: F64 | number): I32 { return this.compare(0x66, other); }
  abs(): F64 { return this.apply(0x99); }
  neg(): F64 { return this.apply(0x9a); }
  ceil(): F64 { return this.apply(0x9b); }
  floor(): F64 { return this.apply(0x9c); }
  nearest(): F64 { return this.apply(0x9e); }
  sqrt(): F64 { return this.apply(0x9f); }
  add(other: F64 | number): F64 { return this.apply(0xa0, F64.of(other)); }
  sub(other: F64 | number): F64 { return this.apply(0xa1, F64.of(other)); }
  mul(other: F64 | number): F64 { return this.apply(0xa2, F64.of(other)); }
  div(other: F64 | number): F64 { return this.apply(0xa3, F64.of(other)); }
  min(other: F64 | number): F64 { return this.apply(0xa4, F64.of(other)); }
  max(other: F64 | number): F64 { return this.apply(0xa5, F64.of(other)); }

  /** Rounds toward 0 and saturates; NaN gives 0. */
  toI32(): I32 { return new I32([this.code, 0xfc, 0x02]); }
  toI64(): I64 { return new I64([this.code, 0xfc, 0x06]); }
  bitsAsI64(): I64 { return new I64([this.code, 0xbd]); }
}

abstract class Vector extends Value {
  static readonly id = 0x7b;
  /** Tells vectors from scalars for the type checker. */
  declare readonly isVector: true;
}

/** Two doubles, worked on at once. */
// prettier-ignore
export class F64x2 extends Vector {
  static splat(value: F64 | number): F64x2 { return new F64x2([F64.of(value).code, simd(0x14)]); }
  static load(address: I32 | number, offset = 0): F64x2 { return new F64x2(load(simd(0x00), address, offset)); }
  static loadSplat(address: I32 | number, offset = 0): F64x2 { return new F64x2(load(simd(0x0a), address, offset)); }

  add(other: F64x2): F64x2 { return this.apply(simd(0xf0), other); }
  sub(other: F64x2): F64x2 { return this.apply(simd(0xf1), other); }
  mul(other: F64x2): F64x2 { return this.apply(simd(0xf2), other); }
  lane(index: 0 | 1): F64 { return new F64([this.code, simd(0x21), index]); }
}

/** A value's type without the mark of a local. */
export type Plain<V extends Value> = V extends I32
  ? I32
  : V extends I64
    ? I64
    : V extends F64
      ? F64
      : V extends F64x2
        ? F64x2
        : Value;

/** `code` as a value of the same type as `model`. */
export function like<V extends Value>(model: V, code: Code): Plain<V> {
  return new model.type(code) as Value as Plain<V>;
}

/** Evaluates both values, then keeps one, without a branch. */
export function select<V extends Value>(condition: I32, whenTrue: V, whenFalse: Operand<Plain<V>>): Plain<V> {
  return like(whenTrue, [whenTrue.code, coerce(whenTrue.type, whenFalse).code, condition.code, 0x1b]);
}

/** Evaluates only the value that is chosen. */
export function conditional<V extends Value>(
  condition: I32,
  whenTrue: V,
  whenFalse: Operand<Plain<V>>,
): Plain<V> {
  const { type } = whenTrue;
  const body = [whenTrue.code, 0x05, coerce(type, whenFalse).code];
  return like(whenTrue, [condition.code, { open: [0x04, type.id], label: Symbol(), body }]);
}

/** The address of `array[index]`. The array is a view of the kernel's heap. */
export function element(array: { byteOffset: number; BYTES_PER_ELEMENT: number }, index: I32): I32 {
  return index.shl(Math.log2(array.BYTES_PER_ELEMENT)).add(array.byteOffset);
}
