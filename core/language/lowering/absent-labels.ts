import { warning } from '../../diagnostics';
import { listSome } from '../../text';
import { childrenOf, declarationsOf, holdsLabel, labelText, type Node } from '../syntax/tree';
import type { Lowering } from './context';

/** Numbered states are plain numbers, so `state == 0` is valid, and always false, where they count from 1. */
export function warnOfAbsentLabels({ tree, typer: { labels }, mistakes }: Lowering): void {
  const numbers = new Set(labels?.numbers);
  if (!labels || numbers.size === 0) return;
  if (declarationsOf(tree, 'param', 'let').some(({ name }) => name.name === 'state')) return;
  const nodes = [
    ...declarationsOf(tree, 'reward', 'let', 'target', 'energy').map(({ value }) => value),
    ...declarationsOf(tree, 'next').flatMap(({ probabilities }) => probabilities),
  ];
  for (const node of nodes) {
    for (const child of childrenOf(node)) nodes.push(child);
    for (const other of comparedWithLabel(node)) {
      const text = other.kind === 'number' || other.kind === 'unary' ? labelText(other) : undefined;
      if (text === undefined || numbers.has(Number(text))) continue;
      const known = listSome([...labels.positions.keys()]);
      mistakes.add(
        warning(
          'never-equal',
          `No ${labels.noun} is ${text}. The ${labels.noun}s are ${known}.`,
          other.range,
        ),
      );
    }
  }
}

function comparedWithLabel(node: Node): Node[] {
  if (node.kind === 'in')
    return holdsLabel(node.value) && node.collection.kind === 'set' ? node.collection.items : [];
  if (node.kind !== 'binary' || (node.fn !== '==' && node.fn !== '!=')) return [];
  return holdsLabel(node.left) ? [node.right] : holdsLabel(node.right) ? [node.left] : [];
}
