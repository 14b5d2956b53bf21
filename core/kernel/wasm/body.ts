import { type Code, type Label, unsigned, vector } from './code';
import {
  coerce,
  F64,
  I32,
  I64,
  memoryOffset,
  like,
  type Operand,
  type Plain,
  type Value,
  type ValueType,
} from './values';

/** A local variable: reading it is a value, and `Body.set` changes it. */
export type Local<V extends Value> = V & { readonly localIndex: number };

export interface LoopLabels {
  /** Leaves the loop. */
  exit: Label;
  /** Goes on to its next round. */
  next: Label;
}

const EMPTY = 0x40;

/** The statements of one function, appended in order. */
export class Body {
  private readonly localTypes: number[] = [];
  private statements: Code[] = [];

  constructor(private readonly parameterCount: number) {}

  static parameter<V extends Value>(type: ValueType<V>, localIndex: number): Local<V> {
    return Object.assign(new type([0x20, unsigned(localIndex)]), { localIndex });
  }

  /** A local that starts at 0 when the function is entered. */
  declare<V extends Value>(type: ValueType<V>): Local<V> {
    return Body.parameter(type, this.parameterCount + this.localTypes.push(type.id) - 1);
  }

  /** Evaluates `value` here and keeps it in a new local. */
  let<V extends Value>(value: V): Local<Plain<V>> {
    const local = this.declare(value.type);
    this.emit([value.code, 0x21, unsigned(local.localIndex)]);
    return local as Value as Local<Plain<V>>;
  }

  set<V extends Value>(local: Local<V>, value: Operand<Plain<V>>): void {
    this.emit([coerce(local.type, value).code, 0x21, unsigned(local.localIndex)]);
  }

  store(address: I32 | number, value: Value, offset = 0): void {
    const opcode =
      value instanceof I32 ? 0x36 : value instanceof I64 ? 0x37 : value instanceof F64 ? 0x39 : [0xfd, 0x0b];
    this.emit([I32.of(address).code, value.code, opcode, memoryOffset(offset)]);
  }

  store8(address: I32 | number, value: I32, offset = 0): void {
    this.emit([I32.of(address).code, value.code, 0x3a, memoryOffset(offset)]);
  }

  store16(address: I32 | number, value: I32, offset = 0): void {
    this.emit([I32.of(address).code, value.code, 0x3b, memoryOffset(offset)]);
  }

  /** A call into the runtime: for a few words, loads and stores are much faster. */
  copy(to: I32 | number, from: I32 | number, bytes: I32 | number): void {
    this.emit([I32.of(to).code, I32.of(from).code, I32.of(bytes).code, 0xfc, 0x0a, 0, 0]);
  }

  fill(to: I32 | number, byte: I32 | number, bytes: I32 | number): void {
    this.emit([I32.of(to).code, I32.of(byte).code, I32.of(bytes).code, 0xfc, 0x0b, 0]);
  }

  if(condition: I32, whenTrue: () => void, whenFalse?: () => void): void {
    const body = [this.capture(whenTrue), whenFalse ? [0x05, this.capture(whenFalse)] : []];
    this.emit([condition.code, { open: [0x04, EMPTY], label: Symbol(), body }]);
  }

  /** A branch to `exit` leaves the block. */
  block(build: (exit: Label) => void): void {
    this.enclose(0x02, build);
  }

  /** Repeats until a branch leaves it. */
  loop(build: (labels: LoopLabels) => void): void {
    this.block((exit) =>
      this.enclose(0x03, (next) => {
        build({ exit, next });
        this.branch(next);
      }),
    );
  }

  while(condition: I32, build: (labels: LoopLabels) => void): void {
    this.loop((labels) => {
      this.branchIf(condition.isZero(), labels.exit);
      build(labels);
    });
  }

  /** Counts up from `from` to just before `end`, which is evaluated once. The comparison is signed. */
  for(
    from: I32 | number,
    end: I32 | number,
    build: (index: I32, labels: LoopLabels) => void,
    step = 1,
  ): void {
    const index = this.let(I32.of(from));
    const bound = typeof end === 'number' ? end : this.let(end);
    this.while(index.lt(bound), ({ exit }) => {
      this.block((next) => build(index, { exit, next }));
      this.set(index, index.add(step));
    });
  }

  /** Runs `cases[index]` by a jump table; an index out of range runs none. */
  switch(index: I32, cases: readonly (() => void)[]): void {
    this.block((exit) => {
      const labels = cases.map((): Label => Symbol());
      let code: Code = [
        index.code,
        0x0e,
        vector(labels.map((label) => ({ depthOf: label }))),
        { depthOf: exit },
      ];
      for (const [position, label] of labels.entries()) {
        code = [
          { open: [0x02, EMPTY], label, body: code },
          this.capture(cases[position]),
          0x0c,
          { depthOf: exit },
        ];
      }
      this.emit(code);
    });
  }

  branch(label: Label): void {
    this.emit([0x0c, { depthOf: label }]);
  }

  branchIf(condition: I32, label: Label): void {
    this.emit([condition.code, 0x0d, { depthOf: label }]);
  }

  return(value?: Value): void {
    this.emit([value?.code ?? [], 0x0f]);
  }

  /** A value that needs statements: they run wherever the value is used. */
  compute<V extends Value>(build: () => V): Plain<V> {
    const { code, result } = this.divert(build);
    return like(result, [code, result.code]);
  }

  /** Appends raw code that leaves nothing on the stack, such as a call with no result. */
  emit(code: Code): void {
    this.statements.push(code);
  }

  encode(hasResult: boolean): Code {
    const unreachable = hasResult ? 0x00 : [];
    return [vector(this.localTypes.map((type) => [1, type])), this.statements, unreachable, 0x0b];
  }

  private enclose(opcode: number, build: (label: Label) => void): void {
    const label = Symbol();
    this.emit({ open: [opcode, EMPTY], label, body: this.capture(() => build(label)) });
  }

  private capture(build: () => void): Code {
    return this.divert(build).code;
  }

  /** Collects the statements that `build` appends, in place of keeping them. */
  private divert<T>(build: () => T): { code: Code; result: T } {
    const outer = this.statements;
    const code = (this.statements = []);
    const result = build();
    this.statements = outer;
    return { code, result };
  }
}
