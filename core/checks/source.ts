/** The checks of a source: its contexts, its probabilities, and what its continuity allows. */
import { type Diagnostic, hasErrors, info, Refusal } from '../diagnostics';
import { type Continuity, continuityOf } from '../model/memory/continuity';
import { Level } from '../model/memory/level';
import { type Memory, memoryOf, review } from '../model/memory/memory';
import { writeWord } from '../model/memory/words';
import type { Source } from '../model/source';
import { formatNumber } from '../report/format';
import { forPicture } from '../report/pictures';
import type { Findings } from '../report/report';
import type { ContextNode, SourceSummary } from '../report/source';
import type { Work } from '../work';

const DEPTHS_LISTED = 17;
const DEPTHS_IN_A_MESSAGE = 5;
const MOST_NODES_DRAWN = 63;
const DEEPEST_DRAWN = 16;

export function checkSource(source: Source, work: Work): Findings {
  const { diagnostics } = review(source, work);
  if (hasErrors(diagnostics)) return { diagnostics: [...diagnostics] };
  try {
    const memory = memoryOf(source, work);
    const continuity = continuityOf(memory, work.limits);
    return {
      diagnostics: [...diagnostics, continuity.obstacle ?? describeContinuity(source, continuity)],
      source: summariseSource(memory, continuity),
    };
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
    return { diagnostics: [...diagnostics, thrown.diagnostic] };
  }
}

export function summariseSource(memory: Memory, continuity: Continuity): SourceSummary {
  const { coefficients, obstacle, againstRegeneration } = continuity;
  return {
    alphabet: memory.source.alphabet,
    ...(memory.depth < Infinity && { depth: memory.depth }),
    continuity: coefficients.slice(0, DEPTHS_LISTED),
    continuous: obstacle?.code !== 'not-continuous',
    regenerates: !obstacle && !againstRegeneration,
    pictures: {
      tree: treePicture(memory),
      continuity: { name: 'continuity', x: [...coefficients.keys()], y: coefficients.map(forPicture) },
    },
  };
}

function describeContinuity(
  { header }: Source,
  { coefficients, againstRegeneration }: Continuity,
): Diagnostic {
  const shown = coefficients.slice(0, DEPTHS_IN_A_MESSAGE);
  const values = shown.map((value) => formatNumber(value, 3)).join(', ') + (shown.at(-1) === 1 ? '' : ', …');
  const reached = coefficients.at(-1) === 1 ? `reach 1 at depth ${coefficients.length - 1}` : 'tend to 1';
  const rules = againstRegeneration
    ? `so the trie rule applies, but not the regeneration rule. ${againstRegeneration}`
    : 'and the first is positive, so both the trie and the regeneration rule apply.';
  return info(
    'continuity',
    `The continuity coefficients by depth are ${values}: they ${reached}, ${rules}`,
    header,
  );
}

function treePicture({ source: { alphabet }, root }: Memory): ContextNode[] {
  const found: { level: Level; word: number[]; parent?: number }[] = [{ level: new Level(root), word: [] }];
  const nodes: ContextNode[] = [];
  for (const [position, { level, word, parent }] of found.entries()) {
    const fits = word.length < DEEPEST_DRAWN && found.length + alphabet.length <= MOST_NODES_DRAWN;
    const kind = level.pasts.isLeaf ? 'leaf' : fits ? 'inner' : 'cut';
    nodes.push({
      parent,
      symbol: word.at(0),
      context: writeWord(alphabet, word),
      probabilities: Array.from(level.low, forPicture),
      start: forPicture(level.start),
      ends: Array.from(level.ends, forPicture),
      kind,
    });
    for (let symbol = 0; kind === 'inner' && symbol < alphabet.length; symbol++)
      found.push({ level: level.older(symbol), word: [symbol, ...word], parent: position });
  }
  return nodes;
}
