/** Goes over a sample's draws again, and keeps each trie before and after pruning. */
import { Refusal } from '../../../diagnostics';
import type { Limits } from '../../../limits';
import { Level } from '../../../model/memory/level';
import { memoryOf } from '../../../model/memory/memory';
import { writeRun } from '../../../model/memory/words';
import type { Source } from '../../../model/source';
import { forPicture } from '../../../report/pictures';
import type { TrieNode, TrieStep, TrieTrace } from '../../../report/source';
import { unattended } from '../../../work';
import { Budget, Interrupted } from './budget';
import type { Process } from './process';
import { RuleTries } from './rule-tries';
import { Combiner, type Trie } from './trie';

const MOST_OPERATIONS = 2e6;
const MOST_NODES_IN_A_TRIE = 31;
const MOST_NODES_IN_A_TRACE = 600;

/** Empty if the tries are too costly, as they may be where the regeneration rule drew the sample. */
export function traceTries(source: Source, process: Process, limits: Limits): TrieTrace[] {
  const { alphabet } = source;
  const budget = new Budget();
  const tries = new RuleTries(new Level(memoryOf(source, unattended(limits), budget).root), limits, budget);
  const [pruning, unpruned] = [true, false].map((prunes) => new Combiner(alphabet.length, budget, prunes));
  budget.reset(MOST_OPERATIONS, () => false);
  const steps: TrieStep[] = [];
  let nodes = 0;
  try {
    let trie: Trie | undefined;
    let back = 0;
    for (; typeof trie !== 'number'; back++) {
      const u = process.drawAt(back);
      const rule = tries.at(u);
      if (nodes < MOST_NODES_IN_A_TRACE) {
        const combined = nodesOf(trie ? unpruned.combine(rule, trie) : rule, alphabet);
        steps.push({ time: 0 - back, u: forPicture(u), rule: nodesOf(rule, alphabet), combined });
        nodes += combined.length + steps[back].rule.length;
      }
      trie = trie ? pruning.combine(rule, trie) : rule;
      budget.charge(10);
    }
    return [{ steps, skipped: back - steps.length, symbol: trie }];
  } catch (thrown) {
    if (thrown instanceof Interrupted || (thrown instanceof Refusal && thrown.diagnostic.code === 'limit'))
      return [];
    throw thrown;
  }
}

function constantOf(trie: Trie): number | undefined {
  const symbols = new Set<number>();
  for (const pending = [trie]; pending.length > 0 && symbols.size < 2;) {
    const next = pending.pop() ?? 0;
    if (typeof next === 'number') symbols.add(next);
    else pending.push(...next.children);
  }
  return symbols.size === 1 ? [...symbols][0] : undefined;
}

function nodesOf(root: Trie, alphabet: string[]): TrieNode[] {
  const nodes: TrieNode[] = [{}];
  const tries = [root];
  for (const [position, trie] of tries.entries()) {
    const node = nodes[position];
    node.label = constantOf(trie);
    if (typeof trie === 'number') continue;
    if (nodes.length + trie.children.length > MOST_NODES_IN_A_TRIE) {
      node.cut = true;
      continue;
    }
    const { symbol, length, children } = trie;
    children.forEach((child, older) => {
      const side = length > 1 ? ` ${writeRun(alphabet, symbol, 1)}^k, k = 0..${length - 1}` : '';
      const edge =
        older === symbol ? writeRun(alphabet, symbol, length) : writeRun(alphabet, older, 1) + side;
      nodes.push({ parent: position, edge, ...(node.label !== undefined && { pruned: true }) });
      tries.push(child);
    });
  }
  return nodes;
}
