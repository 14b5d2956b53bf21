import type { Report, ReportSet } from './report';

export function reportsOf(result: Report | ReportSet): Report[] {
  return 'reports' in result ? result.reports : [result];
}

/** The points of each sweep together, and every other report alone. */
export function groupsOf(reports: readonly Report[]): Report[][] {
  const groups: Report[][] = [];
  for (const report of reports) {
    const group = groups.at(-1) ?? [];
    const last = group.at(-1);
    if (report.sweep && last?.sweep && last.line === report.line && last.file === report.file)
      group.push(report);
    else groups.push([report]);
  }
  return groups;
}

const LIMIT_CODES = ['limit', 'timeout', 'no-convergence', 'underflow'];

/** 0 answered; 1 the model has errors or there is no answer; 2 wrong usage; 3 a limit was reached. */
export function exitStatus(result: Report | ReportSet): 0 | 1 | 2 | 3 {
  const errors = reportsOf(result).flatMap(({ diagnostics }) =>
    diagnostics.filter(({ severity }) => severity === 'error'),
  );
  if (errors.length === 0) return 0;
  if (errors.some(({ code }) => code === 'usage')) return 2;
  return errors.some(({ code }) => LIMIT_CODES.includes(code)) ? 3 : 1;
}
