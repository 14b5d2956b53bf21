import { formatCell } from '../core/report/format';
import type { Report, ReportedDiagnostic } from '../core/report/report';
import type { Table } from '../core/report/table';
import { tablesOf } from '../core/report/tables';
import { sweepSummary } from '../core/report/tables/sweep';
import { counted, padded, widthOf } from '../core/text';

export interface Layout {
  /** Longer tables are cut, with a note. */
  mostRows: number;
  width: number;
}

/** A wider cell does not widen its column, so that one long name cannot push all numbers off screen. */
const WIDEST_COLUMN = 60;

/** Control characters in a model's text could otherwise move the cursor, forge a line or reverse its digits. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (character) => {
    const digits = character.charCodeAt(0).toString(16);
    if (character === '\n') return '\\n';
    return digits.length <= 2 ? `\\x${digits.padStart(2, '0')}` : `\\u${digits.padStart(4, '0')}`;
  });
}

export function diagnosticLine(file: string, diagnostic: ReportedDiagnostic): string {
  const { severity, code, message, line, column } = diagnostic;
  const place =
    line !== undefined
      ? `${diagnostic.file ?? file}:${line}:${column}`
      : code === 'usage' || code === 'file'
        ? 'markov'
        : file;
  return `${printable(`${place}: ${severity} ${code}: ${message}`)}\n`;
}

export function renderReport(file: string, report: Report, layout: Layout): string {
  const tables = tablesOf(report).filter(({ rows }) => rows.length > 0);
  if (tables.length === 0) return '';
  const { model, method, sweep = {}, stopped, timing } = report;
  const heading = [
    ...questionOf(file, report),
    ...Object.entries(sweep).map(([name, value]) => `${name} = ${value}`),
    model && (model.kind === 'source' ? 'source' : model.kind.toUpperCase()),
    model?.states !== undefined && counted(model.states, 'state'),
    model?.transitions !== undefined && counted(model.transitions, 'transition'),
    stopped && 'STOPPED EARLY, not exact',
  ];
  const footer = [
    method ? wrap(printable(`Method: ${method.name}. ${method.reason}`), layout.width) : '',
    lastLine(report, timing.seconds),
  ];
  const blocks = [
    printable(heading.filter(Boolean).join(', ')),
    ...tables.map((table) => renderTable(table, layout)),
    footer.filter(Boolean).join('\n'),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** One table for the points of a sweep; undefined if they have no headline numbers. */
export function renderSweep(file: string, reports: Report[], layout: Layout): string | undefined {
  const summary = sweepSummary(reports);
  if (!summary) return undefined;
  const stopped = reports.filter((report) => report.stopped).length;
  const heading = [
    ...questionOf(file, reports[0]),
    stopped > 0 && `${counted(stopped, 'point')} STOPPED EARLY, not exact`,
  ];
  const seconds = reports.reduce((sum, { timing }) => sum + timing.seconds, 0);
  const blocks = [
    printable(heading.filter(Boolean).join(', ')),
    renderTable(summary, { ...layout, mostRows: Infinity }),
    lastLine(reports[0], Number(seconds.toPrecision(3))),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** What was asked, with all that makes it another question than the file's own, except a sweep. */
function questionOf(
  file: string,
  { command, line, options: { set = [], at }, sweep = {} }: Report,
): string[] {
  const settings = [set].flat().map(String);
  return [
    `${command} ${file}${line === undefined ? '' : `:${line}`}`,
    ...settings
      .slice(0, settings.length - Object.keys(sweep).length)
      .map((setting) => setting.replace('=', ' = ')),
    ...(at === undefined ? [] : [`at ${at}`]),
  ];
}

function lastLine({ options: { seed } }: Report, seconds: number): string {
  return `${seed === undefined ? '' : printable(`Seed ${seed}. `)}Took ${seconds} s.`;
}

function renderTable({ title, columns, rows }: Table, { mostRows }: Layout): string {
  const shown = rows.slice(0, mostRows).map((row) => row.map(formatCell));
  const lines = (columns.length > 0 ? [columns, ...shown] : shown).map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of lines) {
    row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, Math.min(widthOf(cell), WIDEST_COLUMN))));
  }
  const body = lines.map((row) => `  ${row.map((cell, i) => padded(cell, widths[i])).join('  ')}`.trimEnd());
  if (rows.length > mostRows)
    body.push(
      `  ... and ${counted(rows.length - mostRows, 'more row')}: use --top, --csv or --json, or pipe the output`,
    );
  return [printable(title), ...body].join('\n');
}

function wrap(text: string, width: number): string {
  return text.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, 'gy'), '$1\n');
}
