/** Whether the contexts are a complete suffix dictionary: each past must end in exactly one. */
import { type Diagnostic, error } from '../../diagnostics';
import type { Context, Source } from '../source';
import { type TreeNode, wordOf } from './context-tree';
import type { Member } from './next-law';
import { writeRun, writeWord } from './words';

const MOST_REPORTED = 10;

/** A missing child. */
interface Gap {
  node: TreeNode;
  symbol: number;
}

export function checkDictionary(source: Source, contexts: Context[], nodes: TreeNode[]): Diagnostic[] {
  const overlaps = findOverlaps(source, nodes);
  return overlaps.length > 0 ? overlaps : findGaps(source, contexts[contexts.length - 1], nodes);
}

function findOverlaps({ alphabet }: Source, nodes: TreeNode[]): Diagnostic[] {
  const found = new Map<Context, Diagnostic>();
  const describe = (node: TreeNode, { context: { family, range }, index }: Member): string =>
    `${writeWord(alphabet, wordOf(node)) || 'the empty context'} ` +
    `(line ${range.line}${family ? `, ${family.name} = ${index}` : ''})`;
  for (const node of nodes) {
    if (!node.member || found.size >= MOST_REPORTED) continue;
    let [longer, other] = [node, node.duplicate];
    while (!other && longer.children.length > 0) {
      longer = longer.children.find((child) => child !== undefined) ?? longer;
      other = longer.member;
    }
    if (!other || found.has(other.context)) continue;
    const message =
      `A past that ends in ${writeWord(alphabet, wordOf(longer))} has two contexts: ` +
      `${describe(node, node.member)} and ${describe(longer, other)}. Remove or lengthen one of them.`;
    found.set(other.context, error('context-overlap', message, other.context.range));
  }
  return [...found.values()];
}

function findGaps(source: Source, last: Context, nodes: TreeNode[]): Diagnostic[] {
  const gaps = nodes.flatMap((node) => {
    const missing = node.member ? [] : [...source.alphabet.keys()].filter((symbol) => !node.children[symbol]);
    return missing.filter((symbol) => symbol !== node.repeats?.symbol).map((symbol) => ({ node, symbol }));
  });
  const inFamilies = new Map<TreeNode, Set<number>>();
  const families = gaps.flatMap((gap) => familyOf(source, gap, inFamilies) ?? []);
  const singles = gaps
    .filter(({ node, symbol }) => !inFamilies.get(node)?.has(symbol))
    .slice(0, MOST_REPORTED)
    .map(({ node, symbol }) => writeWord(source.alphabet, [symbol, ...wordOf(node)]))
    .map((word) => ({ witness: word, pattern: word }));

  const { line, column } = last.range;
  const uniform = source.alphabet.map(() => `1/${source.alphabet.length}`).join(', ');
  return [...singles, ...families].slice(0, MOST_REPORTED).map(({ witness, pattern }) => {
    const text = `context ${pattern} : ${uniform}\n`;
    const edits = [{ range: { line, column, endLine: line, endColumn: column }, text }];
    const message = `No context matches a past that ends in ${witness}. Add 'context ${pattern} : …'.`;
    return error('context-gap', message, last.range, [{ title: `Add the context ${pattern}`, edits }]);
  });
}

/** A gap in a level that repeats is an infinite family of gaps; it begins at the first level that has it. */
function familyOf({ alphabet }: Source, gap: Gap, covered: Map<TreeNode, Set<number>>) {
  let level: TreeNode | undefined = gap.node;
  while (level && !level.repeats) level = level.parent;
  if (!level?.repeats) return undefined;
  const { symbol, anchor, period } = level.repeats;
  const path = wordOf(gap.node, level);
  let first = level.depth - anchor.depth + period;
  for (; level && level.depth >= anchor.depth; level = ancestorOf(level, period), first -= period) {
    const node = path.reduceRight<TreeNode | undefined>((at, older) => at?.children[older], level);
    if (!node || node.member || node.children[gap.symbol]) break;
    covered.set(node, (covered.get(node) ?? new Set<number>()).add(gap.symbol));
  }
  const [older, newer] = [[gap.symbol, ...path], wordOf(anchor)].map((word) => writeWord(alphabet, word));
  const join = (run: string): string => [older, run, newer].filter(Boolean).join(' ');
  const [count, from] = period === 1 ? ['k', first] : [`(${period}*k${first ? `+${first}` : ''})`, 0];
  return {
    witness: join(writeRun(alphabet, symbol, first)),
    pattern: `${join(`${writeRun(alphabet, symbol, 1)}^${count}`)} for k in ${from}..inf`,
  };
}

function ancestorOf(node: TreeNode | undefined, generations: number): TreeNode | undefined {
  while (generations-- > 0) node = node?.parent;
  return node;
}
