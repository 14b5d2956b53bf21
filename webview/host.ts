import { createContext } from 'preact';
import type { FromPanel, PanelState, ToPanel } from '../core/messages/panel';
import { EMBEDDED_STATE_ID } from '../core/report/page';

/** What surrounds the panel: the editor, or a browser showing an exported page. */
interface Host {
  /** Calls `show` with the state at once if there is one, and again whenever it changes. */
  connect(show: (state: PanelState) => void): void;
  /** Absent in an exported page. */
  send?(message: FromPanel): void;
  saveSvg(name: string, svg: string): void;
}

export const HostContext = createContext<Host>({ connect: () => undefined, saveSvg: () => undefined });

/** Runs another command on the model as it was last read; absent where there is no model to run. */
export const RerunContext = createContext<((command: string) => void) | undefined>(undefined);

export function findHost(): Host {
  const embedded = document.getElementById(EMBEDDED_STATE_ID);
  return embedded ? browserHost(JSON.parse(embedded.textContent) as PanelState) : editorHost();
}

function editorHost(): Host {
  const api = acquireVsCodeApi<PanelState>();
  const send = (message: FromPanel): void => api.postMessage(message);
  return {
    connect(show) {
      let saved = api.getState();
      let shown = saved;
      if (saved) show(saved);
      window.addEventListener('message', ({ data }: MessageEvent<ToPanel | undefined>) => {
        if (data?.type !== 'state') return;
        shown = keepingUnchanged(shown, data.state);
        show(shown);
        // Estimates so far are not a result, and must not come back as one after a reload.
        if (shown.progress) return;
        // Saving a large result is slow, and the preview alone, which follows every key, is not worth it.
        const lasting = (state?: PanelState): unknown => [
          state?.document,
          state?.request,
          state?.result,
          state?.pinned,
        ];
        if (saved && isSame(lasting(saved), lasting(shown))) return;
        saved = shown;
        api.setState(data.state);
      });
      send({ type: 'ready', saved });
    },
    send,
    saveSvg: (name, svg) => send({ type: 'exportSvg', name, svg }),
  };
}

/** Every message is a fresh copy; reports that have not changed keep their identity, and are not redrawn. */
function keepingUnchanged(old: PanelState | undefined, state: PanelState): PanelState {
  const keep = <Part>(before: Part | undefined, after: Part): Part =>
    before !== undefined && isSame(before, after) ? before : after;
  const { preview, result, pinned } = state;
  return {
    ...state,
    preview: keep(old?.preview, preview),
    result: result && { ...result, reports: keep(old?.result?.reports, result.reports) },
    pinned: pinned && { ...pinned, reports: keep(old?.pinned?.reports, pinned.reports) },
  };
}

/** For plain JSON data. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => isSame(item, b[i]));
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => isSame(Reflect.get(a, key), Reflect.get(b, key)))
  );
}

function browserHost(state: PanelState): Host {
  return {
    connect: (show) => show(state),
    saveSvg(name, svg) {
      const link = document.createElement('a');
      link.href = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
      link.download = `${name}.svg`;
      link.click();
      URL.revokeObjectURL(link.href);
    },
  };
}
