/**
 * A source of finite memory as a listed chain. The contexts alone are not states: a context and the next
 * symbol must also tell the next context. So wherever a word needs an older symbol, the word without its
 * latest symbol must too. The least tree with that property is the closure (Martín, Seroussi and
 * Weinberger, 2004), and its leaves are the states.
 */
import { keyFromSeed } from '../../random/key';
import { Stream } from '../../random/stream';
import type { Work } from '../../work';
import type { Chain } from '../chain';
import { evaluate } from '../evaluate';
import type { Reward } from '../program';
import { Bounds } from './bounds';
import type { Memory } from './memory';
import { pastEnvironment } from './next-law';
import type { Pasts } from './pasts';
import { writeWord } from './words';

export interface Closure {
  chain: Chain;
  /** Each state's symbols, the latest first. */
  words: number[][];
}

interface Node {
  parent?: Node;
  symbol: number;
  depth: number;
  pasts: Pasts;
  /** The node of this word without its latest symbol. */
  link?: Node;
  children: Node[];
}

/** The words of the states may be this many times as long, in all, as there may be nodes. */
const SYMBOLS_PER_NODE = 32;
const PROBES = 64;
const DEEPEST_PROBE = 64;
const BEYOND_DOUBT = 1e-14;

/** The states also tell the latest symbol and the value of each of `rewards`. Undefined past `mostNodes`. */
export function closureOf(
  memory: Memory,
  rewards: Reward[],
  mostNodes: number,
  work: Work,
): Closure | undefined {
  const { source } = memory;
  if (isVast(memory, mostNodes)) return undefined;
  const root: Node = { symbol: 0, depth: 0, pasts: memory.root, children: [] };
  const nodes = [root];
  const isRewardOpen = (node: Node): boolean => {
    const known = rewards.length > 0 ? latestFirst(node) : [];
    return rewards.some(({ value }) => {
      const bounds = new Bounds(source, known);
      const { low, high } = bounds.of(value);
      return bounds.readsUnknown && low < high;
    });
  };
  let symbols = 0;
  for (const node of nodes) {
    work.checkpoint('Listing the contexts as states');
    if (nodes.length > mostNodes || (symbols += node.depth) > SYMBOLS_PER_NODE * mostNodes) return undefined;
    if (node.children.length === 0 && (node === root || !node.pasts.isLeaf || isRewardOpen(node)))
      split(node, source.alphabet.length, nodes);
  }
  return chainOf(memory, root, rewards, work);
}

/**
 * Whether the context tree is larger than `mostNodes` beyond doubt, which random pasts show long before
 * listing it would. In a smaller tree, only a share mostNodes / size^depth of them could reach a depth.
 */
function isVast({ source: { alphabet }, root }: Memory, mostNodes: number): boolean {
  const random = new Stream(keyFromSeed('probes'));
  let probes = Array<Pasts>(PROBES).fill(root);
  for (let depth = 1; depth <= DEEPEST_PROBE; depth++) {
    probes = probes.filter(({ isLeaf }) => !isLeaf);
    const expected = (PROBES * mostNodes) / alphabet.length ** depth;
    // Chernoff's bound on the chance of so many.
    if (((Math.E * expected) / probes.length) ** probes.length < BEYOND_DOUBT) return true;
    probes = probes.map((pasts) => pasts.older(random.below(alphabet.length)));
  }
  return false;
}

function latestFirst(node: Node): number[] {
  const word = [];
  for (; node.parent; node = node.parent) word.push(node.symbol);
  return word.reverse();
}

/** Gives a leaf its children, after doing the same for the leaves that it links to. */
function split(leaf: Node, size: number, nodes: Node[]): void {
  const linked = [];
  for (let node: Node | undefined = leaf; node?.children.length === 0; node = node.link) linked.push(node);
  for (const parent of linked.reverse()) {
    for (let symbol = 0; symbol < size; symbol++) {
      const link = parent.link?.children[symbol] ?? parent;
      const pasts = parent.pasts.older(symbol);
      parent.children.push({ parent, symbol, depth: parent.depth + 1, pasts, link, children: [] });
      nodes.push(parent.children[symbol]);
    }
  }
}

/** The leaves in the tree's order, each with the leaf that follows it on each symbol. */
function leavesOf(root: Node): { leaf: Node; next: Node[] }[] {
  const leaves = [];
  const pending = [{ leaf: root, next: root.children }];
  for (let item; (item = pending.pop());) {
    const { leaf, next } = item;
    if (leaf.children.length === 0) leaves.push(item);
    for (const child of leaf.children.toReversed())
      pending.push({ leaf: child, next: next.map((node) => node.children[child.symbol] ?? node) });
  }
  return leaves;
}

function chainOf({ source }: Memory, root: Node, rewards: Reward[], work: Work): Closure {
  const leaves = leavesOf(root);
  const numbers = new Map(leaves.map(({ leaf }, state) => [leaf, state]));
  // Leaves are in the order of their latest symbol, so each row's targets ascend.
  const rows = leaves.map(({ leaf, next }) =>
    next.flatMap((node, symbol) => {
      const value = leaf.pasts.low[symbol];
      return value > 0 ? [{ to: numbers.get(node) ?? 0, value }] : [];
    }),
  );
  const entries = rows.flat();
  const rowStart = new Uint32Array(rows.length + 1);
  rows.forEach((row, state) => (rowStart[state + 1] = rowStart[state] + row.length));
  const words = leaves.map(({ leaf }) => latestFirst(leaf));
  const chain: Chain = {
    type: 'chain',
    kind: 'dtmc',
    size: leaves.length,
    rowStart,
    target: Uint32Array.from(entries, ({ to }) => to),
    value: Float64Array.from(entries, ({ value }) => value),
    names: {
      scheme: 'list',
      names: words.map((word) =>
        word.length === 1 ? source.alphabet[word[0]] : writeWord(source.alphabet, word.toReversed()),
      ),
    },
    initial: { states: Uint32Array.of(0), probabilities: Float64Array.of(1) },
    rewards: rewards.map(({ name, value, range }) => ({
      name,
      range,
      isSet: value.type === 'bool',
      values: Float64Array.from(words, (word) =>
        evaluate(value, pastEnvironment(source, word, 0, work.limits)),
      ),
    })),
    places: { header: source.header },
  };
  return { chain, words };
}
