/** Chooses how to sample a source, by its continuity and by pilot runs on separate draws. */
import { requireOneClosedClass } from '../../../checks/classes';
import { Refusal } from '../../../diagnostics';
import { limitReached } from '../../../limits';
import { classesOf } from '../../../model/classes';
import { type Closure, closureOf } from '../../../model/memory/closure';
import type { Continuity } from '../../../model/memory/continuity';
import type { Memory } from '../../../model/memory/memory';
import type { Source } from '../../../model/source';
import { deriveKey } from '../../../random/key';
import type { MethodContext } from '../../method';
import type { SampleRequest } from '../family';
import { longestPilot } from '../listed/pilot';
import { planListed } from '../listed/plan';
import { SOURCE_RULES, type SourceRule } from './process';
import { SourceSampler, type SourceSetup } from './sampler';

export interface SourceChoice {
  setup: SourceSetup;
  /** The rule of the listed sampler, where the source's chain is coupled. */
  listed?: ReturnType<typeof planListed>;
  cost: number;
  reason: string;
}

const MOST_CLOSURE_NODES = 50_000;
/** In operations: what a first round of pilots allows a sample, and what each pilot spends in all. */
const SHORT_WAIT = 5e6;
const PILOT_SPENDING = 2e6;
const WRITING_A_SYMBOL = 50;
const NOT_WORTH_A_RIVAL = 1000;
const FEWEST_RUNS = 8;
const MOST_RUNS = 256;
/** Words longer than this are sized by extrapolation. */
const PILOT_LENGTH = 1000;
const ASKED_FOR = 'This rule was asked for.';

/** The refusal of a rule that is certain never to end, and not just unproved or slow. */
export class NeverEnds extends Refusal {}

export function chooseForSource(
  memory: Memory,
  { coefficients, obstacle, againstRegeneration }: Continuity,
  { coupling, length, stopOn }: SampleRequest,
  context: MethodContext,
): SourceChoice {
  const { source } = memory;
  const { limits } = context;
  if (obstacle) throw Refusal.of(obstacle);
  if (coupling !== 'auto' && coupling !== 'trie' && againstRegeneration) {
    const message = `${againstRegeneration} Use --coupling trie or auto.`;
    throw new (coefficients[0] === 0 ? NeverEnds : Refusal)('no-coalescence', message, source.header);
  }
  const isAuto = coupling === 'auto';
  const rules = isAuto
    ? rivalsFor(source, againstRegeneration === undefined)
    : SOURCE_RULES.filter((rule) => rule === coupling);
  const setups = rules.map((rule) => ({ family: 'source' as const, source, rule, length, stopOn, limits }));
  const ownRule = (wait: number): SourceChoice | undefined => {
    const best = cheapest(setups, Math.min(wait, longestPilot(limits)), context);
    return best && { ...best, reason: isAuto ? whyChosen(best.setup, againstRegeneration) : ASKED_FOR };
  };

  // A source that regenerates has one closed class and no period, so its chain need not be listed.
  const quick = againstRegeneration ? undefined : ownRule(SHORT_WAIT);
  if (quick) return quick;
  const closure = memory.depth < Infinity ? closureOf(memory, [], MOST_CLOSURE_NODES, context) : undefined;
  if (closure) requireOneClosedClass(closure.chain);
  const period = closure ? periodOf(closure) : 1;
  if (isAuto && closure)
    return (
      (period === 1 && againstRegeneration && ownRule(SHORT_WAIT)) || asListed(closure, setups[0], context)
    );
  const remedy = 'Use --coupling auto, which couples its contexts as a listed chain';
  if (period > 1) {
    const message = `The source has period ${period}, so pasts out of phase never agree. ${remedy}.`;
    throw new NeverEnds('no-coalescence', message, source.header);
  }
  const patient = ownRule(Infinity);
  if (patient) return patient;
  const otherwise = againstRegeneration ? ', or has more than one stationary law' : '';
  const cause = closure
    ? `The source has one stationary law, but this rule merges its pasts too slowly or never. ${remedy}`
    : `The source forgets its past too slowly${rules.includes('trie') ? ', or needs too large tries' : ''}${otherwise}`;
  const what = `A trial sample by the ${rules.join(' or ')} rule did not end. ${cause}`;
  throw limitReached('couplingWork', limits, what, source.header);
}

/** A formula's tries are full trees, so a rare deep draw can be vast in a way that no pilot shows. */
function rivalsFor({ kernel }: Source, regenerates: boolean): SourceRule[] {
  if (!regenerates) return ['trie'];
  return ['regeneration', kernel.by === 'formula' ? 'envelope' : 'trie'];
}

function cheapest(setups: SourceSetup[], most: number, context: MethodContext) {
  let best: { setup: SourceSetup; cost: number } | undefined;
  for (const setup of setups) {
    if (best && setup.rule === 'envelope' && best.cost < NOT_WORTH_A_RIVAL) break;
    const cost = pilot(setup, most, context);
    if (cost < (best?.cost ?? Infinity)) best = { setup, cost };
  }
  return best;
}

function asListed({ chain, words }: Closure, setup: SourceSetup, context: MethodContext): SourceChoice {
  const listed = planListed(chain, { coupling: 'auto', length: 1, every: 1 }, context);
  return {
    setup: { ...setup, closure: { setup: listed.setup, words } },
    listed,
    cost: listed.cost + WRITING_A_SYMBOL * setup.length,
    reason: `The source's own rules end too slowly or never, so its contexts are coupled as a listed chain. ${listed.method.reason}`,
  };
}

function periodOf({ chain }: Closure): number {
  const { period, closed } = classesOf(chain);
  return period[closed[0]];
}

/** The operations in one sample, or Infinity if a trial takes more than `most` or nears another limit. */
function pilot(setup: SourceSetup, most: number, context: MethodContext): number {
  const length = Math.min(setup.length, PILOT_LENGTH);
  const trieNodes = setup.limits.trieNodes / 16;
  const sampler = new SourceSampler({
    ...setup,
    length,
    limits: { ...setup.limits, couplingWork: most, trieNodes },
  });
  const draw = { cells: new Int32Array(0), rewards: new Float64Array(setup.source.rewards.length), time: 0 };
  const interrupt = (): boolean => {
    context.checkpoint(`Trying the ${setup.rule} rule`);
    return false;
  };
  sampler.begin(deriveKey(context.key, 'pilot', setup.rule));
  const costs = [];
  try {
    for (let spent = 0; costs.length < (spent < PILOT_SPENDING ? MOST_RUNS : FEWEST_RUNS); interrupt()) {
      sampler.sample(draw, interrupt);
      if (sampler.process.stepsBack > setup.limits.pastSymbols / 16) return Infinity;
      spent += sampler.budget.spent;
      costs.push(sampler.budget.spent);
    }
  } catch (thrown) {
    if (thrown instanceof Refusal && thrown.diagnostic.code === 'limit') return Infinity;
    throw thrown;
  }
  // The first runs also fill the caches.
  const later = costs.slice(costs.length >> 1);
  return ((later.reduce((a, b) => a + b) / later.length) * setup.length) / length;
}

function whyChosen({ rule, source }: SourceSetup, againstRegeneration?: string): string {
  if (againstRegeneration) return `The regeneration rule does not apply. ${againstRegeneration}`;
  if (source.kernel.by === 'formula' && rule === 'regeneration')
    return "The source regenerates, and this rule reads one past where a formula's tries would list them all.";
  const rival = rule === 'regeneration' ? 'trie' : 'regeneration';
  return `In a pilot run on separate draws, it took less work than the ${rival} rule.`;
}
