import type { Diagnostic } from './diagnostics';

const MOST_OF_A_KIND = 20;

/** Keeps the first few diagnostics of each kind and counts the rest, so a bad big file stays cheap. */
export class BoundedDiagnostics {
  private readonly kinds = new Map<string, { kept: Diagnostic[]; omitted: number }>();
  private readonly inOrder: Diagnostic[] = [];
  hasErrors = false;

  add(diagnostic: Diagnostic): void {
    this.addLazily(`${diagnostic.severity} ${diagnostic.code}`, () => diagnostic);
  }

  /** Diagnostics of one kind share a severity and a code; `make` is called only for those kept. */
  addLazily(kind: string, make: () => Diagnostic): void {
    const group = this.kinds.get(kind) ?? { kept: [], omitted: 0 };
    if (group.kept.length === MOST_OF_A_KIND) {
      group.omitted++;
      return;
    }
    const diagnostic = make();
    this.kinds.set(kind, group);
    group.kept.push(diagnostic);
    this.inOrder.push(diagnostic);
    this.hasErrors ||= diagnostic.severity === 'error';
  }

  list(): Diagnostic[] {
    const summaries = [...this.kinds.values()]
      .filter(({ omitted }) => omitted > 0)
      .map(({ kept, omitted }) => {
        const { fixes, ...last } = kept[kept.length - 1];
        return { ...last, message: `${omitted} more of this kind ${omitted > 1 ? 'are' : 'is'} not listed.` };
      });
    return [...this.inOrder, ...summaries];
  }
}
