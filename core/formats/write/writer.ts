import type { Chain } from '../../model/chain';
import { formatRational } from '../../model/rational';
import { stateName } from '../../model/state-names';

/** One output file. Its text comes in pieces, so that no chain is ever held as a string. */
export interface Part {
  /** Replaces the extension of the path that was asked for; absent for that file itself. */
  ending?: string;
  text: Iterable<string>;
}

export interface Written {
  parts: Part[];
  /** What the format cannot hold of this chain, as noun phrases. */
  lost: string[];
}

export type Writer = (chain: Chain) => Written;

export function* entriesOf({ size, rowStart }: Chain): Generator<[from: number, entry: number]> {
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) yield [from, entry];
}

/** The shortest text that reads back as the entry: a decimal, or a fraction where that is known. */
export function spellEntry({ value, exact }: Chain, entry: number): string {
  const [decimal, fraction] = [String(value[entry]), exact && formatRational(exact[entry])];
  return fraction && fraction.length < decimal.length && decimal.length > 12 ? fraction : decimal;
}

/** A row with its zeros, and for a CTMC with `diagonal` in its place. */
export function denseRow(
  chain: Chain,
  from: number,
  spell: (entry: number) => string,
  diagonal: string,
): string[] {
  const cells = new Array<string>(chain.size).fill('0');
  if (chain.kind === 'ctmc') cells[from] = diagonal;
  for (let entry = chain.rowStart[from]; entry < chain.rowStart[from + 1]; entry++)
    cells[chain.target[entry]] = spell(entry);
  return cells;
}

export function namesOf({ size, names }: Chain): string[] {
  return Array.from({ length: size }, (_, state) => stateName(names, state));
}

export function startsInFirstState({ initial }: Chain): boolean {
  return initial.states.length === 1 && initial.states[0] === 0;
}

/** What a bare matrix leaves out. */
export function lostBesideMatrix(chain: Chain): string[] {
  return [
    ...(chain.rewards.length > 0 ? ['the rewards'] : []),
    ...(startsInFirstState(chain) ? [] : ['the initial distribution (a reader starts in the first state)']),
  ];
}

/** Makes names fit a format, and keeps them distinct from each other and from `reserved`. */
export function distinctNames(
  names: string[],
  fit: (name: string) => string,
  reserved: string[] = [],
): string[] {
  const taken = new Set(reserved);
  return names.map((name) => {
    let fitted = fit(name);
    while (taken.has(fitted)) fitted += '_';
    taken.add(fitted);
    return fitted;
  });
}
