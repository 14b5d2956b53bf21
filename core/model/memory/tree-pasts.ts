import type { Limits } from '../../limits';
import type { Source } from '../source';
import type { TreeNode } from './context-tree';
import { lawOfMember } from './next-law';
import { lesser, type Meter, type Pasts } from './pasts';
import { Tail } from './tail';

class Branch implements Pasts {
  readonly isLeaf = false;
  readonly low: number[];

  constructor(
    private readonly children: Pasts[],
    readonly heavy: number,
  ) {
    this.low = children.map(({ low }) => low).reduce(lesser);
  }

  older(symbol: number): Pasts {
    return this.children[symbol];
  }
}

export class Leaf implements Pasts {
  readonly isLeaf = true;
  readonly heavy = 0;

  constructor(readonly low: number[]) {}

  older(): Pasts {
    return this;
  }
}

/** Sibling contexts with one law are a single context. */
export function branchOf(children: Pasts[], heavy = 0): Pasts {
  const [{ low }] = children;
  const isSame = children.every((child) => child.isLeaf && child.low.every((p, symbol) => p === low[symbol]));
  return isSame ? new Leaf(low) : new Branch(children, heavy);
}

/** Fills in a complete tree from its leaves up. */
export function treePasts(
  source: Source,
  nodes: TreeNode[],
  limits: Limits,
  meter: Meter,
): { root: Pasts; tails: Tail[] } {
  const tails: Tail[] = [];
  const built = new Map<TreeNode | undefined, { pasts: Pasts; size: number }>();
  for (const node of nodes.toReversed()) {
    meter.charge(100 * source.alphabet.length);
    if (node.member) {
      built.set(node, { pasts: new Leaf(lawOfMember(source, node.member, limits)), size: 1 });
      continue;
    }
    const children = source.alphabet.map((_, symbol) => {
      const child = built.get(node.children[symbol]);
      built.delete(node.children[symbol]);
      if (child) return child;
      tails.push(new Tail(symbol, node, source, limits, meter));
      return { pasts: tails[tails.length - 1].pasts(0), size: 1 };
    });
    const sizes = children.map(({ size }) => size);
    const heavy = node.repeats?.symbol ?? sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)));
    const pasts = branchOf(
      children.map((child) => child.pasts),
      heavy,
    );
    built.set(node, { pasts, size: sizes.reduce((a, b) => a + b, 1) });
  }
  const [{ pasts: root }] = built.values();
  return { root, tails };
}
