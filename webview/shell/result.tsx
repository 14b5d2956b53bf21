import type { VNode } from 'preact';
import { hasErrors } from '../../core/diagnostics';
import type { PanelResult } from '../../core/messages/panel';
import type { Report } from '../../core/report/report';
import { useChoice } from '../drawing/choice';
import { commandTitle, sweepPoint } from '../wording';
import { Answer } from './answer';
import { Details } from './details';
import { Diagnostics, diagnosticsOf } from './diagnostics';
import { SweepAnswer } from './sweep-answer';

interface ResultProps {
  result: PanelResult;
  pinned?: PanelResult;
  running: boolean;
  /** What can be done with the result, to show with its answer. */
  actionsFor(report: Report): VNode;
}

export function Result({ result: { reports, stale }, pinned, running, actionsFor }: ResultProps): VNode {
  const swept = reports.every(({ sweep }) => sweep);
  const [report, choice] = useChoice(swept ? 'Details for' : 'Report', reports, (each, index) =>
    swept
      ? sweepPoint(each)
      : [`${index + 1}: ${commandTitle(each)}`, sweepPoint(each), each.file].filter(Boolean).join(', '),
  );
  const earlier =
    pinned?.reports.find((each) => sweepPoint(each) === sweepPoint(report)) ??
    (pinned?.reports.length === 1 ? pinned.reports[0] : undefined);
  const actions = running ? undefined : actionsFor(report);
  const diagnostics = diagnosticsOf(swept ? reports : [report]);
  const failed = hasErrors(report.diagnostics);
  const list = (notes: boolean): VNode => (
    <Diagnostics
      label={notes ? 'Notes' : 'Diagnostics'}
      diagnostics={diagnostics.filter(({ severity }) => (severity === 'info') === notes)}
      current={!stale}
    />
  );
  return (
    <>
      {swept && (
        <SweepAnswer reports={reports} pinned={pinned?.reports} running={running} actions={actions} />
      )}
      {swept && list(false)}
      {choice && <div class={swept ? 'row divider' : 'row'}>{choice}</div>}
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
      {!swept && list(false)}
      <Details report={report} pinned={earlier} />
      {list(true)}
    </>
  );
}
