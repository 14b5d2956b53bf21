import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import {
  EventEmitter,
  type ExtensionContext,
  languages,
  type TextDocument,
  type Uri,
  workspace,
} from 'vscode';
import { companionPaths, type FileReference } from '../runtime/files';
import { includedPatterns } from './settings';

/** The languages whose every file is a model. */
export const MODEL_LANGUAGES = ['markov', 'prism', 'markov-matrix'];
const OPTED_IN = 'optedIn';

/** Knows which documents are models. Others' languages, such as CSV and Perl, have to opt in. */
export class ModelDocuments {
  private readonly optIns = new EventEmitter<void>();
  readonly onDidOptIn = this.optIns.event;

  constructor(private readonly context: ExtensionContext) {}

  isModel(document: TextDocument): boolean {
    return (
      MODEL_LANGUAGES.includes(document.languageId) ||
      this.optedIn().includes(document.uri.fsPath) ||
      includedPatterns().some((pattern) => languages.match({ pattern }, document) > 0)
    );
  }

  async optIn(document: TextDocument): Promise<void> {
    if (document.languageId === 'perl') await languages.setTextDocumentLanguage(document, 'prism');
    else if (document.isUntitled && document.languageId === 'plaintext')
      await languages.setTextDocumentLanguage(document, 'markov-matrix');
    else if (!this.isModel(document)) {
      await this.context.workspaceState.update(OPTED_IN, [...this.optedIn(), document.uri.fsPath]);
      this.optIns.fire();
    }
  }

  private optedIn(): string[] {
    return this.context.workspaceState.get(OPTED_IN, []);
  }
}

/** Whether running a command on it should opt it in: one run by mistake must not mark a README for good. */
export function couldBeModel({ languageId, fileName }: TextDocument): boolean {
  return languageId === 'plaintext' || /\.(csv|tsv|pm)$/i.test(fileName);
}

export function openDocumentAt(uri: Uri): TextDocument | undefined {
  return workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
}

interface Snapshot {
  file: FileReference;
  /** Differs whenever the content does. */
  fingerprint: string;
}

/** The files that are read with a `.tra` file. */
export const COMPANION = /\.(sta|lab|srew|trew)$/i;

/** Covers the text, and the files on disk that are read with it. */
export function fingerprintOf(document: TextDocument): string {
  const hash = createHash('sha256').update(document.getText());
  const companions = /\.tra$/i.test(document.fileName) ? companionPaths(document.fileName) : [];
  for (const path of companions.filter((each) => COMPANION.test(each)))
    hash.update(`${path} ${statSync(path, { throwIfNoEntry: false })?.mtimeMs}`);
  return hash.digest('base64');
}

/** The model as the user sees it, saved or not. Workbooks and very large files are read from disk. */
export async function snapshotOf(uri: Uri): Promise<Snapshot> {
  const document =
    openDocumentAt(uri) ?? (await workspace.openTextDocument(uri).then(undefined, () => undefined));
  if (!document) {
    const stats = await workspace.fs.stat(uri).then(undefined, () => undefined);
    return { file: { path: uri.fsPath }, fingerprint: `${stats?.mtime} ${stats?.size}` };
  }
  const text = document.getText();
  const extension =
    document.isUntitled && ['markov', 'prism'].includes(document.languageId) ? `.${document.languageId}` : '';
  // The editor takes a legacy code page for broken UTF-8; the readers do better from the bytes.
  const garbled = !document.isDirty && text.includes('\ufffd');
  return {
    file: { path: uri.fsPath + extension, ...(!garbled && { text }) },
    fingerprint: fingerprintOf(document),
  };
}
