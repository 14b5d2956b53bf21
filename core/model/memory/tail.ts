/**
 * The endless part of an infinite family. Level j is the node reached by j more of the run's symbol; its
 * other children are copies of one pattern of subtrees, with the family's index j higher. Levels are never
 * listed: they are bounded a span at a time, and spans are halved on demand.
 */
import type { Limits } from '../../limits';
import type { Source } from '../source';
import { Bounds } from './bounds';
import type { TreeNode } from './context-tree';
import { boundLaw, type LawBounds, lawOfMember } from './next-law';
import { BOUNDING_A_NODE, greater, lesser, type Meter, type Pasts } from './pasts';

/** One node of the pattern, over a span of levels: bounds on the least chance of each symbol below it. */
export interface SpanNode extends LawBounds {
  /** Empty at a context. */
  children: (SpanNode | undefined)[];
}

/** The levels from `from` to just before `to`. */
export interface Span {
  from: number;
  to: number;
  top: SpanNode;
  /** The lower bounds of levels `from` and `to`, each over all later levels too; they never decrease. */
  first: number[];
  after: number[];
  halves?: [Span, Span];
}

/** Spans are remembered down to this share of their first level; finer ones are seldom met again. */
const FINEST_KEPT = 1 / 128;

export class Tail {
  readonly root: Span;

  /** `pattern` is the last level that the context tree writes out. */
  constructor(
    readonly symbol: number,
    readonly pattern: TreeNode,
    private readonly source: Source,
    private readonly limits: Limits,
    private readonly meter: Meter,
  ) {
    const top = this.bound(pattern, 0, Infinity);
    this.root = { from: 0, to: Infinity, top, first: top.low, after: top.low.map(() => Infinity) };
  }

  /** Undefined for one level, or for levels so deep that doubles cannot tell them apart. */
  halves(span: Span): [Span, Span] | undefined {
    const { from, to, first, after } = span;
    if (span.halves || isSingle(from, to)) return span.halves;
    const middle = middleOf(from, to);
    const [early, late] = [
      this.bound(this.pattern, from, middle, span.top),
      this.bound(this.pattern, middle, to, span.top),
    ];
    const between = lesser(late.low, after);
    const halves: [Span, Span] = [
      { from, to: middle, top: early, first, after: between },
      { from: middle, to, top: late, first: between, after },
    ];
    if (to - from >= FINEST_KEPT * from) span.halves = halves;
    return halves;
  }

  /** The largest span that begins at a level. */
  spanFrom(level: number): Span {
    let span = this.root;
    for (let halves; span.from < level && (halves = this.halves(span));)
      span = halves[Number(level >= halves[1].from)];
    return span;
  }

  pasts(level: number): Pasts {
    const span = this.spanFrom(level);
    const side = (symbol: number): Pasts => {
      let single = span;
      for (let halves; (halves = this.halves(single));) [single] = halves;
      return patternPasts(single.top).older(symbol);
    };
    return {
      low: span.first,
      isLeaf: false,
      heavy: this.symbol,
      tail: level === 0 ? this : undefined,
      older: (symbol) => (symbol === this.symbol ? this.pasts(level + 1) : side(symbol)),
    };
  }

  /** Bounds are cut to those of the span that holds this one, so that halving only ever tightens them. */
  private bound(node: TreeNode, from: number, to: number, outer?: SpanNode): SpanNode {
    const children = node.children.map(
      (child, symbol) => child && this.bound(child, from, to, outer?.children[symbol]),
    );
    const parts = node.member ? [] : children.filter((child) => child !== undefined);
    const own = node.member
      ? this.boundMember(node.member, from, to)
      : {
          low: parts.map(({ low }) => low).reduce(lesser),
          high: parts.map(({ high }) => high).reduce(lesser),
        };
    if (!outer || isSingle(from, to)) return { low: own.low, high: own.high, children };
    return { low: greater(own.low, outer.low), high: lesser(own.high, outer.high), children };
  }

  private boundMember(
    { context, index }: NonNullable<TreeNode['member']>,
    from: number,
    to: number,
  ): LawBounds {
    const range = { low: index + 1 + from, high: index + to };
    const bounds = new Bounds(this.source, [], { slot: context.family?.slot ?? -1, index: range });
    const law = isSingle(from, to) && lawOfMember(this.source, { context, index: range.low }, this.limits);
    const result = law ? { low: law, high: law } : boundLaw(context, bounds);
    this.meter.charge(BOUNDING_A_NODE * (4 + bounds.cost));
    return result;
  }
}

function middleOf(from: number, to: number): number {
  return to === Infinity ? 2 * from + 1 : from + Math.floor((to - from) / 2);
}

function isSingle(from: number, to: number): boolean {
  const middle = middleOf(from, to);
  return middle <= from || middle >= to;
}

function patternPasts(node: SpanNode): Pasts {
  return {
    low: node.low,
    isLeaf: node.children.length === 0,
    heavy: 0,
    older: (symbol) => patternPasts(node.children[symbol] ?? node),
  };
}
