/** Matching the labels of rows with those of columns. */
import { unguardField } from '../../report/csv';

/** The state that a label names: `To sun` and `From: sun` name `sun`, and R's `[2,]` names `2`. */
export function bareName(label: string): string {
  return unguardField(label).replace(/^(?:from|to)(?:\s*[:_.→]\s*|\s+)(?=\S)|^\[,?(\d+),?\]$/i, '$1');
}

/** What is left of a name once programs have had their way: R turns `1` into `V1` and `a b` into `a.b`. */
function looseKey(label: string): string {
  const name = bareName(label.trim()).toLowerCase();
  const number = /^(?:v|x|var|col(?:umn)?|row|state|s)?[ _.]?(\d+)(?:\.0+)?$/.exec(name)?.[1];
  return number ? String(Number(number)) : name.replace(/^x(?=\d)/, '').replace(/[\s_/(),:']|-(?=.)/g, '.');
}

export const isNumbered = (label: string): boolean => /^\d+$/.test(looseKey(label));

export function isTotal(label: string): boolean {
  const translated = ['summe', 'gesamt', 'somme', 'suma', 'soma', 'totale', 'totaal', 'σ', '∑'];
  return (
    /^((row|col|column|grand)[ _.]?)?(totals?|sums?|all|check)$/i.test(label) ||
    translated.includes(label.toLowerCase())
  );
}

/** What is left of a name without its case, spacing, full stops and asterisks: a slip of the keyboard changes no more. */
export function typingKey(label: string): string {
  return label
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s|[._](?!\d)|^\*+|\*+$/g, '');
}

/** Tests whether a label could name one of these states. */
export function nameTest(labels: readonly string[]): (label: string) => boolean {
  const keys = new Set(labels.filter(Boolean).map(looseKey));
  return (label) => keys.has(looseKey(label));
}

export function countShared(labels: readonly string[], others: readonly string[]): number {
  return [...new Set(labels)].filter(nameTest(others)).length;
}

/** For each column, the row of the same name, or -1. A looser likeness counts only where it is unique. */
export function matchByName(rows: readonly string[], columns: readonly string[]): number[] {
  const rowOf = columns.map(() => -1);
  const pair = (key: (label: string) => string) => {
    const taken = new Set(rowOf);
    const freeRows = uniqueByKey(rows, key, (row) => !taken.has(row));
    for (const [name, column] of uniqueByKey(columns, key, (column) => rowOf[column] < 0))
      if (column >= 0) rowOf[column] = freeRows.get(name) ?? -1;
  };
  pair(unguardField);
  pair(bareName);
  const strict = [...rowOf];
  pair(looseKey);
  // Rows 0, 1, 2 and columns V1, V2, V3 are the same three states, not four.
  const isWhole = rowOf.filter((row) => row >= 0).length === Math.min(rows.length, columns.length);
  return isWhole ? rowOf : rowOf.map((row, column) => (isNumbered(columns[column]) ? strict[column] : row));
}

function uniqueByKey(
  labels: readonly string[],
  key: (label: string) => string,
  isFree: (at: number) => boolean,
) {
  const positions = new Map<string, number>();
  labels.forEach((label, at) => {
    if (isFree(at)) positions.set(key(label), positions.has(key(label)) ? -1 : at);
  });
  return positions;
}

/** Whether one label shortens the other, as `VD` does `Veg. Dune`. Numbers and signs cannot be shortened. */
export function isAbbreviation(a: string, b: string): boolean {
  const [short, long] = [a, b]
    .map((label) =>
      bareName(label)
        .toLowerCase()
        .replace(/[\s._/]/g, ''),
    )
    .sort((x, y) => x.length - y.length);
  const marksOf = (name: string) => name.replace(/\p{L}|-(?=\p{L})/gu, '');
  let matched = 0;
  for (const letter of long) if (letter === short[matched]) matched++;
  return matched === short.length && short[0] === long[0] && marksOf(short) === marksOf(long);
}
