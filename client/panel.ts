import { type Disposable, Uri, ViewColumn, type WebviewPanel, window } from 'vscode';
import type { FromPanel, PanelState, ToPanel } from '../core/messages/panel';
import { panelPage } from '../core/report/page';
import { newNonce } from '../runtime/html';

export const PANEL_TYPE = 'markov.panel';
/** The state is sent whole, so a burst of changes is sent once. */
const SEND_DELAY_MS = 30;

export interface PanelOwner {
  state(): PanelState;
  receive(message: FromPanel): void;
  closed(): void;
}

export function createWebviewPanel(): WebviewPanel {
  // A second model's panel joins the first, so that the text keeps its room.
  const beside = window.tabGroups.all.find(
    ({ tabs, isActive }) =>
      !isActive &&
      tabs.some(({ input }) => (input as { viewType?: string } | undefined)?.viewType?.endsWith(PANEL_TYPE)),
  );
  return window.createWebviewPanel(PANEL_TYPE, 'Markov', {
    viewColumn: beside?.viewColumn ?? ViewColumn.Beside,
    preserveFocus: true,
  });
}

/** A webview that shows its owner's state. */
export class Panel {
  private timer?: NodeJS.Timeout;
  private readonly closing: Disposable;

  constructor(
    readonly view: WebviewPanel,
    extension: Uri,
    private readonly owner: PanelOwner,
  ) {
    const { webview } = view;
    const dist = Uri.joinPath(extension, 'dist');
    const asset = (name: string): string => webview.asWebviewUri(Uri.joinPath(dist, name)).toString();
    view.iconPath = Uri.joinPath(extension, 'media', 'icon.png');
    webview.options = { enableScripts: true, localResourceRoots: [dist] };
    webview.html = panelPage({
      nonce: newNonce(),
      scriptUri: asset('webview.js'),
      styleUri: asset('webview.css'),
      cspSource: webview.cspSource,
    });
    webview.onDidReceiveMessage((message: FromPanel) => {
      owner.receive(message);
      if (message.type === 'ready') this.refresh();
    });
    this.closing = view.onDidDispose(() => {
      clearTimeout(this.timer);
      owner.closed();
    });
    this.refresh();
  }

  /** Closes the view without telling its owner. */
  dispose(): void {
    clearTimeout(this.timer);
    this.closing.dispose();
    this.view.dispose();
  }

  refresh(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      const state = this.owner.state();
      this.view.title = `Markov: ${state.title}`;
      void this.view.webview.postMessage({ type: 'state', state } satisfies ToPanel);
    }, SEND_DELAY_MS);
  }
}
