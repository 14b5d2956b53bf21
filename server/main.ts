/** The language server. It speaks over the transport that its arguments name: --stdio or --node-ipc. */
import { join } from 'node:path';
import * as lsp from 'vscode-languageserver/node';
import { Checker } from './checking/checker';
import { codeLenses } from './features/code-lenses';
import { completion } from './features/completion';
import { foldingRanges } from './features/folding';
import { formatting } from './features/formatting';
import { hover } from './features/hover';
import { inlayHints } from './features/inlay-hints';
import { definition, highlights, references } from './features/navigation';
import { outline } from './features/outline';
import { quickFixes } from './features/quick-fixes';
import { prepareRename, rename } from './features/rename';
import { semanticTokens, TOKEN_LEGEND } from './features/semantic-tokens';
import { signatureHelp } from './features/signature-help';
import type { Snapshot } from './snapshot';
import { Workspace } from './workspace';

/** How long a request waits for the worker before it is answered with what is known. */
const PATIENCE_MS = 1000;

const connection = lsp.createConnection(lsp.ProposedFeatures.all);
const workspace = new Workspace(connection, new Checker(join(__dirname, 'server-worker.js')));
let client: lsp.WorkspaceClientCapabilities = {};
const hintedEarly = new WeakSet<Snapshot>();

connection.onInitialize(({ capabilities, initializationOptions }) => {
  client = capabilities.workspace ?? {};
  workspace.configure(initializationOptions);
  return {
    serverInfo: { name: 'Markov Workbench' },
    capabilities: {
      textDocumentSync: lsp.TextDocumentSyncKind.Incremental,
      codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
      codeLensProvider: {},
      completionProvider: { triggerCharacters: ['=', '"'] },
      definitionProvider: true,
      documentFormattingProvider: true,
      documentHighlightProvider: true,
      documentSymbolProvider: true,
      foldingRangeProvider: true,
      hoverProvider: true,
      inlayHintProvider: true,
      referencesProvider: true,
      renameProvider: { prepareProvider: true },
      semanticTokensProvider: { legend: TOKEN_LEGEND, full: true },
      signatureHelpProvider: { triggerCharacters: ['(', ','] },
    },
  };
});

function refreshHints(): void {
  if (client.inlayHint?.refreshSupport) connection.languages.inlayHint.refresh().catch(() => undefined);
}

async function loadSettings(pushed?: unknown): Promise<void> {
  const section =
    pushed ??
    (client.configuration
      ? await connection.workspace.getConfiguration('markov').catch(() => undefined)
      : undefined);
  if (!section) return;
  workspace.configure(section);
  refreshHints();
}

connection.onInitialized(() => {
  void loadSettings();
  if (!client.didChangeWatchedFiles?.dynamicRegistration) return;
  const watchers = [{ globPattern: '**/*.{sta,lab,srew,trew}' }];
  connection.client.register(lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
});
connection.onDidChangeConfiguration(({ settings }) => void loadSettings(settings?.markov));
// Only the other formats have companion files.
connection.onDidChangeWatchedFiles(() => workspace.checkAgain(({ isMarkov }) => !isMarkov));
workspace.onSolved = (snapshot) => hintedEarly.has(snapshot) && refreshHints();

/** A handler for requests about an open document. */
function onDocument<Params extends { textDocument: { uri: string } }, Result>(
  answer: (snapshot: Snapshot, params: Params) => Result | undefined,
  when: 'at once' | 'after the check' = 'at once',
): (params: Params) => Promise<Result | null> {
  return async (params) => {
    const snapshot = workspace.get(params.textDocument.uri);
    if (!snapshot) return null;
    if (when === 'after the check') await snapshot.settle(PATIENCE_MS);
    if (workspace.get(params.textDocument.uri)?.document.version !== snapshot.document.version) {
      throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, 'The text has changed.');
    }
    return answer(snapshot, params) ?? null;
  };
}

connection.onCodeAction(onDocument((snapshot, { range }) => quickFixes(snapshot, range), 'after the check'));
connection.onCodeLens(onDocument(codeLenses));
connection.onCompletion(
  onDocument((snapshot, { position, context }) => completion(snapshot, position, context?.triggerCharacter)),
);
connection.onDefinition(onDocument((snapshot, { position }) => definition(snapshot, position)));
connection.onDocumentFormatting(onDocument(formatting));
connection.onDocumentHighlight(onDocument((snapshot, { position }) => highlights(snapshot, position)));
connection.onDocumentSymbol(onDocument(outline));
connection.onFoldingRanges(onDocument(foldingRanges));
connection.onHover(onDocument((snapshot, { position }) => hover(snapshot, position), 'after the check'));
connection.onPrepareRename(onDocument((snapshot, { position }) => prepareRename(snapshot, position)));
connection.onReferences(
  onDocument((snapshot, { position, context }) => references(snapshot, position, context.includeDeclaration)),
);
connection.onRenameRequest(
  onDocument((snapshot, { position, newName }) => rename(snapshot, position, newName)),
);
connection.onSignatureHelp(onDocument((snapshot, { position }) => signatureHelp(snapshot, position)));
connection.languages.semanticTokens.on(
  async (params) => (await onDocument(semanticTokens)(params)) ?? { data: [] },
);
connection.languages.inlayHint.on(
  onDocument((snapshot, { range }) => {
    if (!snapshot.isSolved) hintedEarly.add(snapshot);
    return inlayHints(snapshot, range, workspace.settings.exactAnswers);
  }, 'after the check'),
);

connection.listen();
