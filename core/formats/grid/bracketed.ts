import { type Range, Refusal, warning } from '../../diagnostics';
import { counted, LineIndex, listSome, quoted } from '../../text';
import type { Work } from '../../work';
import { type Leaf, parseBracketed, type Tree } from './bracketed-tree';
import { type Grid, OWN_CORNER, requireCellsWithin } from './grid';

type Row = Leaf[];
type Fields = Extract<Tree, { kind: 'record' }>['fields'];

/** An opening bracket, perhaps after `P =` or `np.array(`. R's `[,1]` and a CSV's `[0,5)` are not. */
const OPENING =
  /^\s*(?:(?:#|%|\/\/).*[\r\n]\s*)*(?:\w+\s*=\s*)?(?:[\w.]+\(\s*)?(?=\{\s*["'}\d]|\[\s*[[{"'\d.+\]-])/;
const CLOSING = /[\]}](,\s*dtype=[\w.]+)?[\s);]*$/;
const NAME_KEYS = ['states', 'labels', 'names', 'state_names', 'statenames', 'columns'];

/** Where the brackets open, if the text is JSON or a matrix literal. */
export function bracketedStart(text: string, isNamedJson: boolean): number | undefined {
  const opening = OPENING.exec(text.slice(0, 1000))?.[0];
  return isNamedJson || CLOSING.test(text.slice(-200)) || /^\s*\[\s*\[/.test(text.slice(0, 100))
    ? opening?.length
    : undefined;
}

const implied = (text: string, { start }: Tree): Leaf => ({ kind: 'leaf', text, start, end: start });

/** Lays out the shapes that JSON tables come in as rows of cells. */
class Flattener {
  readonly ignored: Leaf[] = [];

  constructor(
    private readonly rangeOf: (start: number, end: number) => Range,
    private readonly work: Work,
  ) {}

  rows(tree: Tree): Row[] {
    if (tree.kind === 'leaf') return this.refuse(tree, 'a list of rows');
    if (tree.kind === 'record') return this.named(tree.fields) ?? this.nested(tree);
    if (tree.items[0]?.kind === 'record') return this.records(tree.items);
    return tree.items[0]?.kind === 'leaf' ? [this.leaves(tree)] : tree.items.map((item) => this.leaves(item));
  }

  /** `{ "states": [...], "matrix": [[...], ...] }`, under any name for the matrix. */
  private named(fields: Fields): Row[] | undefined {
    const tables = fields.filter(({ value }) => value.kind === 'list' && value.items[0]?.kind !== 'leaf');
    const body =
      fields.find(({ key }) => /^(transitions?_?)?(matrix|transitions)$/i.test(key.text)) ?? tables[0];
    if (!body || body.value.kind === 'leaf') return undefined;
    const rows = this.rows(body.value);
    const isMatrix = body.value.kind === 'list' && body.value.items[0]?.kind === 'list';
    const find = (keys: string[]) =>
      fields.find(({ key }) => isMatrix && keys.includes(key.text.toLowerCase()));
    const [columns, index] = [find(NAME_KEYS), find(['index'])];
    for (const field of fields) if (![body, columns, index].includes(field)) this.ignored.push(field.key);
    const names = columns ?? index;
    if (!names) return rows;
    const header = this.leaves(names.value);
    const labels = index ? this.leaves(index.value) : header;
    const isList =
      rows.every((row) => row.length === 3) && rows.some((row) => Number.isNaN(Number(row[0].text)));
    if (isList) return names.key.text === 'columns' ? [header, ...rows] : rows;
    if (labels.length !== rows.length) {
      const message = `There are ${labels.length} names but ${rows.length} rows.`;
      throw new Refusal('not-square', message, this.rangeOf(names.value.start, names.value.end));
    }
    const ragged = rows.find((row) => row.length !== header.length && row.length > 0);
    if (ragged) {
      const message = `There are ${header.length} names, but this row has ${counted(ragged.length, 'entry', 'entries')}.`;
      throw new Refusal('not-square', message, this.rangeOf(ragged[0].start, ragged[ragged.length - 1].end));
    }
    return [
      [implied(OWN_CORNER, names.value), ...header],
      ...rows.map((row, at) => [implied(labels[at].text, row[0] ?? names.value), ...row]),
    ];
  }

  /** `{ "sun": { "rain": 0.1, ... }, ... }` */
  private nested(tree: Tree & { kind: 'record' }): Row[] {
    const rows = tree.fields.flatMap(({ key, value }) => {
      if (value.kind !== 'record') return this.refuse(value, 'the moves out of a state, as { "to": value }');
      if (value.fields.length === 0) return [[key, key, implied('0', value)]];
      return value.fields.map((move) => [implied(key.text, move.key), move.key, this.leaf(move.value)]);
    });
    return [['from', 'to', 'value'].map((title) => implied(title, tree)), ...rows];
  }

  /** `[{ "from": "sun", "to": "rain", "p": 0.1 }, ...]` */
  private records(items: Tree[]): Row[] {
    const titles = new Map<string, Leaf>();
    const records = items.map((item) => {
      if (item.kind !== 'record') return this.refuse(item, 'an object, like the first item');
      for (const { key } of item.fields) if (!titles.has(key.text)) titles.set(key.text, key);
      requireCellsWithin(titles.size * items.length, this.work);
      return new Map(item.fields.map(({ key, value }) => [key.text, this.leaf(value)]));
    });
    const keys = [...titles.keys()];
    const rows = records.map((record, at) => keys.map((key) => record.get(key) ?? implied('', items[at])));
    return [[...titles.values()], ...rows];
  }

  private leaves(tree: Tree): Row {
    return tree.kind === 'list' ? tree.items.map((item) => this.leaf(item)) : this.refuse(tree, 'a list');
  }

  private leaf(tree: Tree): Leaf {
    return tree.kind === 'leaf' ? tree : this.refuse(tree, 'a number or a name');
  }

  private refuse({ start, end }: Tree, what: string): never {
    throw new Refusal('syntax', `Expected ${what}.`, this.rangeOf(start, end));
  }
}

/** JSON, or a matrix as Python or MATLAB writes it. */
export function bracketedGrid(text: string, start: number, work: Work): Grid {
  const lines = new LineIndex(text);
  const flattener = new Flattener((from, to) => lines.range(from, to), work);
  const rows = flattener.rows(parseBracketed(text, start, work));
  const notes = flattener.ignored.slice(0, 1).map((first) => {
    const keys = listSome(flattener.ignored.map((key) => quoted(key.text)));
    return warning(
      'assumed',
      `Only the matrix and its names were read, not ${keys}.`,
      lines.range(first.start, first.end),
    );
  });
  const spanOf = (leaves: Leaf[]) => {
    const [first, last] = [leaves[0] ?? { start }, leaves.at(-1) ?? { end: start }];
    return lines.range(Math.min(first.start, last.end), last.end);
  };
  return {
    rows: rows.map((row) => row.map((leaf) => leaf.text)),
    cellRange: (row, column) => spanOf(rows[row].slice(column, column + 1)),
    rowRange: (row) => spanOf(rows[row]),
    notes,
  };
}
