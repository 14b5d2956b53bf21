import type { Report, ReportSet } from '../core/report/report';
import { reportsOf } from '../core/report/status';
import { sweepSummary } from '../core/report/tables/sweep';
import { diagnosticLine, type Layout, printable, renderReport, renderTable } from './terminal';

const MOST_ROWS_ON_SCREEN = 40;

/** Diagnostics to standard error; tables, or JSON, to standard output. */
export function present(file: string, result: Report | ReportSet, json: boolean): void {
  const reports = reportsOf(result);
  for (const line of diagnosticLines(file, reports)) process.stderr.write(line);
  if (json) {
    process.stdout.write(`${JSON.stringify(result)}\n`);
    return;
  }
  const { isTTY, columns = 100 } = process.stdout;
  const layout: Layout = {
    mostRows: isTTY && reports[0].options.top === undefined ? MOST_ROWS_ON_SCREEN : Infinity,
    width: Math.max(40, Math.min(columns, 100)),
  };
  const summary =
    reports.every(({ sweep, command }) => sweep && command === reports[0].command) && sweepSummary(reports);
  if (summary) {
    const { seed } = reports[0].options;
    process.stdout.write(
      `${renderTable(summary, { ...layout, mostRows: Infinity })}\n${seed === undefined ? '' : `\n${printable(`Seed ${seed}.`)}\n`}`,
    );
    return;
  }
  process.stdout.write(
    reports
      .map((report) => renderReport(report.file ?? file, report, layout))
      .filter(Boolean)
      .join('\n'),
  );
}

/** Each once. In a sweep, one that does not hold at every point says where it does. */
function diagnosticLines(file: string, reports: readonly Report[]): string[] {
  const sources = new Map<string, Report[]>();
  for (const report of reports) {
    for (const diagnostic of report.diagnostics) {
      const line = diagnosticLine(report.file ?? file, diagnostic);
      if (!sources.get(line)?.push(report)) sources.set(line, [report]);
    }
  }
  return [...sources].map(([line, [{ sweep }, ...others]]) => {
    if (!sweep || others.length + 1 === reports.length) return line;
    const point = Object.entries(sweep)
      .map((setting) => setting.join('='))
      .join(', ');
    return `${line.trimEnd()} (at ${printable(point)}${others.length > 0 ? ` and ${others.length} more` : ''})\n`;
  });
}
