/** Ends periodicity by adding a chance to stay put, which keeps the stationary law. */
import type { Fix, TextEdit } from '../../core/diagnostics';
import { writeLabel } from '../../core/language/syntax/labels';
import { declarationsOf, type Node } from '../../core/language/syntax/tree';
import type { Snapshot, Syntax } from '../snapshot';
import { linesAfter } from './insertion';

export function makeLazy(snapshot: Snapshot): Fix[] {
  const edits = snapshot.syntax && lazyEdits(snapshot, snapshot.syntax);
  return edits?.length ? [{ title: 'Make the chain lazy', edits }] : [];
}

function lazyEdits(snapshot: Snapshot, { tree, names }: Syntax): TextEdit[] {
  const states = [...names.labels.keys()];
  const movers = declarationsOf(tree, 'event', 'map');
  const last = movers.at(-1);
  if (last) {
    let name = 'stay';
    while (movers.some((mover) => mover.name.name === name)) name += '_';
    // Without a list, the order of the states is the chain's own.
    const identity = (snapshot.facts?.states.map((state) => state.name) ?? states).map(writeLabel);
    const line =
      last.kind === 'event' ? `event ${name} { }` : `map ${name} weight 1 = [${identity.join(', ')}]`;
    return [linesAfter(snapshot, last, [line])];
  }
  const halver = new Halver(snapshot, names.globals.has('rest'));
  const [matrix] = declarationsOf(tree, 'matrix');
  if (matrix) {
    return matrix.rows.flatMap(({ label, entries }, position) => {
      const state = label ? states.indexOf(label.name) : position;
      return entries.flatMap((entry, column) => halver.edit(entry, column === state, entries));
    });
  }
  const transitions = declarationsOf(tree, 'transition');
  if (transitions.length === 0) return [];
  const rows = new Map(states.map((state) => [state, [] as typeof transitions]));
  for (const transition of transitions) rows.get(transition.from.name)?.push(transition);
  const added: string[] = [];
  const edits = [...rows].flatMap(([state, row]) => {
    const entries = row.map(({ value }) => value);
    const loop = row.find(({ to }) => to.name === state);
    if (!loop) added.push(`${writeLabel(state)} -> ${writeLabel(state)} : ${halver.newLoop(entries)}`);
    return row.flatMap((transition) => halver.edit(transition.value, transition === loop, entries));
  });
  return [...edits, linesAfter(snapshot, transitions[transitions.length - 1], added)];
}

/** Rewrites the entries of P as those of (I + P) / 2, keeping the way they were written. */
class Halver {
  private readonly total: number;
  private readonly isRounded: boolean;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly isRestTaken: boolean,
  ) {
    const has = (code: string) => snapshot.diagnostics.some((diagnostic) => diagnostic.code === code);
    this.total = has('percent') ? 100 : 1;
    this.isRounded = has('row-rounded') && !isRestTaken && this.total === 1;
  }

  private isRest(node: Node): boolean {
    return node.kind === 'name' && node.name === 'rest' && !this.isRestTaken;
  }

  /** Halved digits would no longer explain a row's rounding, so the self-loop takes that up. */
  newLoop(row: Node[]): string {
    if (this.total === 100) return '50';
    return this.isRounded && !row.some((entry) => this.isRest(entry)) ? 'rest' : '1/2';
  }

  edit(entry: Node, isLoop: boolean, row: Node[]): TextEdit[] {
    const isZero = entry.kind === 'number' && entry.value === 0;
    if (this.isRest(entry) || (isZero && !isLoop)) return [];
    const loop = isLoop ? this.newLoop(row) : '';
    const text = !isLoop
      ? this.half(entry)
      : isZero || loop === 'rest'
        ? loop
        : `${loop}+${this.half(entry)}`;
    return [{ range: entry.range, text }];
  }

  private half(entry: Node): string {
    const text = this.snapshot.textOf(entry.range);
    const [, numerator, denominator = '1'] = /^(\d{1,12})(?:\/(\d{1,12}))?$/.exec(text) ?? [];
    if (numerator && +numerator % 2 === 1) return `${numerator}/${2 * +denominator}`;
    if (numerator) return denominator === '1' ? `${+numerator / 2}` : `${+numerator / 2}/${denominator}`;
    if (entry.kind === 'number') return String(entry.value / 2);
    return ['name', 'group', 'call', 'index'].includes(entry.kind) ? `${text}/2` : `(${text})/2`;
  }
}
