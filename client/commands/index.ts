import { basename } from 'node:path';
import { commands, type Disposable, Uri, window, workspace } from 'vscode';
import { decodeText } from '../../core/formats/decode';
import { parseSavedReports } from '../../core/report/saved';
import { couldBeModel, type ModelDocuments, openDocumentAt } from '../documents';
import { notify } from '../notify';
import { createWebviewPanel } from '../panel';
import type { Sessions } from '../sessions';
import { convert } from './convert';
import { newFromExample } from './examples';
import { exportResults } from './export';
import { fit } from './fit';

const RUNNABLE = ['solve', 'perfect', 'coupling', 'regenerative', 'simulate'];

export function registerCommands(
  extension: Uri,
  sessions: Sessions,
  documents: ModelDocuments,
): Disposable[] {
  /** A command on a file: the one given by a lens or a menu, the current one, or one picked now. */
  const onFile =
    <Rest extends unknown[]>(act: (uri: Uri, ...rest: Rest) => unknown) =>
    async (given?: Uri | string, ...rest: Rest): Promise<unknown> => {
      const uri =
        (typeof given === 'string' ? Uri.parse(given) : given) ??
        sessions.currentFile() ??
        (await window.showOpenDialog())?.[0];
      return uri && act(uri, ...rest);
    };
  const onModel = <Rest extends unknown[]>(
    act: (uri: Uri, ...rest: Rest) => unknown,
  ): ReturnType<typeof onFile<Rest>> =>
    onFile(async (uri, ...rest: Rest) => {
      const document = openDocumentAt(uri);
      if (document && couldBeModel(document)) await documents.optIn(document);
      return act(uri, ...rest);
    });

  const handlers: Record<string, (...args: never[]) => unknown> = {
    ...Object.fromEntries(
      RUNNABLE.map((command) => [
        command,
        onModel((uri) => sessions.of(uri).run({ command, options: {} }, { line: headerLine(uri) })),
      ]),
    ),
    runLine: onModel((uri, line: number) =>
      sessions.of(uri).run({ command: 'run', options: { line: line + 1 } }, { line }),
    ),
    check: onFile((uri) => {
      const document = openDocumentAt(uri);
      return document && documents.optIn(document);
    }),
    openPreview: onModel((uri) => sessions.of(uri).show()),
    convert: onModel(convert),
    fit: onFile((uri) => fit(sessions.of(uri))),
    openReport: onFile((uri) => openReport(uri, sessions)),
    cancel: () => sessions.cancelAll(),
    export: () => exportResults(sessions.currentState()),
    newFromExample: (name?: string) => newFromExample(extension, name),
  };
  return Object.entries(handlers).map(([name, handler]) =>
    commands.registerCommand(`markov.${name}`, handler),
  );
}

/** The line that says what kind of model this is. */
function headerLine(uri: Uri): number | undefined {
  const document = openDocumentAt(uri);
  const header = document && /^[ \t]*(dtmc|ctmc|source)\b/m.exec(document.getText());
  return header ? document.positionAt(header.index).line : undefined;
}

async function openReport(uri: Uri, sessions: Sessions): Promise<void> {
  try {
    const reports = parseSavedReports(decodeText(await workspace.fs.readFile(uri)));
    sessions.view(createWebviewPanel(), {
      title: basename(uri.path),
      parameters: [],
      result: { reports, stale: false },
    });
  } catch (thrown) {
    notify('error', `${basename(uri.path)}: ${(thrown as Error).message}`);
  }
}
