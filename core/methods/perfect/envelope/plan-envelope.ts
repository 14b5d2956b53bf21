import { describeFaults } from '../../../checks/envelope';
import { type Diagnostic, info } from '../../../diagnostics';
import { createStepper } from '../../../kernel/create-stepper';
import { conservedSum } from '../../../kernel/envelope/conservation';
import { type Action, Derivation } from '../../../kernel/envelope/derivation';
import { compileEnvelope, type EnvelopeKernel } from '../../../kernel/envelope/kernel';
import { NoEnvelope } from '../../../kernel/envelope/refusal';
import { Ranges } from '../../../kernel/ranges';
import type { Chain } from '../../../model/chain';
import type { EventSystem } from '../../../model/event-system';
import { formatCells, unpackState } from '../../../model/state-names';
import { counted, groupDigits } from '../../../text';
import type { MethodContext } from '../../method';
import type { RewardRange, SampleRequest, SamplerPlan, StateCoding } from '../family';
import { rangeOf, stateCoding } from '../listed/plan';
import { type EnvelopeTrace, samplesToShow } from './pictures';
import { Pilot, type PilotRequest, type Tuning } from './pilot';
import type { EnvelopeSetup } from './sampler';
import { explainStall } from './stall';

/** Why a model was not sampled by envelopes, as whole sentences. */
export interface Obstacle {
  cause: string;
  /** Set where the model has no envelope; otherwise it did not close within the budget. */
  refusal?: NoEnvelope;
}

/** The samples of a model that is too large to list are counted state by state up to this width. */
const WIDEST_TALLY = 8;
/** In updates: a step of a path, and reading a cell for the rewards. */
const PATH_STEP = 15;
const READING_A_CELL = 4;

/** `chain` is the explored chain, where that is small. */
export function planEnvelope(
  system: EventSystem,
  chain: Chain | undefined,
  request: SampleRequest,
  effort: Omit<PilotRequest, 'samples' | 'stopsOnReward'>,
  context: MethodContext,
): SamplerPlan<EnvelopeSetup, EnvelopeTrace> | Obstacle {
  let compiled;
  try {
    compiled = compile(system, request, context);
  } catch (thrown) {
    if (thrown instanceof NoEnvelope) return { cause: thrown.message, refusal: thrown };
    throw thrown;
  }
  const { actions, kernel, stopsOnReward } = compiled;
  if (system.constraint && !chain) requireValidStart(system, context);
  const monotone = actions.every(({ isMonotone }) => isMonotone);
  const tuning = new Pilot(
    system,
    kernel,
    { ...effort, samples: request.samples, stopsOnReward },
    context,
  ).tune();
  if (!('horizon' in tuning)) return { cause: explainStall(system, monotone, tuning, context) };

  const stepsPerGap = system.kind === 'ctmc' ? 1 + kernel.totalWeight * request.every : 1;
  const numbering = chain && numberingOf(chain);
  return {
    setup: {
      family: 'envelope',
      system,
      kernel,
      tuning,
      request,
      stopsOnReward,
      numbering,
      limits: context.limits,
    },
    rule: 'envelope',
    method: explain(monotone, tuning),
    // A chain that was explored has no fault in any state that can be reached.
    diagnostics: chain ? [] : [...describeFaults(actions), ...checkObservable(system, request)],
    cost:
      (request.timesOnly ? tuning.cost + 10 * Math.min(tuning.meanTime, 5000) : tuning.cost) +
      READING_A_CELL * system.cellCount +
      (request.length - 1) * stepsPerGap * PATH_STEP,
    states: chain ? stateCoding(chain) : codingOfCells(system),
    rewards: rewardRanges(system, chain),
    time: { name: request.timesOnly ? 'Coupling time' : 'Steps back' },
    tracedSamples: samplesToShow(system),
    describe: (traces) => ({
      answer: {
        envelope: {
          monotone,
          ...(tuning.splitAt > 1 && { splitAt: tuning.splitAt }),
          ...(traces[0]?.closing && {
            pictures: {
              closing: traces[0].closing,
              samples: traces.map(({ sample }) => sample).filter(({ length }) => length),
            },
          }),
        },
      },
    }),
  };
}

function compile(
  system: EventSystem,
  { stopOn }: SampleRequest,
  context: MethodContext,
): { actions: Action[]; kernel: EnvelopeKernel; stopsOnReward: boolean } {
  const derivation = new Derivation(system, context);
  const actions = derivation.actions();
  // A reward may be settled although the state never is.
  const conserved = stopOn === undefined && conservedSum(derivation, actions);
  if (conserved)
    throw new NoEnvelope(
      `No event changes ${conserved}, and a box also holds states with other values of it, which never meet. That is usual in a closed network.`,
      system.header,
    );
  let reward;
  try {
    reward = stopOn === undefined ? undefined : derivation.rewardBounds(system.rewards[stopOn]);
  } catch (thrown) {
    // A reward with no bounds is still settled once the state is.
    if (!(thrown instanceof NoEnvelope)) throw thrown;
  }
  return {
    actions,
    kernel: compileEnvelope(derivation, actions, reward),
    stopsOnReward: reward !== undefined,
  };
}

/** The bounds assume that the constraint holds before each move; the stepper refuses a start that breaks it. */
function requireValidStart(system: EventSystem, context: MethodContext): void {
  const stepper = createStepper(system, { clock: 'sampled' }, context);
  stepper.seed(context.key);
  stepper.drawInitial();
}

function explain(monotone: boolean, { horizon, splitAt }: Tuning): { name: string; reason: string } {
  const bounds = monotone
    ? 'Every event is proved monotone, so the lowest and the highest trajectory enclose all others.'
    : 'Bounds on each cell, derived from the events, enclose every trajectory.';
  const splitting =
    splitAt > 1 ? ` A box of at most ${groupDigits(splitAt)} states is followed state by state.` : '';
  return {
    name: `coupling from the past, ${monotone ? 'two trajectories' : 'envelopes'}`,
    reason: `${bounds}${splitting} After a pilot run, samples start ${counted(horizon, 'step')} back.`,
  };
}

function checkObservable(
  { rewards, cellCount, header }: EventSystem,
  { timesOnly }: SampleRequest,
): Diagnostic[] {
  if (timesOnly || rewards.length > 0 || cellCount <= WIDEST_TALLY) return [];
  const message =
    'The model has no reward, and too many states for a distribution. Add a reward to estimate, or write the samples with --samples-out.';
  return [info('no-reward', message, header)];
}

function numberingOf({ names, size }: Chain): Map<string, number> {
  if (names.scheme !== 'packed') throw new Error('An explored chain has packed states.');
  return new Map(Array.from({ length: size }, (_, state) => [unpackState(names, state).join(), state]));
}

function codingOfCells({ cellCount, variables }: EventSystem): StateCoding {
  return {
    width: cellCount,
    tally: cellCount <= WIDEST_TALLY,
    name: (cells) => formatCells(variables, cells),
  };
}

function rewardRanges(system: EventSystem, chain: Chain | undefined): RewardRange[] {
  if (chain)
    return chain.rewards.map(({ name, values }) => rangeOf(name, values, Uint32Array.from(values.keys())));
  const ranges = new Ranges(system.variables);
  return system.rewards.map(({ name, value }) => ({ name, ...ranges.of(value) }));
}
