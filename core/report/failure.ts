import { type Diagnostic, Refusal } from '../diagnostics';
import type { Report, ReportedDiagnostic } from './report';

/** Diagnostics as a report holds them: flat, with no fixes and no repeats. */
export function reportDiagnostics(diagnostics: readonly Diagnostic[]): ReportedDiagnostic[] {
  const reported = diagnostics.map(({ severity, code, message, file, range }) => ({
    severity,
    code,
    message,
    ...(file && { file }),
    ...range,
  }));
  return [...new Map(reported.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

/** The report of a command that never started. */
export function failureReport(command: string, diagnostics: Diagnostic[]): Report {
  return {
    format: 1,
    command,
    options: {},
    diagnostics: reportDiagnostics(diagnostics),
    timing: { seconds: 0 },
  };
}

/** Turns a refusal into the report of it. */
export async function reporting<T>(command: string, work: () => Promise<T>): Promise<T | Report> {
  try {
    return await work();
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    return failureReport(command, [thrown.diagnostic]);
  }
}
