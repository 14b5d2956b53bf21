import type { Uri, WebviewPanel } from 'vscode';
import type { FromPanel, PanelState } from '../core/messages/panel';
import { exportResults, exportSvg } from './commands/export';
import { Panel, type PanelOwner } from './panel';

/** The panel of a saved report, which has no model to run. */
export class ReportViewer implements PanelOwner {
  readonly panel: Panel;

  constructor(
    view: WebviewPanel,
    extension: Uri,
    private readonly saved: PanelState,
    readonly closed: () => void,
  ) {
    this.panel = new Panel(view, extension, this);
  }

  state(): PanelState {
    return this.saved;
  }

  receive(message: FromPanel): void {
    if (message.type === 'export') void exportResults(this.saved, message.format);
    if (message.type === 'exportSvg') void exportSvg(this.saved, message);
  }
}
