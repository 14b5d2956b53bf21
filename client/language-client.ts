import { type ExtensionContext, type TextDocument, workspace } from 'vscode';
import {
  CodeActionRequest,
  CodeLensRequest,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  LanguageClient,
  State,
  TextDocumentSyncKind,
  TransportKind,
} from 'vscode-languageclient/node';
import { MODEL_LANGUAGES, type ModelDocuments } from './documents';

/** Starts the language server. The client restarts it if it crashes. */
export function startLanguageClient(context: ExtensionContext, documents: ModelDocuments): LanguageClient {
  const client = new LanguageClient(
    'markov',
    'Markov Workbench',
    { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
    {
      documentSelector: MODEL_LANGUAGES.flatMap((language) =>
        ['file', 'untitled'].map((scheme) => ({ language, scheme })),
      ),
      synchronize: { configurationSection: 'markov' },
    },
  );
  const served = new Set<string>();
  const serveOptedIn = (): void => {
    if (client.state !== State.Running) return;
    // Each file is registered once, by itself: one that two selectors match is sent every edit twice.
    for (const document of workspace.textDocuments) {
      const id = `opted-in ${document.languageId} ${document.uri.toString()}`;
      if (served.has(id) || MODEL_LANGUAGES.includes(document.languageId)) continue;
      if (document.uri.scheme !== 'file' || !documents.isModel(document)) continue;
      served.add(id);
      serve(client, id, document);
    }
  };
  context.subscriptions.push(
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) served.clear();
      // The client's own features are registered just after it reports that it runs.
      else void client.start().then(serveOptedIn);
    }),
    // After the client's own listener, which would otherwise open the file a second time.
    workspace.onDidOpenTextDocument(() => queueMicrotask(serveOptedIn)),
    documents.onDidOptIn(serveOptedIn),
    workspace.onDidChangeConfiguration(serveOptedIn),
  );
  // The client shows its own message if the server cannot start.
  client.start().catch(() => undefined);
  return client;
}

/** Gives a file of another language diagnostics, fixes and lenses, and leaves its other features alone. */
function serve(client: LanguageClient, id: string, { uri, languageId }: TextDocument): void {
  // A path stands for itself once each character with a meaning in globs matches any character.
  const pattern = uri.fsPath.replace(/[*[\]{}]/g, '?');
  const registerOptions = { documentSelector: [{ scheme: 'file', language: languageId, pattern }] };
  const registration = { id, registerOptions };
  client.getFeature(DidOpenTextDocumentNotification.method).register(registration);
  client.getFeature(DidCloseTextDocumentNotification.method).register(registration);
  client.getFeature(DidChangeTextDocumentNotification.method).register({
    ...registration,
    registerOptions: { ...registerOptions, syncKind: TextDocumentSyncKind.Incremental },
  });
  client.getFeature(CodeActionRequest.method).register(registration);
  client.getFeature(CodeLensRequest.method).register(registration);
}
