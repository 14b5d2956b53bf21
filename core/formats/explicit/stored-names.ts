/** Indexed formats have no place for names, so ours go into comments that other tools skip. */
import type { StateNames } from '../../model/chain';

/** The comment, without its mark, that gives state `index` its name. */
export function nameComment(index: number, name: string): string {
  return `state ${index} ${JSON.stringify(name)}`;
}

export class StoredNames {
  private readonly names = new Map<number, string>();

  /** Takes note of a comment line, if it names a state. */
  notice(comment: string): void {
    const [, index, literal] = /^[#%] state (\d+) (".*")$/s.exec(comment) ?? [];
    if (literal === undefined) return;
    try {
      this.names.set(Number(index), JSON.parse(literal) as string);
    } catch {
      // Someone else's comment.
    }
  }

  /** The names, if every state has one of its own. */
  forStates(size: number, first: number): StateNames | undefined {
    if (this.names.size !== size) return undefined;
    const names = Array.from({ length: size }, (_, state) => this.names.get(first + state) ?? []).flat();
    return new Set(names).size === size ? { scheme: 'list', names } : undefined;
  }
}
