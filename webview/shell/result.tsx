import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { hasErrors } from '../../core/diagnostics';
import type { PanelResult } from '../../core/messages/panel';
import type { Report, ReportedDiagnostic } from '../../core/report/report';
import { groupsOf } from '../../core/report/status';
import { useChoice } from '../drawing/choice';
import { commandTitle, sweepPoint } from '../wording';
import { Answer } from './answer';
import { Details } from './details';
import { Diagnostics, diagnosticsOf, placedInSweep } from './diagnostics';
import { SweepAnswer } from './sweep-answer';

interface ResultProps {
  result: PanelResult;
  pinned?: PanelResult;
  running: boolean;
  /** What can be done with the result, to show with its answer. */
  actionsFor(report: Report): VNode;
}

/** One of the runs, where a file's `run` lines made several. */
export function Result({ result, pinned, ...rest }: ResultProps): VNode {
  const runs = useMemo(() => groupsOf(result.reports), [result.reports]);
  const [reports, choice] = useChoice('Report', runs, ([first], index) =>
    [`${index + 1}: ${commandTitle(first)}`, first.sweep && 'sweep', first.file].filter(Boolean).join(', '),
  );
  // Several pinned runs are compared in order; a single one stands beside each.
  const pinnedRuns = useMemo(() => groupsOf(pinned?.reports ?? []), [pinned?.reports]);
  const earlier = pinnedRuns[pinnedRuns.length === 1 ? 0 : runs.indexOf(reports)];
  return (
    <>
      {choice && <div class="row">{choice}</div>}
      <OneRun
        result={{ ...result, reports }}
        pinned={pinned && earlier && { ...pinned, reports: earlier }}
        {...rest}
      />
    </>
  );
}

function isGrave({ severity }: ReportedDiagnostic): boolean {
  return severity !== 'info';
}

/** A single report, or the points of one sweep. */
function OneRun({ result: { reports, stale }, pinned, running, actionsFor }: ResultProps): VNode {
  const swept = reports[0].sweep !== undefined;
  const answered = reports.findIndex(({ diagnostics }) => !hasErrors(diagnostics));
  const [report, choice] = useChoice('Details for', reports, sweepPoint, Math.max(0, answered));
  const earlier =
    pinned?.reports.find((each) => sweepPoint(each) === sweepPoint(report)) ??
    (pinned?.reports.length === 1 ? pinned.reports[0] : undefined);
  const actions = running ? undefined : actionsFor(report);
  const own = diagnosticsOf([report]);
  const failed = hasErrors(own);
  const list = (label: string, diagnostics: ReportedDiagnostic[]): VNode => (
    <Diagnostics label={label} diagnostics={diagnostics} current={!stale} />
  );
  return (
    <>
      {swept && (
        <SweepAnswer reports={reports} pinned={pinned?.reports} running={running} actions={actions}>
          {list('Diagnostics', placedInSweep(reports).filter(isGrave))}
        </SweepAnswer>
      )}
      {choice && <div class="row divider">{choice}</div>}
      {failed ? (
        <h2>{commandTitle(report)}: no answer</h2>
      ) : (
        <Answer
          label={swept ? 'Answer at one point' : 'Answer'}
          report={report}
          pinned={earlier}
          stale={stale}
          running={running && !swept}
          actions={swept ? undefined : actions}
        />
      )}
      {list(swept ? 'Diagnostics at one point' : 'Diagnostics', own.filter(isGrave))}
      <Details report={report} pinned={earlier} />
      {list(
        'Notes',
        own.filter((each) => !isGrave(each)),
      )}
    </>
  );
}
