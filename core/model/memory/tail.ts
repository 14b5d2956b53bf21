/**
 * The endless part of an infinite family. Level j is the node reached by j more of the run's symbol; its
 * other children are those of the level one period before, for later members of the same families. Levels
 * are never listed: they are bounded a span at a time, and spans are halved on demand.
 */
import type { Limits } from '../../limits';
import type { Context, Source } from '../source';
import { Bounds } from './bounds';
import { strideOf, type TreeNode } from './context-tree';
import { boundLaw, type LawBounds, lawOfMember, type Member } from './next-law';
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
  /** The last period of levels that the context tree writes out, in order. */
  private readonly period: TreeNode[] = [];
  private readonly strides = new Map<Context, number>();

  /** `pattern` is the last level that the context tree writes out. */
  constructor(
    readonly symbol: number,
    readonly pattern: TreeNode,
    private readonly source: Source,
    private readonly limits: Limits,
    private readonly meter: Meter,
  ) {
    for (let level: TreeNode | undefined = pattern; level?.repeats; level = level.parent)
      this.period.push(level);
    this.period.reverse();
    const top = this.bound(0, Infinity);
    this.root = { from: 0, to: Infinity, top, first: top.low, after: top.low.map(() => Infinity) };
  }

  /** Undefined for one level, or for levels so deep that doubles cannot tell them apart. */
  halves(span: Span): [Span, Span] | undefined {
    const { from, to, first, after } = span;
    if (span.halves || isSingle(from, to)) return span.halves;
    const middle = middleOf(from, to);
    const early = this.bound(from, middle, span.top);
    const late = this.bound(middle, to, span.top);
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
  private bound(from: number, to: number, outer?: SpanNode): SpanNode {
    const { length } = this.period;
    const single = isSingle(from, to);
    let joined: SpanNode | undefined;
    for (let phase = 0; phase < length && !(single && joined); phase++) {
      const first = Math.ceil((from - phase) / length) + 1;
      const last = Math.floor((to - 1 - phase) / length) + 1;
      if (first > last) continue;
      const own = this.boundCopies(this.period[phase], first, single ? first : last);
      joined = joined ? either(joined, own) : own;
    }
    if (!joined) throw new Error('A span has no level.');
    return outer && !single ? cutTo(joined, outer) : joined;
  }

  /** Over the copies of a node that lie from `first` to `last` periods further back. */
  private boundCopies(node: TreeNode, first: number, last: number): SpanNode {
    if (node.member) return this.boundMember(node.member, first, last);
    const children = this.source.alphabet.map((_, symbol) => {
      const child = symbol === node.repeats?.symbol ? undefined : node.children[symbol];
      return child && this.boundCopies(child, first, last);
    });
    const parts = children.filter((child) => child !== undefined);
    return {
      low: parts.map(({ low }) => low).reduce(lesser),
      high: parts.map(({ high }) => high).reduce(lesser),
      children,
    };
  }

  private boundMember({ context, index }: Member, first: number, last: number): SpanNode {
    const stride = this.strides.get(context) ?? strideOf(context);
    this.strides.set(context, stride);
    const membersPerPeriod = this.period.length / stride;
    const range = { low: index + first * membersPerPeriod, high: index + last * membersPerPeriod };
    const bounds = new Bounds(this.source, [], { slot: context.family?.slot ?? -1, index: range });
    const law = first === last && lawOfMember(this.source, { context, index: range.low }, this.limits);
    const { low, high } = law ? { low: law, high: law } : boundLaw(context, bounds);
    this.meter.charge(BOUNDING_A_NODE * (4 + bounds.cost));
    return { low, high, children: [] };
  }
}

/** Where one has a context and the other goes on, the context stands for each of its older symbols. */
function either(a: SpanNode, b: SpanNode): SpanNode {
  const children = (a.children.length > 0 ? a : b).children.map(
    (child, symbol) => child && either(a.children[symbol] ?? a, b.children[symbol] ?? b),
  );
  return { low: lesser(a.low, b.low), high: greater(a.high, b.high), children };
}

function cutTo({ low, high, children }: SpanNode, outer: SpanNode): SpanNode {
  return {
    low: greater(low, outer.low),
    high: lesser(high, outer.high),
    children: children.map((child, symbol) => child && cutTo(child, outer.children[symbol] ?? outer)),
  };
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
