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
  const start = bracketedStart(text, extensionOf(input.name) === 'json');
  // Old DOS programs end a file with Ctrl-Z.
  const content = text.endsWith('\x1a') ? text.slice(0, -1) : text;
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
