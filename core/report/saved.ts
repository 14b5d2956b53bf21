import { Refusal } from '../diagnostics';
import type { Report, ReportSet } from './report';
import { reportsOf } from './status';

/** The reports in what `--json` printed or the panel exported. */
export function parseSavedReports(text: string): Report[] {
  const bad = (cause: string): Refusal => new Refusal('bad-report', cause);
  let saved: (Report | ReportSet) & { shard?: unknown };
  try {
    saved = JSON.parse(text);
  } catch {
    throw bad('This file is cut off, or is not JSON. Save the report again with --json.');
  }
  if (saved?.shard) throw bad('This is one part of a sharded job. Join the parts with markov merge first.');
  if (saved?.format > 1) throw bad('This report was written by a later release. Upgrade Markov Workbench.');
  const reports: unknown = saved?.format === 1 && reportsOf(saved);
  if (!Array.isArray(reports) || reports.length === 0 || !reports.every(isReport)) {
    throw bad('This is not a Markov Workbench report. Save one with --json, or with Export in the panel.');
  }
  return reports;
}

function isReport(report: Partial<Report> | null): report is Report {
  return (
    typeof report?.command === 'string' &&
    Array.isArray(report.diagnostics) &&
    !!report.options &&
    !!report.timing
  );
}
