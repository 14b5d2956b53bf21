import type { Chain } from '../../model/chain';
import { stateName } from '../../model/state-names';
import { deriveKey } from '../../random/key';
import type { RuleComparison } from '../../report/coupling';
import type { Estimate, StateEstimate } from '../../report/report';
import { proportionInterval } from '../../statistics/intervals';
import { groupDigits } from '../../text';
import type { MethodContext } from '../method';
import { type Coupling, Couplings, type ListedRule } from '../perfect/listed/couplings';
import { notesOn } from '../perfect/listed/explain';
import { neverMeet } from '../perfect/listed/pairs';
import { briskRun, longestPilot, Pilot } from '../perfect/listed/pilot';
import { stripsOf } from '../perfect/listed/strips';
import { LISTED_RULES } from '../perfect/request';
import type { WordCounts } from '../perfect/word-tally';
import { quickLongRun } from '../solve/quick';
import type { Entrant } from './entrant';
import { solveCoupling } from './exact';
import { type ForwardRun, ForwardSampler, type ForwardSetup } from './forward-sampler';

/** In updates: how long a rule may take to end once, when it is one of several. */
const PATIENCE = 2e7;
const MOST_ENTRIES_FOR_HEURISTICS = 1e6;
const MOST_STATES_DRAWN = 12;
const RUNS_DRAWN = 4;
const ROUNDING_OF_A_STEP = 2 ** -50;
const FEWEST_DIGITS = 2;
/** A longer forward law is cut down to its likeliest states. */
const MOST_STATES_LISTED = 200;

interface Setting {
  chain: Chain;
  stationary?: Float64Array;
  budget: number;
  confidence: number;
  context: MethodContext;
}

export function listedEntrants(
  chain: Chain,
  rule: ListedRule | 'auto',
  confidence: number,
  context: MethodContext,
): Entrant[] {
  const couplings = new Couplings(chain, context);
  const most = longestPilot(context.limits);
  const budget = rule === 'auto' ? Math.min(most, Math.max(PATIENCE, briskRun(chain.size))) : most;
  const setting = { chain, stationary: quickLongRun(chain, context), budget, confidence, context };
  const compared = rule === 'auto' ? LISTED_RULES.map((each) => couplings[each]()) : [couplings.named(rule)];
  if (rule === 'auto' && couplings.aperiodic.size > 2 && chain.target.length <= MOST_ENTRIES_FOR_HEURISTICS) {
    const monotone = couplings.monotone('as listed') ?? couplings.monotone('reordered');
    const inverse = monotone ?? couplings.inverseReordered();
    compared.push(inverse.variant ? inverse : undefined, couplings.alias('slots not aligned'));
  }
  return compared.flatMap((coupling) => (coupling ? [entrantOf(coupling, setting)] : []));
}

function entrantOf(coupling: Coupling, setting: Setting): Entrant {
  const { chain, budget, context } = setting;
  const { rule, variant, table, module, monotone, bound, nameOf } = coupling;
  const setup: ForwardSetup = { family: 'forward', table, module, monotone, limits: context.limits };
  const pilot = new Pilot(coupling, context.key, context);
  const verdict = pilot.decide();
  const notes = notesOn(chain, coupling);
  const known: RuleComparison = { rule, variant, coalesces: verdict.coalesces, pictures: {} };
  const entrant: Entrant = { known, diagnostics: [], bound };
  const isDrawn = table.size <= MOST_STATES_DRAWN;
  const withRuns = (runs: ForwardRun[]): RuleComparison['pictures'] => ({
    ...known.pictures,
    ...(isDrawn && {
      forwardRuns: { states: Array.from({ length: table.size }, (_, i) => nameOf(i)), runs },
    }),
  });
  known.pictures = { ...known.pictures, strips: stripsOf(coupling) };

  if (verdict.coalesces === false) {
    const sampler = new ForwardSampler(setup);
    sampler.begin(deriveKey(context.key, 'picture'));
    known.witness = [nameOf(verdict.witness[0]), nameOf(verdict.witness[1])];
    known.meanTime = { value: 'inf' };
    known.pictures = withRuns(isDrawn ? [sampler.firstSteps()] : []);
    if (!variant) entrant.diagnostics.push(neverMeet(chain, coupling, verdict.witness));
  } else {
    if (verdict.coalesces) Object.assign(known, solvedExactly(coupling, setting));
    if (pilot.run(budget)) {
      known.coalesces = true;
      pilot.refine(budget);
      entrant.runs = {
        setup,
        cost: pilot.forwardCost,
        traced: isDrawn ? RUNS_DRAWN : 0,
        describe: (meetings, runs: ForwardRun[]) => ({
          forward: known.forward ?? measuredLaw(meetings, coupling, setting),
          pictures: withRuns(runs),
        }),
      };
    } else notes.push(`Too slow to run: the trajectories had not met after ${groupDigits(budget)} updates.`);
  }
  if (notes.length > 0) known.note = notes.join(' ');
  return entrant;
}

function solvedExactly(coupling: Coupling, setting: Setting): Partial<RuleComparison> {
  const exact = solveCoupling(coupling.table);
  // Each step of the rule is off by the rounding of its cuts, which adds up over the time to meet.
  const digits = exact ? Math.floor(-Math.log10(Math.max(1, exact.meanTime) * ROUNDING_OF_A_STEP)) : NaN;
  if (!exact || !(digits >= FEWEST_DIGITS)) return {};
  const rounded = (value: number): Estimate => ({ value: Number(value.toPrecision(digits)) });
  const { stationary, chain } = setting;
  const law = new Float64Array(chain.size);
  exact.forward.forEach((probability, i) => (law[coupling.steps.original[i]] = probability));
  const distance = stationary?.reduce((sum, p, state) => sum + Math.abs(p - law[state]) / 2, 0);
  return {
    meanTime: rounded(exact.meanTime),
    forward: listLaw(law, rounded, setting),
    // Later digits would show a bias where there is none.
    ...(distance !== undefined && { forwardBias: Number(distance.toFixed(Math.min(12, digits))) }),
  };
}

function measuredLaw({ cells, counts }: WordCounts, { steps }: Coupling, setting: Setting): StateEstimate[] {
  const law = new Float64Array(setting.chain.size);
  counts.forEach((count, word) => (law[steps.original[cells[word]]] = count));
  const runs = counts.reduce((a, b) => a + b);
  return listLaw(law, (count) => proportionInterval(count, runs, setting.confidence), setting);
}

function listLaw(
  weights: Float64Array,
  estimate: (weight: number) => Estimate,
  { chain, stationary }: Setting,
): StateEstimate[] {
  let states = [...weights.keys()];
  if (states.length > MOST_STATES_LISTED) {
    const byWeight = states.filter((state) => weights[state] > 0).sort((a, b) => weights[b] - weights[a]);
    states = byWeight.slice(0, MOST_STATES_LISTED).sort((a, b) => a - b);
  }
  return states.map((state) => ({
    state: stateName(chain.names, state),
    ...estimate(weights[state]),
    ...(stationary && { exact: stationary[state] }),
  }));
}
