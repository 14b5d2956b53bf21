/**
 * The contexts as a tree, read from the latest symbol back. An infinite family is written out until its
 * run is longer than anything else in the file, and for one period more; from there on, the levels repeat.
 */
import { Refusal } from '../../diagnostics';
import { limitReached } from '../../limits';
import type { Work } from '../../work';
import { evaluate } from '../evaluate';
import type { Expression } from '../program';
import type { Context, Source } from '../source';
import { environmentOf, type Member } from './next-law';

export interface TreeNode {
  parent?: TreeNode;
  /** The oldest symbol of the node's word. */
  symbol: number;
  depth: number;
  children: (TreeNode | undefined)[];
  member?: Member;
  /** A second context with the same word. */
  duplicate?: Member;
  /** This node and its side branches repeat for ever, each time `period` more of this symbol further back. */
  repeats?: { symbol: number; anchor: TreeNode; period: number };
}

interface Run {
  symbol: number;
  count: number;
}

/** A family as the symbols before its run, the run at index 0, what each member adds to it, and the rest. */
interface Shape {
  older: Run[];
  run: Run;
  stride: number;
  newer: Run[];
}

/** Parents come before their children. */
export function buildTree(source: Source, contexts: Context[], work: Work): TreeNode[] {
  const builder = new TreeBuilder(source, work);
  const infinite = [];
  for (const context of contexts) {
    const { from = 0, to = 0 } = context.family ?? {};
    const shape = to === Infinity ? shapeOf(context) : undefined;
    if (shape) infinite.push({ context, from, shape });
    else builder.addMembers(context, from, to);
  }
  const lengthOf = (runs: Run[]): number => runs.reduce((sum, { count }) => sum + count, 0);
  let longest = builder.nodes.reduce((most, { depth }) => Math.max(most, depth), 0);
  for (const { from, shape } of infinite)
    longest = Math.max(longest, from * shape.stride + lengthOf([...shape.older, shape.run, ...shape.newer]));
  const period = infinite.reduce((multiple, { shape }) => leastCommonMultiple(multiple, shape.stride), 1);
  for (const { context, from, shape } of infinite) {
    const { symbol, count } = shape.run;
    builder.addMembers(context, from, Math.floor((longest + period - count) / shape.stride));
    const repeats = { symbol, anchor: builder.descend(shape.newer), period };
    for (let level = longest + 1; level <= longest + period; level++)
      builder.descend([{ symbol, count: level }, ...shape.newer]).repeats = repeats;
  }
  return builder.nodes;
}

function leastCommonMultiple(a: number, b: number): number {
  let divisor = a;
  for (let rest = b; rest > 0;) [divisor, rest] = [rest, divisor % rest];
  return (a / divisor) * b;
}

/** By how many symbols the run of an infinite family grows with each member. */
export function strideOf(context: Context): number {
  return shapeOf(context)?.stride ?? 1;
}

/** A node's symbols, oldest first, as far as `ancestor`. */
export function wordOf(node: TreeNode, ancestor?: TreeNode): number[] {
  const word = [];
  for (; node.parent && node !== ancestor; node = node.parent) word.push(node.symbol);
  return word;
}

class TreeBuilder {
  readonly nodes: TreeNode[] = [{ symbol: 0, depth: 0, children: [] }];
  /** By node and symbol, the nodes along that run: a family need not walk it again for each member. */
  private readonly spines = new Map<TreeNode, TreeNode[][]>();

  constructor(
    private readonly source: Source,
    private readonly work: Work,
  ) {}

  addMembers(context: Context, from: number, to: number): void {
    const { family, pattern } = context;
    for (let index = from; index <= to; index++) {
      const environment = environmentOf(this.source, this.work.limits);
      if (family) environment.locals[family.slot] = index;
      const runs = pattern.map(({ symbol, repeat }) => {
        const count = evaluate(repeat, environment);
        if (count >= 0) return { symbol, count };
        const message = `For ${family?.name} = ${index}, a symbol is repeated ${count} times.`;
        throw new Refusal('out-of-range', message, repeat.range);
      });
      const node = this.descend(runs);
      if (node.member) {
        node.duplicate ??= { context, index };
        if (node.member.context === context) return;
      } else node.member = { context, index };
    }
  }

  /** The node of a word, given oldest first; it is made if need be. */
  descend(runs: Run[]): TreeNode {
    return runs.reduceRight((start, { symbol, count }) => {
      if (count === 1) return this.child(start, symbol);
      const spines = this.spines.get(start) ?? [];
      this.spines.set(start, spines);
      const spine = (spines[symbol] ??= [start]);
      while (spine.length <= count) spine.push(this.child(spine[spine.length - 1], symbol));
      return spine[count];
    }, this.nodes[0]);
  }

  private child(parent: TreeNode, symbol: number): TreeNode {
    let child = parent.children[symbol];
    if (!child) {
      child = parent.children[symbol] = { parent, symbol, depth: parent.depth + 1, children: [] };
      if (this.nodes.push(child) > this.work.limits.trieNodes)
        throw limitReached(
          'trieNodes',
          this.work.limits,
          'The context tree is too large',
          this.source.header,
        );
      if (this.nodes.length % 1024 === 0) this.work.checkpoint('Building the context tree');
    }
    return child;
  }
}

/** Undefined if the pattern is the same for all members, which then overlap. */
function shapeOf({ pattern, range }: Context): Shape | undefined {
  const runs: (Run & { slope: number })[] = [];
  for (const { symbol, repeat } of pattern) {
    const [slope, count] = linearForm(repeat);
    const last = runs.at(-1);
    if (last?.symbol === symbol)
      Object.assign(last, { slope: last.slope + slope, count: last.count + count });
    else if (slope !== 0 || count !== 0) runs.push({ symbol, slope, count });
  }
  const growing = runs.filter(({ slope }) => slope !== 0);
  if (growing.length === 0) return undefined;
  const at = runs.indexOf(growing[0]);
  const stride = growing[0].slope;
  if (growing.length === 1 && Number.isSafeInteger(stride) && stride > 0)
    return { older: runs.slice(0, at), run: runs[at], stride, newer: runs.slice(at + 1) };
  throw new Refusal(
    'unsupported',
    'In an infinite family, exactly one run must grow, and by the same count with each member, ' +
      'as in 0 1^k or 0 1^(2*k+1) 0.',
    range,
  );
}

/** The slope and the value at 0 of an expression in one local; NaN if it is not linear. */
function linearForm(node: Expression): [number, number] {
  if (node.op === 'constant') return [0, node.value];
  if (node.op === 'local') return [1, 0];
  if (node.op !== 'binary') return [NaN, NaN];
  const [[a, b], [c, d]] = [linearForm(node.left), linearForm(node.right)];
  if (node.fn === '+') return [a + c, b + d];
  if (node.fn === '-') return [a - c, b - d];
  return node.fn === '*' && a * c === 0 ? [a * d + b * c, b * d] : [NaN, NaN];
}
