import type { Report, ReportSet } from '../core/report/report';
import { groupsOf, reportsOf } from '../core/report/status';
import { diagnosticLine, type Layout, printable, renderReport, renderSweep } from './terminal';

const MOST_ROWS_ON_SCREEN = 40;

/** Diagnostics to standard error; tables, or JSON, to standard output. */
export function present(file: string, result: Report | ReportSet, json: boolean): void {
  const reports = reportsOf(result);
  for (const line of diagnosticLines(file, reports)) process.stderr.write(line);
  if (json) {
    process.stdout.write(`${JSON.stringify(result)}\n`);
    return;
  }
  const blocks = groupsOf(reports).flatMap((group) => {
    const name = group[0].file ?? file;
    const layout = layoutFor(group[0]);
    const summary = group[0].sweep && renderSweep(name, group, layout);
    return summary ?? group.map((report) => renderReport(name, report, layout));
  });
  process.stdout.write(blocks.filter(Boolean).join('\n'));
}

function layoutFor({ options }: Report): Layout {
  const { isTTY, columns } = process.stdout;
  return {
    mostRows: isTTY && options.top === undefined ? MOST_ROWS_ON_SCREEN : Infinity,
    width: Math.max(40, Math.min(columns || 100, 100)),
  };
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
