import type { Report, ReportSet } from './report';

export function reportsOf(result: Report | ReportSet): Report[] {
  return 'reports' in result ? result.reports : [result];
}

const LIMIT_CODES = ['limit', 'timeout', 'no-convergence'];

/** 0 answered; 1 the model has errors or there is no answer; 2 wrong usage; 3 a limit was reached. */
export function exitStatus(result: Report | ReportSet): 0 | 1 | 2 | 3 {
  const errors = reportsOf(result).flatMap(({ diagnostics }) =>
    diagnostics.filter(({ severity }) => severity === 'error'),
  );
  if (errors.length === 0) return 0;
  if (errors.some(({ code }) => code === 'usage')) return 2;
  return errors.some(({ code }) => LIMIT_CODES.includes(code)) ? 3 : 1;
}
