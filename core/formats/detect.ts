import { Refusal } from '../diagnostics';
import { decodeText, readHead } from './decode';
import type { Input } from './input';

export type ExplicitFormat = 'prism-explicit' | 'storm' | 'mrmc' | 'matlab' | 'drn' | 'matrix-market';
export type Format = 'markov' | 'prism' | 'table' | ExplicitFormat;

const HEAD_BYTES = 1 << 16;
const MODULE = /^((dtmc|ctmc)\s+)?module\s+[A-Za-z_]\w*\s*($|\/\/|\s\w+\s*:)/;
/** A header, or a statement where the header is late or missing. A table too may start with `source;`. */
const MARKOV_OPENINGS = [
  /^(dtmc|ctmc|source)\s*($|#|;\s*($|#|[a-z]+ +\w+ *[=:,]|(states|alphabet|matrix|map)\b))/,
  /^(dtmc|ctmc)\s*;.*(->|\{)/,
  /^(param|let) +\w+ *=/,
  /^(\w+|"[^"]*") *-> *(\w+|"[^"]*") *:/,
];

/** Binary formats that people try, by their first bytes. */
const FOREIGN: [signature: string, advice: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old or password-protected Excel workbook. Save it as .xlsx or CSV'],
  ['\x1f\x8b', 'compressed with gzip. Unpack it first'],
  ['\xfd7zXZ', 'compressed with xz. Unpack it first'],
  ['\x93NUMPY', 'a binary NumPy array. Write it with numpy.savetxt'],
  ['MATLAB ', 'a binary MATLAB file. Write the matrix with writematrix'],
  ['%PDF', 'a PDF document. Copy the table into a spreadsheet'],
];

export function extensionOf(name: string): string {
  return /\.([^./\\]+)$/.exec(name)?.[1].toLowerCase() ?? '';
}

function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, at) => bytes[at] === character.charCodeAt(0));
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, 'PK\x03\x04');
}

/** Refuses, by name where it can, a file that is not text. */
export function requireText(head: Uint8Array): void {
  if (!decodeText(head).includes('\0') && !startsWith(head, '%PDF')) return;
  const [, advice = 'not text, and in no format that can be read'] =
    FOREIGN.find(([signature]) => startsWith(head, signature)) ?? [];
  throw new Refusal('unsupported', `This file is ${advice}.`);
}

/** The content decides; the extension speaks only where the content is silent or half typed. */
export function detectFormat(input: Input): Format {
  const extension = extensionOf(input.name);
  const bytes = readHead(input, HEAD_BYTES);
  if (isZip(bytes)) return 'table';
  requireText(bytes);
  if (extension === 'markov') return 'markov';

  const head = decodeText(bytes).replace(/^ï»¿/, '');
  const lines = head.split(/[\r\n]+/).map((line) => line.trim());
  if (/^%%?MatrixMarket/i.test(head.trimStart())) return 'matrix-market';
  const [first = '', second = ''] = lines.filter((line) => !/^(#|\/\/|%|$)/.test(line));
  if (/^@(type|value_type|parameters)\b/.test(first)) return 'drn';
  if (/^STATES\s+\d+$/i.test(first)) return 'mrmc';
  if (/^[PR]\s*=\s*sparse\(/.test(first)) return 'matlab';
  if (/^(dtmc|ctmc|mdp|ma)$/i.test(first) && (extension === 'tra' || /^\d+\s+\d+\s+[\d.]/.test(second)))
    return 'storm';
  if (['prism', 'sm', 'pm', 'nm'].includes(extension) || lines.some((line) => MODULE.test(line)))
    return 'prism';
  if (MARKOV_OPENINGS.some((opening) => opening.test(first.slice(0, 200)))) return 'markov';
  if (['tra', 'pexp'].includes(extension) || lines.some((line) => /^#\s*Transitions \(\w+\)/.test(line)))
    return 'prism-explicit';
  // Two sizes above lines of three fields are no table.
  // A header '0 1' or '1 2' over two labelled rows is one.
  if (
    /^([2-9]|\d\d+) \d+$/.test(first) &&
    /^\d+\s+(\d+\s+[\d.]\S*(\s+[A-Za-z_]\w*)?$|[\d.]\S*:\d)/.test(second)
  )
    return 'prism-explicit';
  return extension === 'mtx' ? 'matrix-market' : extension === 'drn' ? 'drn' : 'table';
}
