import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { PanelResult, PanelState } from '../../core/messages/panel';
import type { Report } from '../../core/report/report';
import { HostContext } from '../host';
import { commandTitle, differingOptions, sentence } from '../wording';

export function Progress({ stage, fraction }: NonNullable<PanelState['progress']>): VNode {
  const { send } = useContext(HostContext);
  return (
    <div class="progress">
      <span>
        {sentence(stage)}
        {fraction !== undefined && <small> {Math.floor(100 * fraction)}%</small>}
      </span>
      {fraction === undefined ? (
        <progress key="unknown" aria-label="Progress" />
      ) : (
        <progress aria-label="Progress" value={fraction} />
      )}
      <button type="button" onClick={() => send?.({ type: 'cancel' })}>
        Cancel
      </button>
    </div>
  );
}

export function StaleNote(): VNode {
  return (
    <p role="status" class="note warning">
      <strong>Stale.</strong> The model has changed since this result was computed.
    </p>
  );
}

/** Says what the pinned run was, by how it differs from the one shown. */
export function PinnedNote({ pinned, result }: { pinned: PanelResult; result?: PanelResult }): VNode {
  const { send } = useContext(HostContext);
  const [report] = pinned.reports;
  const options = differingOptions(report, result?.reports[0]);
  return (
    <div class="heading note pinned">
      <p>
        <strong>Pinned:</strong> {commandTitle(report)}
        {pinned.stale && ' of an earlier text'}
        {pinned.reports.some(({ stopped }) => stopped) && ', stopped early'} <code>{options}</code>
        {isPinned(result, pinned) && <small>Change something and run again to compare.</small>}
      </p>
      {send && (
        <button type="button" class="quiet" onClick={() => send({ type: 'unpin' })}>
          Unpin
        </button>
      )}
    </div>
  );
}

/** Whether the result shown is the pinned one itself. No two runs take just the same time. */
export function isPinned(result: PanelResult | undefined, pinned: PanelResult | undefined): boolean {
  const mark = (each?: PanelResult): string =>
    JSON.stringify(
      each?.reports.map(({ command, options, timing, rewards }) => [command, options, timing, rewards]),
    );
  return pinned !== undefined && mark(result) === mark(pinned);
}

/** What can be done with a finished result, in the editor. */
export function ResultActions({ state, report }: { state: PanelState; report: Report }): VNode | null {
  const { document, request, result, pinned } = state;
  const { send } = useContext(HostContext);
  if (!send || !document || !result) return null;
  const { command, options, sweep } = report;
  const { seed } = options;
  // What was asked for repeats the run; the report's options also hold what the method chose for itself.
  const requested =
    request?.command === command && (sweep ? request.options.sweep : result.reports.length === 1);
  const given = request && requested ? request.options : options;
  return (
    <div class="row">
      {seed !== undefined && (
        <button
          type="button"
          class="quiet"
          onClick={() => send({ type: 'run', command, options: { ...given, seed } })}
        >
          Run again with this seed
        </button>
      )}
      {!isPinned(result, pinned) && (
        <button
          type="button"
          class="quiet"
          title="Keep this result, to compare later runs with it"
          onClick={() => send({ type: 'pin' })}
        >
          Pin
        </button>
      )}
    </div>
  );
}
