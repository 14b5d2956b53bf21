import type { Position } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Diagnostic, Range } from '../core/diagnostics';
import { Names, type Occurrence } from '../core/language/names';
import { parse } from '../core/language/syntax/parse';
import type { SyntaxTree } from '../core/language/syntax/tree';
import { unattended } from '../core/work';
import type { Facts, PlacedNumber, Progress } from './checking/messages';
import { contains, toRange } from './positions';

/** Longer text is checked, but gets no feature that would need it parsed on the server's own thread. */
const MOST_PARSED_CHARACTERS = 2_000_000;

/** The syntax of `.markov` text, which takes time only in proportion to its length. */
export class Syntax {
  readonly tree: SyntaxTree;
  readonly hasErrors: boolean;
  private resolved?: Names;

  constructor(text: string) {
    const { tree, diagnostics } = parse(text, unattended());
    this.tree = tree;
    this.hasErrors = diagnostics.length > 0;
  }

  get names(): Names {
    return (this.resolved ??= new Names(this.tree));
  }

  occurrenceAt(position: Position): Occurrence | undefined {
    return this.names.occurrences.find(({ range }) => contains(range, position));
  }
}

/** One version of a document, and what has been found out about it so far. */
export class Snapshot {
  readonly document: TextDocument;
  readonly isMarkov: boolean;
  diagnostics: Diagnostic[] = [];
  values: PlacedNumber[] = [];
  facts?: Facts;
  isSolved = false;
  private isObsolete = false;
  private parsed?: Syntax;
  private readonly listeners = new Set<() => void>();

  /** `changing` is updated in place by later edits, so it is copied. */
  constructor(changing: TextDocument) {
    const { uri, languageId, version } = changing;
    this.isMarkov = languageId === 'markov' || /\.markov$/i.test(uri);
    this.document = TextDocument.create(
      uri,
      this.isMarkov ? 'markov' : languageId,
      version,
      changing.getText(),
    );
  }

  /** Absent for other formats. */
  get syntax(): Syntax | undefined {
    const text = this.document.getText();
    return this.isMarkov && text.length <= MOST_PARSED_CHARACTERS
      ? (this.parsed ??= new Syntax(text))
      : undefined;
  }

  textOf(range: Range): string {
    return this.document.getText(toRange(range));
  }

  record(progress: Progress): void {
    if (progress.stage === 'dropped') return;
    if (progress.stage === 'solved') this.facts = progress.facts;
    else this.diagnostics = progress.diagnostics;
    if (progress.stage === 'read') this.values = progress.values;
    this.isSolved = progress.stage === 'solved';
    for (const listener of this.listeners) listener();
  }

  /** The text has changed or was closed, so nothing more will be found out. */
  retire(): void {
    this.isObsolete = true;
    for (const listener of this.listeners) listener();
  }

  /** Waits for the check to end, but no longer than a request should take. */
  settle(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const finish = () => {
        clearTimeout(timer);
        this.listeners.delete(listener);
        resolve();
      };
      const listener = () => (this.isObsolete || this.isSolved) && finish();
      const timer = setTimeout(finish, milliseconds);
      this.listeners.add(listener);
      listener();
    });
  }
}
