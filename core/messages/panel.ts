import type { Range } from '../diagnostics';
import type { Parameter } from '../formats/input';
import type { Options } from '../methods/option';
import type { Report } from '../report/report';

/** One command's outcome: one report, or one for each point of a sweep. */
export interface PanelResult {
  reports: Report[];
  /** The text has changed since it was computed. */
  stale: boolean;
}

/** All that the panel draws. The client owns it and sends it whole; an HTML export embeds it. */
export interface PanelState {
  /** The model's URI; absent for a saved report or an exported page, which cannot be run again. */
  document?: string;
  title: string;
  /** The `check` report of the current text, with the state graph. */
  preview?: Report;
  parameters: Parameter[];
  /** What the form shows: the command last asked for, with its options as given. */
  request?: { command: string; options: Options };
  /** Present while a command runs; `result` then holds its estimates so far, if any. */
  progress?: { stage: string; fraction?: number };
  result?: PanelResult;
  pinned?: PanelResult;
  /** Why there is no result: cancelled, or a worker died. */
  notice?: string;
}

export interface ToPanel {
  type: 'state';
  state: PanelState;
}

export type ExportFormat = 'csv' | 'json' | 'html';

export type FromPanel =
  /** Sent on every load, with the state that the panel had saved, if any. */
  | { type: 'ready'; saved?: PanelState }
  | { type: 'run'; command: string; options: Options }
  | { type: 'saveRunLine'; command: string; options: Options }
  | { type: 'cancel' }
  | { type: 'pin' }
  | { type: 'unpin' }
  | { type: 'reveal'; range: Range }
  | { type: 'export'; format: ExportFormat }
  | { type: 'exportSvg'; name: string; svg: string };
