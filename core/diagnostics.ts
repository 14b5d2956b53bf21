/** A stretch of a file. Lines and columns count from 1, in UTF-16 units; the end is exclusive. */
export interface Range {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface TextEdit {
  range: Range;
  text: string;
}

/** A remedy that an editor can apply with one click. */
export interface Fix {
  title: string;
  edits: TextEdit[];
}

export type Severity = 'error' | 'warning' | 'info';

export interface Diagnostic {
  severity: Severity;
  /** Stable: programs match on it. Every code is listed in docs/diagnostics.md. */
  code: string;
  /** The cause, then the remedy. */
  message: string;
  range?: Range;
  /** Set when the place is in a companion file, not in the model's own. */
  file?: string;
  fixes?: Fix[];
}

function withSeverity(severity: Severity) {
  return (code: string, message: string, range?: Range, fixes?: Fix[]): Diagnostic => ({
    severity,
    code,
    message,
    ...(range && { range }),
    ...(fixes?.length ? { fixes } : {}),
  });
}

export const error = withSeverity('error');
export const warning = withSeverity('warning');
export const info = withSeverity('info');

export function hasErrors(diagnostics: readonly { severity: Severity }[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}

/**
 * Thrown when there is no answer to give. The code sets the exit status: `usage` is 2; `limit`,
 * `timeout`, `no-convergence` and `underflow` are 3; any other is 1.
 */
export class Refusal extends Error {
  readonly diagnostic: Diagnostic;

  constructor(code: string, message: string, range?: Range, fixes?: Fix[]) {
    super(message);
    this.diagnostic = error(code, message, range, fixes);
  }

  /** Throws again what was caught in another thread. */
  static of({ code, message, range, fixes }: Diagnostic): Refusal {
    return new Refusal(code, message, range, fixes);
  }
}
