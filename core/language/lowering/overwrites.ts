/** Warns of a `+=` or `-=` that seems meant to build on another write of its event, which it cannot see. */
import { warning } from '../../diagnostics';
import { type Action, childrenOf, type Node } from '../syntax/tree';
import type { Lowering } from './context';

type Assignment = Action & { kind: 'assign' };

/** An `if` or a `for` around an assignment. */
interface Enclosure {
  action: Action;
  block: Action[];
  /** The names and functions in the condition, or the indices of the loop. */
  words: string[];
}

interface Write {
  assignment: Assignment;
  enclosures: Enclosure[];
}

/** Each write is compared with no more than this many before it. */
const MOST_COMPARED = 20;

export function warnOfOverwrites({ mistakes, textOf }: Lowering, body: Action[]): void {
  const earlier = new Map<string, Write[]>();
  const visit = (block: Action[], enclosures: Enclosure[], lets: Map<string, string[]>): void => {
    for (const action of block) {
      const enter = (inner: Action[], words: string[]) =>
        visit(inner, [...enclosures, { action, block: inner, words }], lets);
      if (action.kind === 'let') lets.set(action.name.name, expanded(wordsOf([action.value]), lets));
      else if (action.kind === 'for')
        enter(
          action.body,
          action.binders.map(({ variable }) => variable.name),
        );
      else if (action.kind === 'if')
        for (const branch of [action.whenTrue, action.whenFalse]) enter(branch, wordsOf([action.condition]));
      else judge({ assignment: action, enclosures }, expanded(wordsOf(action.indices), lets));
    }
  };
  const judge = (write: Write, indexWords: string[]): void => {
    const { variable, indices, operator, range } = write.assignment;
    const cell = [variable.name, ...indices.map((index) => textOf(index.range).replace(/\s/g, ''))].join();
    const rivals = earlier.get(cell) ?? [];
    earlier.set(cell, [...rivals.slice(-MOST_COMPARED), write]);
    if (operator === '=') return;
    const rule = `'${operator}' starts from the value that '${variable.name}' had before the event`;
    const isRepeated = write.enclosures.some(
      ({ action, words }) => action.kind === 'for' && !words.some((word) => indexWords.includes(word)),
    );
    const rival = rivals.find((candidate) => seemBothToHappen(candidate, write));
    const consequence = isRepeated
      ? `only the last turn of the loop counts. To add up the turns, write '${operator} sum(...)'`
      : rival &&
        `it replaces the write on line ${rival.assignment.range.line}. Make both changes in one assignment, or choose between them with 'else'`;
    if (consequence) mistakes.add(warning('overwritten', `${rule}, so ${consequence}.`, range));
  };
  visit(body, [], new Map());
}

/** Conditions on the same names may well exclude each other, unless each has a draw of its own. */
function seemBothToHappen({ enclosures: first }: Write, { enclosures: second }: Write): boolean {
  let shared = 0;
  while (shared < first.length && first[shared].block === second[shared]?.block) shared++;
  if (shared < first.length && first[shared].action === second[shared]?.action) return false;
  const [a, b] = [first, second].map((all) => all.slice(shared).flatMap(({ words }) => words));
  return (a.includes('chance') && b.includes('chance')) || !a.some((word) => b.includes(word));
}

function wordsOf(roots: Node[]): string[] {
  const nodes = [...roots];
  const words = new Set<string>();
  for (const node of nodes) {
    if (node.kind === 'name') words.add(node.name);
    if (node.kind === 'call') words.add(node.callee.name);
    for (const child of childrenOf(node)) nodes.push(child);
  }
  return [...words];
}

/** With the words that went into each `let` among them. */
function expanded(words: string[], lets: Map<string, string[]>): string[] {
  return [...new Set(words.flatMap((word) => lets.get(word) ?? word))];
}
