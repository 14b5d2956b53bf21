import { error } from '../../diagnostics';
import type { Mistakes } from '../../language/mistakes';
import type { Name } from '../../language/syntax/tree';
import type { Typer } from '../../language/typing/typer';
import type { TimeKind } from '../../model/chain';
import type { PrismFile } from './tree';

/** What every step of lowering a PRISM model is handed. */
export interface Context {
  file: PrismFile;
  kind: TimeKind;
  typer: Typer;
  mistakes: Mistakes;
}

/** The first item of each name; later ones are reported. */
export function firstOfEachName<Item>(
  items: Item[],
  nameOf: (item: Item) => Name,
  mistakes: Mistakes,
): Item[] {
  const firsts = new Map<string, Item>();
  for (const item of items) {
    const { name, range } = nameOf(item);
    const first = firsts.get(name);
    if (!first) firsts.set(name, item);
    else
      mistakes.add(
        error('duplicate', `'${name}' is given already, on line ${nameOf(first).range.line}.`, range),
      );
  }
  return [...firsts.values()];
}
