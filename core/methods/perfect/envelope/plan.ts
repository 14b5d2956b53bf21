/** Chooses between the envelope and the explored chain, and says why where neither can work. */
import { requireOneClosedClass } from '../../../checks/classes';
import { Refusal } from '../../../diagnostics';
import { limitReached } from '../../../limits';
import type { Chain } from '../../../model/chain';
import type { EventSystem } from '../../../model/event-system';
import { toChain, tryToChain } from '../../../model/to-chain';
import { counted } from '../../../text';
import type { MethodContext } from '../../method';
import type { SampleRequest, SamplerPlan } from '../family';
import { planListed } from '../listed/plan';
import type { ListedSetup } from '../listed/sampler';
import { type Obstacle, planEnvelope } from './plan-envelope';
import type { EnvelopeSetup } from './sampler';

type EventPlan = SamplerPlan<EnvelopeSetup | ListedSetup, unknown>;

/** A model this small is always explored, which finds its faults and classes for certain. */
const SMALL = { states: 5000, cells: 64 };
/** With this few states, following each is as quick as a box, and easier to picture. */
const FEW_STATES = 32;
/** A model of few cells is explored this far once its envelope proves slow. */
const MEDIUM_STATES = 1e5;
/** How far a model is explored once its envelope has failed. */
const LARGE = { states: 5e5, cells: 2e7 };
/** Samples are then most unlikely to reach the limit, so refusing those that do biases nothing. */
const PILOT_SHARE_OF_LIMIT = 1 / 16;
/** About what following one listed state costs, in updates: an envelope must beat that. */
const UPDATES_PER_STATE = 200;

export function planEvents(system: EventSystem, request: SampleRequest, context: MethodContext): EventPlan {
  const { coupling } = request;
  if (coupling !== 'auto' && coupling !== 'envelope')
    return planListed(toChain(system, context), request, context);
  const small = system.cellCount <= SMALL.cells ? tryToChain(system, SMALL.states, context) : undefined;
  if (small) requireOneClosedClass(small);
  const budget = context.limits.couplingWork * PILOT_SHARE_OF_LIMIT;

  if (coupling === 'envelope') {
    const plan = planEnvelope(system, small, request, { budget, maySplit: true }, context);
    if ('setup' in plan) return plan;
    const listing = small
      ? `Use --coupling auto, which lists its ${counted(small.size, 'state')}`
      : 'Use --coupling auto, which lists the states where they are few enough, or regenerative';
    throw refusalOf(plan, listing, system, context);
  }

  if (small && small.size <= FEW_STATES) return listed(small, '', request, context);
  const hasAlternative = (): boolean =>
    system.cellCount <= SMALL.cells && tryToChain(system, MEDIUM_STATES, context) !== undefined;
  const effort = small
    ? { budget: Math.min(budget, UPDATES_PER_STATE * small.size), maySplit: false }
    : { budget, maySplit: true, hasAlternative };
  const plan = planEnvelope(system, small, request, effort, context);
  if ('setup' in plan) return plan;
  const most = Math.floor(Math.min(LARGE.states, LARGE.cells / system.cellCount, context.limits.states));
  const chain = small ?? tryToChain(system, most, context);
  if (chain)
    return listed(
      chain,
      plan.refusal ? `${plan.cause} ` : 'The envelope did not close soon enough. ',
      request,
      context,
    );
  const remedy =
    'The states are also too many to list. Use regenerative or simulate, which give estimates with intervals';
  throw refusalOf(plan, remedy, system, context);
}

function listed(chain: Chain, why: string, request: SampleRequest, context: MethodContext): EventPlan {
  const plan = planListed(chain, request, context);
  const reason = `${why}The model's ${counted(chain.size, 'state')} ${chain.size === 1 ? 'was' : 'were'} listed. ${plan.method.reason}`;
  return { ...plan, method: { ...plan.method, reason } };
}

function refusalOf(
  { cause, refusal }: Obstacle,
  remedy: string,
  system: EventSystem,
  { limits }: MethodContext,
): Refusal {
  const message = `There is no exact sample by envelopes. ${cause} ${remedy}`;
  return refusal
    ? new Refusal('no-envelope', `${message}.`, refusal.diagnostic.range)
    : limitReached('couplingWork', limits, message, system.header);
}
