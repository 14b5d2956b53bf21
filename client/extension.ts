import { commands, type ExtensionContext, window, workspace } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { registerCommands } from './commands';
import { ModelDocuments } from './documents';
import { registerMatrixPaste } from './paste';
import { Sessions } from './sessions';

let languageClient: Promise<LanguageClient> | undefined;

export function activate(context: ExtensionContext): void {
  const documents = new ModelDocuments(context);
  const sessions = new Sessions(context, documents);

  // Any plain text file activates the extension, as it may have opted in; only a model starts the server.
  const noticeModels = (): void => {
    const active = window.activeTextEditor?.document;
    void commands.executeCommand('setContext', 'markov.isModel', !!active && documents.isModel(active));
    if (workspace.textDocuments.some((document) => documents.isModel(document))) {
      languageClient ??= import('./language-client').then(({ startLanguageClient }) =>
        startLanguageClient(context, documents),
      );
    }
  };
  context.subscriptions.push(
    ...registerCommands(context.extensionUri, sessions, documents),
    registerMatrixPaste(),
    workspace.onDidOpenTextDocument(noticeModels),
    workspace.onDidChangeConfiguration(noticeModels),
    window.onDidChangeActiveTextEditor(noticeModels),
    documents.onDidOptIn(noticeModels),
  );
  noticeModels();
}

export async function deactivate(): Promise<void> {
  const client = await languageClient;
  if (client?.isRunning()) await client.stop();
}
