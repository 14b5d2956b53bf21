/** A source, checked and ready to use. */
import { type Diagnostic, hasErrors, Refusal } from '../../diagnostics';
import type { Work } from '../../work';
import type { Source } from '../source';
import { Bounds } from './bounds';
import { buildTree, type TreeNode } from './context-tree';
import { checkDictionary } from './dictionary';
import { formulaPasts } from './formula-pasts';
import { intervalsOf } from './next-law';
import type { Meter, Pasts } from './pasts';
import type { Tail } from './tail';
import { treePasts } from './tree-pasts';
import { checkContext, checkFormula } from './validity';

export interface Memory {
  source: Source;
  root: Pasts;
  tails: Tail[];
  /** How many symbols back the next one can depend; may be Infinity. */
  depth: number;
}

interface Reviewed {
  diagnostics: Diagnostic[];
  nodes: TreeNode[];
}

const reviewed = new WeakMap<Source, Reviewed>();

/** What is wrong with the contexts and the probabilities. */
export function review(source: Source, work: Work): Reviewed {
  let result = reviewed.get(source);
  if (!result) reviewed.set(source, (result = reviewAfresh(source, work)));
  return result;
}

/**
 * Throws the source's first error. Bounds are worked out on demand and remembered, so each call gives a
 * memory of its own: what it charges to `meter` depends on no other use of the source.
 */
export function memoryOf(source: Source, work: Work, meter = checkpoints(work)): Memory {
  const { diagnostics, nodes } = review(source, work);
  const failure = diagnostics.find(({ severity }) => severity === 'error');
  if (failure) throw new Refusal(failure.code, failure.message, failure.range, failure.fixes);
  const { kernel } = source;
  if (kernel.by === 'contexts') {
    const { root, tails } = treePasts(source, nodes, work.limits, meter);
    const depth = tails.length > 0 ? Infinity : nodes.reduce((most, node) => Math.max(most, node.depth), 0);
    return { source, root, tails, depth };
  }
  const bounds = new Bounds(source, []);
  intervalsOf(kernel, bounds);
  const depth = bounds.slowestRatio > 0 ? Infinity : bounds.deepestLag;
  return { source, root: formulaPasts(source, kernel, work.limits, meter), tails: [], depth };
}

function checkpoints(work: Work): Meter {
  return { charge: () => work.checkpoint('Bounding the probabilities') };
}

function reviewAfresh(source: Source, work: Work): Reviewed {
  const { kernel } = source;
  if (kernel.by === 'formula') return { diagnostics: checkFormula(source, kernel, work), nodes: [] };
  const diagnostics = kernel.contexts.flatMap((context) => checkContext(source, context, work));
  try {
    const nodes = buildTree(source, kernel.contexts, work);
    diagnostics.push(...checkDictionary(source, kernel.contexts, nodes));
    return { diagnostics, nodes: hasErrors(diagnostics) ? [] : nodes };
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
    return { diagnostics: [...diagnostics, thrown.diagnostic], nodes: [] };
  }
}
