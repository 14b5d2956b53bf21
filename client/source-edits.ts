import {
  Range as EditorRange,
  type TextEditor,
  type Uri,
  ViewColumn,
  window,
  workspace,
  WorkspaceEdit,
} from 'vscode';
import type { Range } from '../core/diagnostics';
import { formatRunLine } from '../core/methods/run-line';
import type { RunRequest } from './run';

/** Shows the model where it already is, never on top of its panel. */
export function reveal(uri: Uri, { line, column, endLine, endColumn }: Range): Thenable<TextEditor> {
  const visible = window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri.toString(),
  );
  const selection = new EditorRange(line - 1, column - 1, endLine - 1, endColumn - 1);
  return window.showTextDocument(uri, { viewColumn: visible?.viewColumn ?? ViewColumn.One, selection });
}

/** Opens text as a new, unsaved document. */
export async function openDraft(language: string, text: string, column: ViewColumn): Promise<void> {
  // A document that is created with its text also gets a tab of its own in the active group.
  const document = await workspace.openTextDocument({ language });
  const editor = await window.showTextDocument(document, column);
  await editor.edit((edit) => edit.insert(document.positionAt(0), text));
  const start = new EditorRange(0, 0, 0, 0);
  await window.showTextDocument(document, { viewColumn: editor.viewColumn, selection: start });
}

export async function appendRunLine(uri: Uri, { command, options }: RunRequest): Promise<void> {
  const document = await workspace.openTextDocument(uri).then(undefined, () => undefined);
  if (document?.languageId !== 'markov') {
    void window.showInformationMessage(
      'Only a .markov file holds run lines. "Markov: Convert Model" writes one.',
    );
    return;
  }
  const last = document.lineAt(document.lineCount - 1);
  const edit = new WorkspaceEdit();
  edit.insert(uri, last.range.end, `${last.text === '' ? '' : '\n'}${formatRunLine(command, options)}\n`);
  await workspace.applyEdit(edit);
  const line = document.lineCount - 1;
  await reveal(uri, { line, column: 1, endLine: line, endColumn: 1 });
}
