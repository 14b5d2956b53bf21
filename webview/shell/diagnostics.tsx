import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { ReportedDiagnostic, Report } from '../../core/report/report';
import { counted } from '../../core/text';
import { HostContext } from '../host';
import { sweepPoint } from '../wording';

const SEVERITIES = { error: 'Error', warning: 'Warning', info: 'Note' };
const MOST_SHOWN = 12;

/** The findings of several reports, the gravest first and each once. */
export function diagnosticsOf(reports: readonly Report[]): ReportedDiagnostic[] {
  const distinct = new Map(
    reports.flatMap(({ diagnostics }) => diagnostics.map((each) => [identity(each), each] as const)),
  );
  return Object.keys(SEVERITIES).flatMap((severity) =>
    [...distinct.values()].filter((each) => each.severity === severity),
  );
}

/** The findings of a sweep. One that does not hold at every point says where it does. */
export function placedInSweep(reports: readonly Report[]): ReportedDiagnostic[] {
  const points = new Map<string, Report[]>();
  for (const report of reports) {
    for (const key of report.diagnostics.map(identity)) {
      if (!points.get(key)?.push(report)) points.set(key, [report]);
    }
  }
  return diagnosticsOf(reports).map((diagnostic) => {
    const [first, ...others] = points.get(identity(diagnostic)) ?? [];
    if (others.length + 1 === reports.length) return diagnostic;
    const more = others.length > 0 ? ` and ${counted(others.length, 'more point')}` : '';
    return { ...diagnostic, message: `At ${sweepPoint(first)}${more}: ${diagnostic.message}` };
  });
}

export function without(
  diagnostics: ReportedDiagnostic[],
  shown: ReportedDiagnostic[],
): ReportedDiagnostic[] {
  const seen = new Set(shown.map(identity));
  return diagnostics.filter((each) => !seen.has(identity(each)));
}

function identity({ line, code, message }: ReportedDiagnostic): string {
  return `${line} ${code} ${message}`;
}

interface DiagnosticsProps {
  label: string;
  diagnostics: ReportedDiagnostic[];
  /** Their places still hold in the text, so they can be links to it. */
  current: boolean;
}

export function Diagnostics({ label, diagnostics, current }: DiagnosticsProps): VNode | null {
  if (diagnostics.length === 0) return null;
  return (
    <ul aria-label={label} class="notes">
      {diagnostics.slice(0, MOST_SHOWN).map((diagnostic) => (
        <li key={identity(diagnostic)} class={`note ${diagnostic.severity}`}>
          <strong>{SEVERITIES[diagnostic.severity]}:</strong> {diagnostic.message}{' '}
          <Place diagnostic={diagnostic} current={current} />
        </li>
      ))}
      {diagnostics.length > MOST_SHOWN && <li class="note">and {diagnostics.length - MOST_SHOWN} more</li>}
    </ul>
  );
}

function Place({ diagnostic, current }: { diagnostic: ReportedDiagnostic; current: boolean }): VNode | null {
  const { send } = useContext(HostContext);
  const { file, line, column = 1, endLine, endColumn = column } = diagnostic;
  if (line === undefined) return null;
  if (!send || !current || file) return <small>{`${file ? `${file}, ` : ''}line ${line}`}</small>;
  const range = { line, column, endLine: endLine ?? line, endColumn };
  return (
    <button type="button" class="link" onClick={() => send({ type: 'reveal', range })}>
      line {line}
    </button>
  );
}
