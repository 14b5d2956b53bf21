import { limitReached } from '../limits';
import { groupDigits } from '../text';
import type { Work } from '../work';
import type { Input } from './input';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** UTF-16 is known by its byte-order mark, or by the zero bytes of its ASCII characters. */
function wideEncoding(bytes: Uint8Array): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  const head = bytes.subarray(0, 512);
  head.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (Math.max(even, odd) <= head.length / 8 + 4 * Math.min(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** The text of a file, without its byte-order mark. What is not Unicode is taken as Windows-1252. */
export function decode(bytes: Uint8Array): { text: string; encoding: Encoding } {
  const wide = wideEncoding(bytes);
  if (wide) return { text: new TextDecoder(wide).decode(bytes), encoding: wide };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes), encoding: 'utf-8' };
  } catch {
    // Outside streaming mode, some versions of Node mistake this code page for Latin-1.
    const text = new TextDecoder('windows-1252').decode(bytes, { stream: true });
    return { text, encoding: 'windows-1252' };
  }
}

export function decodeText(bytes: Uint8Array): string {
  return decode(bytes).text;
}

export function requireBytesWithin(name: 'fileBytes' | 'textBytes', bytes: number, work: Work): void {
  if (bytes > work.limits[name])
    throw limitReached(name, work.limits, `The file holds ${groupDigits(bytes)} bytes`);
}

/** All of a file that cannot be streamed. */
export function readWhole(input: Input, work: Work): Uint8Array {
  requireBytesWithin('fileBytes', input.byteLength, work);
  requireBytesWithin('textBytes', input.byteLength, work);
  return readHead(input, input.byteLength);
}

export function readHead(input: Input, most: number): Uint8Array {
  const bytes = new Uint8Array(Math.min(most, input.byteLength));
  let length = 0;
  for (const chunk of input.chunks()) {
    const piece = chunk.subarray(0, bytes.length - length);
    bytes.set(piece, length);
    length += piece.length;
    if (length === bytes.length) break;
  }
  return bytes.subarray(0, length);
}

/** The same file in an encoding whose digits and line ends are ASCII bytes. */
export function withNarrowEncoding(input: Input): Input {
  const encoding = wideEncoding(readHead(input, 512));
  if (!encoding) return input;
  function* chunks() {
    const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
    for (const chunk of input.chunks()) yield encoder.encode(decoder.decode(chunk, { stream: true }));
  }
  return { ...input, byteLength: 2 * input.byteLength, chunks, companions: () => input.companions() };
}
