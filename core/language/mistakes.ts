import { type Diagnostic, type Fix, type Range, Refusal } from '../diagnostics';
import { Fault } from '../model/evaluate';
import { nearestName } from '../text';
import { writeLabel } from './syntax/labels';
import type { Name } from './syntax/tree';

/** Something wrong in one part of a model. The other parts can still be read. */
export class Mistake extends Refusal {}

/** Stands for a mistake that has its diagnostic already, such as a syntax error. */
export const ALREADY_REPORTED = new Mistake('syntax', 'The expression is incomplete.');

export function typeMistake(message: string, range: Range, fixes?: Fix[]): Mistake {
  return new Mistake('type', message, range, fixes);
}

/** Nobody typed a list of names longer than this, so the rest are not searched. */
function* firstFew(names: Iterable<string>): Iterable<string> {
  let left = 5000;
  for (const name of names) {
    if (left-- === 0) return;
    yield name;
  }
}

/** The end of a message that offers the nearest candidate, with the fix that writes it. */
export function didYouMean(
  { name, range }: Name,
  candidates: Iterable<string>,
): { hint: string; fixes: Fix[] } {
  const nearest = name.length > 200 ? undefined : nearestName(name, firstFew(candidates));
  if (nearest === undefined) return { hint: '', fixes: [] };
  const fix = { title: `Change to '${nearest}'`, edits: [{ range, text: writeLabel(nearest) }] };
  return { hint: ` Did you mean '${nearest}'?`, fixes: [fix] };
}

/** `what` is a noun, such as `state`. */
export function unknownName(name: Name, what: string, candidates: Iterable<string>, remedy = ''): Mistake {
  const { hint, fixes } = didYouMean(name, candidates);
  const advice = hint || (remedy && ` ${remedy}`);
  return new Mistake('unknown-name', `There is no ${what} '${name.name}'.${advice}`, name.range, fixes);
}

/** Past this many, more diagnostics would only slow the reader down. */
const MAX_MISTAKES = 200;

/** Collects diagnostics, each once however often a definition is inlined. */
export class Mistakes {
  readonly diagnostics: Diagnostic[] = [];
  /** Set once a part was given up, even if its diagnostic came from elsewhere. */
  failed = false;
  private readonly seen = new Set<string>();

  private readonly brokenLines = new Set<number | undefined>();

  private get isFull(): boolean {
    return this.failed && this.diagnostics.length >= MAX_MISTAKES;
  }

  add(diagnostic: Diagnostic): void {
    const { code, range, message, severity } = diagnostic;
    // The typer and the search for unresolved names may word one unknown name differently.
    const key = `${range?.line}:${range?.column} ${code === 'unknown-name' && range ? code : message}`;
    // What is left of a line that could not be parsed has types that nobody meant.
    if (code === 'syntax' || code === 'limit') this.brokenLines.add(range?.line);
    else if (code === 'type' && this.brokenLines.has(range?.line)) return;
    const isFirstError = severity === 'error' && !this.failed;
    this.failed ||= isFirstError;
    if (this.seen.has(key) || (this.diagnostics.length >= MAX_MISTAKES && !isFirstError)) return;
    this.seen.add(key);
    this.diagnostics.push(diagnostic);
  }

  /** Reads one part of a model; a mistake or fault in it is recorded, and gives undefined. */
  attempt<Result>(read: () => Result): Result | undefined {
    if (this.isFull) return undefined;
    try {
      return read();
    } catch (thrown) {
      if (!(thrown instanceof Mistake || thrown instanceof Fault)) throw thrown;
      if (thrown === ALREADY_REPORTED) this.failed = true;
      else this.add(thrown.diagnostic);
      return undefined;
    }
  }
}
