import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { hasErrors } from '../../core/diagnostics';
import { headlinesOf, quantitiesOf } from '../../core/report/headline';
import type { Report } from '../../core/report/report';
import type { Table } from '../../core/report/table';
import { counted } from '../../core/text';
import { SweepFigure } from '../pictures/sweep';
import { commandTitle } from '../wording';
import { StoppedNote } from './answer';
import { DataTable } from './data-table';

/** For a model without rewards. */
const SWEPT_STATES = 4;

interface SweepAnswerProps {
  reports: Report[];
  pinned?: Report[];
  running: boolean;
  actions?: VNode;
  /** Errors and warnings, to be read before the curves. */
  children: VNode;
}

/** What a sweep leads with: each headline number against the parameter. */
export function SweepAnswer({ reports, pinned, running, actions, children }: SweepAnswerProps): VNode {
  const parameters = Object.keys(reports[0].sweep ?? {});
  const names = useMemo(() => sweptNames(reports), [reports]);
  const table = useMemo(() => sweepTable(reports, parameters, names), [reports]);
  return (
    <section aria-label="Answer" aria-busy={running} class="part">
      <div class="heading wrapping">
        <h2>
          {commandTitle(reports[0])}
          <small>{` · ${counted(reports.length, 'point')} over ${parameters.join(' and ')}`}</small>
        </h2>
        {running && <span class="badge">so far</span>}
        {actions}
      </div>
      {reports.some(({ stopped }) => stopped) && !running && <StoppedNote />}
      {children}
      {names.map((name) => (
        <SweepFigure key={name} name={name} reports={reports} pinned={pinned} />
      ))}
      <DataTable table={table} />
    </section>
  );
}

/** A point may lack a number that others have. The likeliest states are those of the first that has any. */
function sweptNames(reports: Report[]): string[] {
  const headlines = reports
    .map((report) => headlinesOf(report, SWEPT_STATES))
    .filter(({ length }) => length > 0);
  const shown = headlines.flatMap((each, index) => each.filter(({ isPicked }) => index === 0 || !isPicked));
  return [...new Set(shown.map(({ name }) => name))];
}

function caveatOf({ diagnostics, stopped }: Report): string | null {
  if (hasErrors(diagnostics)) return 'no answer';
  if (stopped) return 'stopped early';
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  return [...new Set(warnings.map(({ code }) => code))].join(', ') || null;
}

function sweepTable(reports: Report[], parameters: string[], names: string[]): Table {
  const hasCaveats = reports.some(caveatOf);
  const rows = reports.map((report) => {
    const quantities = quantitiesOf(report);
    return [
      ...parameters.map((parameter) => report.sweep?.[parameter] ?? null),
      ...names.map((name) => quantities.get(name) ?? null),
      ...(hasCaveats ? [caveatOf(report)] : []),
    ];
  });
  return { title: 'Sweep', columns: [...parameters, ...names, ...(hasCaveats ? ['caveat'] : [])], rows };
}
