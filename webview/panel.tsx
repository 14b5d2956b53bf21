import type { VNode } from 'preact';
import { useContext, useMemo, useRef } from 'preact/hooks';
import { hasErrors } from '../core/diagnostics';
import { READ_OPTIONS } from '../core/formats/read-options';
import type { PanelResult, PanelState } from '../core/messages/panel';
import { HostContext, RerunContext } from './host';
import { Details } from './shell/details';
import { Diagnostics, diagnosticsOf, without } from './shell/diagnostics';
import { Result } from './shell/result';
import { RunForm } from './shell/run-form';
import { isPinned, PinnedNote, Progress, ResultActions, StaleNote } from './shell/run-status';
import { modelSummary } from './wording';

const EXPORTS = ['csv', 'json', 'html'] as const;

/** From the top: what to run, what stands in the way, the result, and the live preview of the model. */
export function Panel({ state }: { state: PanelState }): VNode {
  const { send } = useContext(HostContext);
  const { document, preview, progress, notice, pinned } = state;
  const result = state.result?.reports.length ? state.result : undefined;
  const running = progress !== undefined;
  const rerun = useRerun(document, result);
  const hadResult = useRef(false);
  hadResult.current ||= result !== undefined;

  // The preview leaves out what the result has said already.
  const findings = preview ? without(diagnosticsOf([preview]), diagnosticsOf(result?.reports ?? [])) : [];
  const problems = findings.filter(
    ({ severity }) => severity === 'error' || (severity === 'warning' && !result),
  );
  const notes = without(findings, problems);
  return (
    <>
      <Header state={state} result={result} />
      {send && document && <RunForm state={state} send={send} />}
      {progress && <Progress {...progress} />}
      {notice && (
        <p role="status" class="note warning">
          {notice}
        </p>
      )}
      <Diagnostics label="Problems in the model" diagnostics={problems} current />
      {result?.stale && <StaleNote />}
      {pinned?.reports.length ? <PinnedNote pinned={pinned} result={result} /> : null}
      {result && (
        <RerunContext.Provider value={rerun}>
          <Result
            result={result}
            pinned={isPinned(result, pinned) ? undefined : pinned}
            running={running}
            actionsFor={(report) => <ResultActions state={state} report={report} />}
          />
        </RerunContext.Provider>
      )}
      {running && !result && hadResult.current && <div class="awaited" />}
      {preview && (notes.length > 0 || preview.structure || preview.source) && (
        <section aria-label="Preview" class={result ? 'part divider' : 'part'}>
          {result && <h2>The model</h2>}
          <Details report={preview} />
          <Diagnostics label="Notes on the model" diagnostics={notes} current />
        </section>
      )}
    </>
  );
}

function Header({
  state: { title, preview, progress },
  result,
}: {
  state: PanelState;
  result?: PanelResult;
}): VNode {
  const { send } = useContext(HostContext);
  const answered = result?.reports.some(({ diagnostics }) => !hasErrors(diagnostics));
  const described = [...(result && !result.stale ? result.reports : []), preview].find(
    (report) => report?.model,
  );
  return (
    <header class="heading wrapping">
      <div>
        <h1>{title}</h1>
        <small>{described && modelSummary(described)}</small>
      </div>
      {send && answered && !progress && (
        <div class="row">
          <small>Export</small>
          {EXPORTS.map((format) => (
            <button
              key={format}
              type="button"
              class="quiet"
              aria-label={`Export ${format.toUpperCase()}`}
              onClick={() => send({ type: 'export', format })}
            >
              {format.toUpperCase()}
            </button>
          ))}
        </div>
      )}
    </header>
  );
}

/** Runs another command on the model, read as it was for `result`. */
function useRerun(
  document: string | undefined,
  result: PanelResult | undefined,
): ((command: string) => void) | undefined {
  const { send } = useContext(HostContext);
  const report = result?.reports[0];
  return useMemo(() => {
    if (!send || !document || !report) return undefined;
    const options = Object.fromEntries(Object.entries(report.options).filter(([key]) => key in READ_OPTIONS));
    return (command) => send({ type: 'run', command, options });
  }, [send, document, report]);
}
