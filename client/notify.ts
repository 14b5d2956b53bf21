import { window } from 'vscode';

/** Shows a message that may quote a model or a path. The editor would make `[a](command:b)` a link. */
export function notify(severity: 'error' | 'warning', message: string): void {
  const text = message.replaceAll('](', '] (');
  void (severity === 'error' ? window.showErrorMessage(text) : window.showWarningMessage(text));
}
