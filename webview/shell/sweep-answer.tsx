import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Report } from '../../core/report/report';
import type { Table } from '../../core/report/table';
import { counted } from '../../core/text';
import { headlinesOf, quantitiesOf } from '../../core/report/headline';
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
}

/** What a sweep leads with: each headline number against the parameter. */
export function SweepAnswer({ reports, pinned, running, actions }: SweepAnswerProps): VNode {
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
      {names.map((name) => (
        <SweepFigure key={name} name={name} reports={reports} pinned={pinned} />
      ))}
      <DataTable table={table} />
    </section>
  );
}

/** From the first point that has an answer: a sweep may start where the model has none. */
function sweptNames(reports: Report[]): string[] {
  for (const report of reports) {
    const headlines = headlinesOf(report, SWEPT_STATES);
    if (headlines.length > 0) return headlines.map(({ name }) => name);
  }
  return [];
}

function sweepTable(reports: Report[], parameters: string[], names: string[]): Table {
  const rows = reports.map((report) => {
    const quantities = quantitiesOf(report);
    return [
      ...parameters.map((parameter) => report.sweep?.[parameter] ?? null),
      ...names.map((name) => quantities.get(name) ?? null),
    ];
  });
  return { title: 'Sweep', columns: [...parameters, ...names], rows };
}
