/** WebAssembly's binary format: code as a tree, flattened once its branches and calls can be numbered. */

/** A branch target. */
export type Label = symbol;

export type Code =
  | number
  | readonly Code[]
  /** A block, loop or if: its opcode and type, then its body. */
  | { open: Code; label: Label; body: Code }
  | { depthOf: Label }
  | { indexOf: { index: number } };

const END = 0x0b;

export function unsigned(value: number): number[] {
  const bytes = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value % 0x80) | 0x80);
  return [...bytes, value];
}

export function signed(value: bigint): number[] {
  const bytes = [];
  for (; value < -0x40n || value >= 0x40n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  return [...bytes, Number(value & 0x7fn)];
}

export function vector(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

export function identifier(text: string): Code {
  return vector([...new TextEncoder().encode(text)]);
}

/** Prefixes code with its length in bytes. */
export function sized(code: Code): Code {
  return vector(flatten(code));
}

export function flatten(code: Code): number[] {
  const bytes: number[] = [];
  const labels: Label[] = [];
  // An explicit stack, since a long sum nests as deeply as it has terms. `null` closes a block.
  const pending: (Code | null)[] = [code];
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    if (typeof item === 'number') {
      bytes.push(item);
    } else if (item === null) {
      labels.pop();
      bytes.push(END);
    } else if ('length' in item) {
      for (let i = item.length - 1; i >= 0; i--) pending.push(item[i]);
    } else if ('open' in item) {
      labels.push(item.label);
      pending.push(null, item.body, item.open);
    } else if ('depthOf' in item) {
      const position = labels.lastIndexOf(item.depthOf);
      if (position < 0) throw new Error('A kernel branches to a block that does not enclose it.');
      bytes.push(...unsigned(labels.length - 1 - position));
    } else {
      bytes.push(...unsigned(item.indexOf.index));
    }
  }
  return bytes;
}
