import type { Range } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import { add, ONE, type Rational, subtract, toNumber, ZERO } from '../../model/rational';
import type { WrittenMatrix } from '../../model/written-matrix';
import { Mistake } from '../mistakes';
import type { Node } from '../syntax/tree';
import { isRest, type KnownNumber, type Lowering } from './context';

/** A chain with more entries than this is not kept as fractions. */
const MOST_EXACT_ENTRIES = 4096;

export function constantNumber({ typer }: Lowering, node: Node, what: string): KnownNumber {
  const typed = typer.build.withExactValue(typer.scalar(node));
  const value = typer.constantOf(typed.op === 'constant' ? typed : { ...typed, range: node.range }, what);
  return { value, fraction: typer.build.tracksFractions ? typer.build.fractionOf(typed) : undefined };
}

/** Half a unit in the last digit of a decimal or a percentage; anything else is taken as exact. */
function roundingOf(node: Node): number {
  const literal = node.kind === 'unary' ? node.operand : node;
  const match = literal.kind === 'number' && /^\d*(?:\.(\d*))?(?:e([+-]?\d+))?(%?)$/i.exec(literal.text);
  if (!match) return 0;
  const [, decimals = '', exponent = '0', percent] = match;
  const place = Number(exponent) - decimals.length - (percent ? 2 : 0);
  return place < 0 ? 10 ** place / 2 : 0;
}

/** The entries of a matrix or a list of transitions, worked out one by one. */
export class Entries {
  readonly brokenRows = new Set<number>();
  private readonly from: number[] = [];
  private readonly to: number[] = [];
  private readonly values: number[] = [];
  private readonly fractions: (Rational | undefined)[] = [];
  private readonly nodes: Node[] = [];
  /** For each row that has a `rest`, its entry. */
  private readonly rests = new Map<number, number>();

  constructor(
    private readonly lowering: Lowering,
    private readonly kind: TimeKind,
    expectedCount: number,
  ) {
    lowering.typer.build.tracksFractions = expectedCount <= MOST_EXACT_ENTRIES;
  }

  add(from: number, to: number, node: Node): void {
    const number = this.lowering.mistakes.attempt(() => this.read(from, to, node));
    if (!number) return void this.brokenRows.add(from);
    this.from.push(from);
    this.to.push(to);
    this.values.push(number.value);
    this.fractions.push(number.fraction);
    this.nodes.push(node);
  }

  private read(from: number, to: number, node: Node): KnownNumber {
    if (!isRest(node, this.lowering.typer)) {
      return constantNumber(this.lowering, node, this.kind === 'dtmc' ? 'A probability' : 'A rate');
    }
    if (this.rests.has(from)) throw new Mistake('syntax', "A row can have only one 'rest'.", node.range);
    if (this.kind === 'ctmc' && from !== to) {
      throw new Mistake('syntax', "In a generator, 'rest' stands only on the diagonal.", node.range);
    }
    this.rests.set(from, this.nodes.length);
    return { value: 0, fraction: ZERO };
  }

  private completeRows(): void {
    const { from, values, fractions, rests } = this;
    const total = this.kind === 'dtmc' ? ONE : ZERO;
    const sums = new Map(
      [...rests.keys()].map((row) => [row, { value: 0, terms: 0, fraction: ZERO as Rational | undefined }]),
    );
    for (let entry = 0; entry < from.length && sums.size > 0; entry++) {
      const sum = sums.get(from[entry]);
      if (!sum || values[entry] === 0) continue;
      const fraction = fractions[entry];
      sum.value += values[entry];
      sum.terms++;
      sum.fraction = sum.fraction && fraction && sum.terms <= 100 ? add(sum.fraction, fraction) : undefined;
    }
    for (const [row, entry] of rests) {
      const sum = sums.get(row);
      if (!sum || this.brokenRows.has(row) || !Number.isFinite(sum.value)) continue;
      const fraction = sum.fraction && subtract(total, sum.fraction);
      const left = toNumber(total) - sum.value;
      // What rounding alone leaves over must not become a transition.
      const isNoise = this.kind === 'dtmc' && Math.abs(left) <= sum.terms * Number.EPSILON;
      values[entry] = fraction ? toNumber(fraction) : isNoise ? 0 : left;
      fractions[entry] = fraction;
      this.lowering.known.set(this.nodes[entry], { value: values[entry], fraction });
    }
  }

  finish(): Omit<WrittenMatrix, 'diagonal' | 'size' | 'names' | 'places' | 'rowRange'> {
    this.completeRows();
    const { fractions, nodes, kind, brokenRows, lowering } = this;
    const entryRange = (entry: number): Range => nodes[entry].range;
    const isExact =
      lowering.typer.build.tracksFractions && fractions.every((fraction) => fraction !== undefined);
    lowering.typer.build.tracksFractions = true;
    return {
      kind,
      from: Uint32Array.from(this.from),
      to: Uint32Array.from(this.to),
      value: Float64Array.from(this.values),
      rounding: (entry) => roundingOf(nodes[entry]),
      ...(isExact && { exact: fractions }),
      brokenRows,
      entryRange,
      editing: {
        allowsRest: !lowering.typer.isDefined('rest'),
        formatNumber: String,
        entryText: (entry) => lowering.textOf(entryRange(entry)),
      },
    };
  }
}
