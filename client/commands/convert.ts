import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import { ProgressLocation, Uri, window } from 'vscode';
import { reportsOf } from '../../core/report/status';
import { hasAnswer, runInThreads } from '../../runtime/jobs';
import { snapshotOf } from '../documents';
import { notify } from '../notify';
import { folderOf } from '../run';
import { configuredOptions } from '../settings';

const FORMATS = [
  { label: 'Markov model', description: '.markov' },
  { label: 'CSV matrix', description: '.csv' },
  { label: 'Matrix Market', description: '.mtx' },
  { label: 'PRISM explicit', description: '.tra' },
  { label: 'Graphviz', description: '.dot' },
];

export async function convert(uri: Uri): Promise<void> {
  const format = await window.showQuickPick(FORMATS, { title: 'Convert the model to' });
  if (!format) return;
  const target = await window.showSaveDialog({
    defaultUri: Uri.file(join(folderOf(uri), parse(uri.path).name + format.description)),
  });
  if (!target) return;
  // The dialog has asked before replacing a file.
  const options = { ...configuredOptions(uri), out: target.fsPath, force: existsSync(target.fsPath) };
  const { file } = await snapshotOf(uri);
  const result = await window.withProgress(
    { location: ProgressLocation.Notification, title: 'Markov: Convert Model', cancellable: true },
    (_, token) => {
      const cancellation = new AbortController();
      token.onCancellationRequested(() => cancellation.abort());
      return runInThreads({ command: 'convert', file, options }, { signal: cancellation.signal }).catch(
        () => undefined,
      );
    },
  );
  if (!result) return;
  for (const { severity, message } of reportsOf(result)[0]
    .diagnostics.filter(({ severity }) => severity !== 'info')
    .slice(0, 3)) {
    notify(severity === 'error' ? 'error' : 'warning', message);
  }
  if (hasAnswer(result)) await window.showTextDocument(target);
}
