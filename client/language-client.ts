import { type ExtensionContext, workspace } from 'vscode';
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
    for (const pattern of documents.patterns()) {
      if (!served.has(pattern)) serve(client, pattern);
      served.add(pattern);
    }
  };
  context.subscriptions.push(
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) served.clear();
      // The client's own features are registered just after it reports that it runs.
      else void client.start().then(serveOptedIn);
    }),
    documents.onDidOptIn(serveOptedIn),
    workspace.onDidChangeConfiguration(serveOptedIn),
  );
  // The client shows its own message if the server cannot start.
  client.start().catch(() => undefined);
  return client;
}

/** Gives another language's files diagnostics, fixes and lenses, and leaves its other features alone. */
function serve(client: LanguageClient, pattern: string): void {
  const registerOptions = { documentSelector: [{ scheme: 'file', pattern }] };
  const registration = { id: `opted-in ${pattern}`, registerOptions };
  client.getFeature(DidOpenTextDocumentNotification.method).register(registration);
  client.getFeature(DidCloseTextDocumentNotification.method).register(registration);
  client.getFeature(DidChangeTextDocumentNotification.method).register({
    ...registration,
    registerOptions: { ...registerOptions, syncKind: TextDocumentSyncKind.Incremental },
  });
  client.getFeature(CodeActionRequest.method).register(registration);
  client.getFeature(CodeLensRequest.method).register(registration);
}
