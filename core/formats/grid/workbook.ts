/** The libraries are loaded only when a workbook is read, to keep start-up quick. */
import { info, Refusal } from '../../diagnostics';
import { limitReached } from '../../limits';
import { listSome, quoted } from '../../text';
import type { Work } from '../../work';
import { cleanCell, type Grid, requireCellsWithin } from './grid';

const PARTS = /^xl\/(workbook\.xml|_rels\/workbook\.xml\.rels|[^/]*\.xml|worksheets\/[^/]*\.xml)$/;

/** What the library needs, uncompressed and within the limits: it would unpack any amount. */
async function repack(archive: Uint8Array, work: Work): Promise<ArrayBuffer> {
  const { strFromU8, strToU8, unzipSync, zipSync } = await import('fflate');
  let bytes = 0;
  const parts = unzipSync(archive, {
    filter({ name, size, originalSize }) {
      if (!PARTS.test(name)) return false;
      bytes += Math.max(originalSize, size);
      if (bytes > work.limits.textBytes)
        throw limitReached('textBytes', work.limits, 'The workbook is too large');
      work.checkpoint('Unpacking');
      return true;
    },
  });
  if (!Object.hasOwn(parts, 'xl/workbook.xml'))
    throw new Refusal(
      'unsupported',
      'This archive is not an Excel workbook. Save the table as .xlsx or CSV.',
    );
  let cells = 0;
  for (const [name, part] of Object.entries(parts)) {
    if (!name.startsWith('xl/worksheets/')) continue;
    const sheet = tidySheet(strFromU8(part));
    requireCellsWithin((cells += spannedCells(sheet)), work);
    parts[name] = strToU8(sheet);
  }
  return zipSync(parts, { level: 0 }).slice().buffer;
}

const UNCOMPUTED = /<c r="(\w+)"[^<>]*><f>([^<]*)<\/f>(?:<v ?\/>|<v><\/v>)?<\/c>/g;
const FAILED = /(<c [^<>]*)t="e"/g;
const EMPTY_CELL = /<c [^<>]*\/>|<dimension [^<>]*\/>/g;
const EMPTY_ROW = /<row [^<>]*(?:\/>|><\/row>)/g;

/**
 * The library reads a formula that failed, or was never computed, as a blank, which here means 0:
 * such cells become text. Cells that hold only formatting go, as they may reach the sheet's last row.
 */
function tidySheet(sheet: string): string {
  return sheet
    .replace(UNCOMPUTED, '<c r="$1" t="inlineStr"><is><t>=$2</t></is></c>')
    .replace(FAILED, '$1t="str"')
    .replace(EMPTY_CELL, '')
    .replace(EMPTY_ROW, '');
}

/** The library fills the whole rectangle up to the farthest cell. */
function spannedCells(sheet: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters, digits] of sheet.matchAll(/\br\s*=\s*["']([A-Za-z]*)(\d+)["']/g)) {
    const column = [...letters.toUpperCase()].reduce(
      (sum, letter) => sum * 26 + letter.charCodeAt(0) - 64,
      0,
    );
    rows = Math.max(rows, Number(digits));
    columns = Math.max(columns, column);
  }
  return rows * columns;
}

const DAY_ZERO = Date.UTC(1899, 11, 30);
const LONGEST_ELAPSED = 365 * 86_400;

function cellText(cell: unknown): string {
  if (cell instanceof Date) {
    if (Number.isNaN(cell.getTime())) return '#DATE';
    // A workbook keeps time as a fraction of a day, which seldom falls on a whole second.
    const rounded = new Date(Math.round(cell.getTime() / 1000) * 1000);
    // A time with no date, or a length of time, is counted from the workbook's day 0.
    const seconds = (rounded.getTime() - DAY_ZERO) / 1000;
    if (seconds === 0 || (seconds > 0 && seconds < LONGEST_ELAPSED && seconds % 86_400 !== 0))
      return Math.floor(seconds / 3600) + rounded.toISOString().slice(13, 19);
    return rounded.toISOString().slice(0, 19).replace('T00:00:00', '');
  }
  return cleanCell(String(cell ?? ''));
}

async function readSheets(archive: Uint8Array, work: Work) {
  const { default: readXlsxFile } = await import('read-excel-file/universal');
  try {
    const sheets = await readXlsxFile(await repack(archive, work));
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellText)) }));
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    work.checkpoint('Unpacking');
    throw new Refusal('syntax', 'This workbook is damaged or cut short. Save it again, or export it as CSV.');
  }
}

/** One sheet of an `.xlsx` file. A cell's place is its row and column in the sheet. */
export async function workbookGrid(
  archive: Uint8Array,
  wanted: string | undefined,
  work: Work,
): Promise<Grid> {
  const sheets = await readSheets(archive, work);
  const names = (some: typeof sheets) => listSome(some.map(({ name }) => quoted(name)));
  const isTable = ({ rows }: (typeof sheets)[0]) => rows.some((row) => row.filter(Boolean).length > 1);
  const tables = sheets.filter(isTable);
  const sheet = wanted === undefined ? (tables[0] ?? sheets[0]) : sheets.find(({ name }) => name === wanted);
  if (!sheet)
    throw new Refusal('usage', `There is no sheet ${quoted(wanted ?? '')}. The sheets are ${names(sheets)}.`);
  const others = wanted === undefined ? tables.slice(1) : [];
  const message = `Sheet ${quoted(sheet.name)} was read. Use --sheet to read another: ${names(others)}.`;
  const { rows } = sheet;
  const place = (row: number, from: number, to: number) => ({
    line: row + 1,
    column: from + 1,
    endLine: row + 1,
    endColumn: to + 1,
  });
  return {
    rows,
    cellRange: (row, column) => place(row, column, column + 1),
    rowRange: (row) => place(row, 0, rows[row].length),
    notes: others.length > 0 ? [info('assumed', message)] : [],
  };
}
