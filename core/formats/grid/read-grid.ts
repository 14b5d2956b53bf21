import { info, Refusal } from '../../diagnostics';
import { LineIndex } from '../../text';
import type { Work } from '../../work';
import { decode, readWhole } from '../decode';
import { extensionOf, isZip, requireText } from '../detect';
import type { Input } from '../input';
import type { GridOptions } from '../read-options';
import { bracketedGrid, bracketedStart } from './bracketed';
import { delimitedGrid } from './delimited';
import type { Delimiter, Grid } from './grid';
import { workbookGrid } from './workbook';

/** Text copied from a web page may stand in a fence, and old DOS programs end a file with Ctrl-Z. No place moves. */
function withoutWrapping(text: string): string {
  const end = /[\r\n]```\s*$|\cZ$/.exec(text.slice(-20))?.[0].length;
  return (end ? text.slice(0, -end) : text).replace(/^```\w*(?=[\r\n])/, (fence) => ' '.repeat(fence.length));
}

/** The cells of a workbook, of JSON, or of delimited text in any encoding. Throws a `Refusal`. */
export async function readGrid(
  input: Input,
  options: GridOptions,
  work: Work,
  detect?: (text: string) => Delimiter,
): Promise<Grid> {
  const bytes = readWhole(input, work);
  if (isZip(bytes)) return workbookGrid(bytes, options.sheet, work);
  if (options.sheet !== undefined) throw new Refusal('usage', '--sheet applies only to workbooks.');
  requireText(bytes.subarray(0, 4096));
  const { text, encoding } = decode(bytes);
  const content = withoutWrapping(text);
  const start = bracketedStart(content, extensionOf(input.name) === 'json');
  const grid =
    start === undefined ? delimitedGrid(content, work, detect) : bracketedGrid(content, start, work);
  if (encoding === 'windows-1252') {
    const at = text.search(/[^\0-~]/);
    const message =
      'The file is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.';
    grid.notes.push(info('assumed', message, new LineIndex(text).range(at, at + 1)));
  }
  return grid;
}
