/** WebAssembly's binary format: code as a tree, flattened once its branches can be numbered. */

/** A branch target. */
export type Label = symbol;

export type Code =
  | number
  | readonly Code[]
  | Uint8Array
  /** A block, loop or if: its opcode and type, then its body. */
  | { open: Code; label: Label; body: Code }
  | { depthOf: Label }
  | { indexOf: { index: number } };

const END = 0x0b;
/** Enough for more functions than an engine takes. */
const INDEX_BYTES = 3;

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value % 0x80) | 0x80, unsigned(Math.floor(value / 0x80))];
}

export function signed(value: bigint): Code {
  if (value >= -0x40n && value < 0x40n) return Number(value & 0x7fn);
  return [Number(value & 0x7fn) | 0x80, signed(value >> 7n)];
}

export function vector(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

export function identifier(text: string): Code {
  return sized(new TextEncoder().encode(text));
}

/** Prefixes code, which makes no calls, with its length in bytes. */
export function sized(code: Code): Code {
  const { bytes } = flatten(code);
  return [unsigned(bytes.length), bytes];
}

/** Bytes, with room left in each call for the number of its function. */
export interface FlatCode {
  bytes: Uint8Array<ArrayBuffer>;
  calls: { at: number; callee: { index: number } }[];
}

/** Fills in the calls, once the functions are numbered. */
export function link({ bytes, calls }: FlatCode): Uint8Array {
  for (const { at, callee } of calls) {
    bytes[at] = callee.index | 0x80;
    bytes[at + 1] = (callee.index >> 7) | 0x80;
    bytes[at + 2] = callee.index >> 14;
  }
  return bytes;
}

export function flatten(code: Code): FlatCode {
  let [bytes, length] = [new Uint8Array(64), 0];
  const reserve = (count: number): number => {
    if (length + count > bytes.length) {
      const full = bytes;
      (bytes = new Uint8Array(2 * (length + count))).set(full);
    }
    return (length += count) - count;
  };
  const calls: FlatCode['calls'] = [];
  const labels: Label[] = [];
  // An explicit stack, since a long sum nests as deeply as it has terms. `null` closes a block.
  const pending: (Code | null)[] = [code];
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    if (typeof item === 'number') {
      const at = reserve(1);
      bytes[at] = item;
    } else if (isList(item)) {
      for (let i = item.length - 1; i >= 0; i--) pending.push(item[i]);
    } else if (item === null) {
      labels.pop();
      pending.push(END);
    } else if (item instanceof Uint8Array) {
      const at = reserve(item.length);
      bytes.set(item, at);
    } else if ('open' in item) {
      labels.push(item.label);
      pending.push(null, item.body, item.open);
    } else if ('depthOf' in item) {
      const position = labels.lastIndexOf(item.depthOf);
      if (position < 0) throw new Error('A kernel branches to a block that does not enclose it.');
      pending.push(unsigned(labels.length - 1 - position));
    } else {
      calls.push({ at: reserve(INDEX_BYTES), callee: item.indexOf });
    }
  }
  return { bytes: bytes.slice(0, length), calls };
}

function isList(code: Code | null): code is readonly Code[] {
  return Array.isArray(code);
}
