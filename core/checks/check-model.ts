import { hasErrors, info, Refusal } from '../diagnostics';
import type { Chain } from '../model/chain';
import type { Model } from '../model/model';
import { tryToChain } from '../model/to-chain';
import type { Findings } from '../report/report';
import { groupDigits } from '../text';
import type { Work } from '../work';
import { chainPictures } from './chain-pictures';
import { checkClasses } from './classes';
import { checkCoalescence } from './coalescence';
import { describeDoeblin } from './doeblin';
import { checkEnvelope } from './envelope';
import { checkMoves } from './moves';
import { checkPathFaults } from './path-faults';
import { checkSource } from './source';
import { structureOf } from './structure';

/** `quick` runs at every pause in typing; `full` is the `check` command. */
export type Depth = 'quick' | 'full';

/** How many states of an event model are listed in order to check it. */
const EXPLORED_STATES: Record<Depth, number> = { quick: 20_000, full: 2_000_000 };
/** And how many with nothing rejected, to see what a constraint cuts off. */
const FREE_STATES: Record<Depth, number> = { quick: 20_000, full: 200_000 };

/** Everything that can be said of a model that was read without errors. */
export function checkModel(model: Model, depth: Depth, work: Work): Findings {
  const findings: Findings = model.type === 'source' ? checkSource(model, work) : { diagnostics: [] };
  const chain = hasErrors(findings.diagnostics) ? undefined : listStates(model, depth, work, findings);
  if (chain) {
    const structure = structureOf(chain);
    findings.structure = { ...structure, pictures: chainPictures(chain, work) };
    findings.diagnostics.push(...checkClasses(chain));
    if (model.type === 'events')
      findings.diagnostics.push(...checkMoves(model, chain, FREE_STATES[depth], work));
    if (model.type === 'chain') {
      const { diagnostics, couplings } = checkCoalescence(chain, depth, work);
      findings.diagnostics.push(describeDoeblin(chain, structure.doeblin), ...diagnostics);
      findings.couplings = couplings;
    }
  }
  if (model.type === 'events' && !hasErrors(findings.diagnostics))
    findings.diagnostics.push(...checkEnvelope(model, chain !== undefined, work));
  return findings;
}

function listStates(model: Model, depth: Depth, work: Work, { diagnostics }: Findings): Chain | undefined {
  if (model.type === 'chain') return model;
  const budget = Math.min(EXPLORED_STATES[depth], work.limits.states);
  try {
    const chain = tryToChain(model, model.type === 'source' ? EXPLORED_STATES.quick : budget, work);
    if (!chain && model.type === 'events') {
      const message =
        depth === 'full'
          ? `The model is too large to list within ${groupDigits(budget)} states, so its classes and period were not checked, and faults were looked for only near the start and along one path.`
          : `The model is too large to list while you type (${groupDigits(budget)} states), so its classes and faults were not fully checked. The check command goes further.`;
      diagnostics.push(info('not-explored', message, model.header));
      if (depth === 'full') diagnostics.push(...checkPathFaults(model, work));
    }
    return chain;
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
    diagnostics.push(thrown.diagnostic);
    return undefined;
  }
}
