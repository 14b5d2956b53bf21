/** Plans `rare`: what is estimated, how far cycles are biased, and how many there are. */
import { Refusal } from '../../../diagnostics';
import type { Chain } from '../../../model/chain';
import type { EventSystem } from '../../../model/event-system';
import { targetSet } from '../../../model/target-set';
import { deriveKey } from '../../../random/key';
import type { MethodContext, Plan } from '../../method';
import { rewardsOf } from '../../paths/models';
import { roundish } from '../../paths/sizes';
import { quickPassage } from '../../solve/quick';
import type { RegenerativeOptions } from '../description';
import { scheduleOf } from '../schedule';
import { RareResults } from './results';
import { createRareRunner, noWayOut, type RareJob } from './runner';
import { STEPS_PER_CYCLE, surveyChain, surveyEvents } from './survey';
import { COLUMN, type RareTally } from './tally';
import { Terrain } from './terrain';
import { weightedMean } from './weighted';

/** Up to this size, a listed chain's states each get an estimate. */
const MOST_ESTIMATED_STATES = 1000;
const MOST_SOLVED_STATES = 5000;
const LISTED_STEPS = 3e6;
const TASKS = 16;
const PILOT_ROUNDS = 3;
/** A number, unlike a set, may go on growing after its first change. */
const LINGERING_STEPS = 4;

/** `chain` is the model with its states listed, where that was cheap. */
export function planRare(
  model: Chain | EventSystem,
  chain: Chain | undefined,
  options: RegenerativeOptions,
  context: MethodContext,
): Plan<RareJob, RareTally> {
  const { until } = options;
  const { ground, failures, endsAtTarget, diagnostics } =
    model.type === 'chain' ? surveyChain(model, options) : surveyEvents(model, chain, options, context);
  const terrain = new Terrain(ground);
  const { home } = terrain;
  const homeName = terrain.nameOf(home);
  if (home.isTarget)
    throw new Refusal(
      'usage',
      `Cycles start in ${homeName}, where '${until}' holds already. Give another --state.`,
    );
  if (home.rates.length === 0) throw noWayOut(homeName);

  const rewards = rewardsOf(model);
  const states =
    model.type === 'chain' && model.size <= MOST_ESTIMATED_STATES && !endsAtTarget ? model.size : 0;
  if (states === 0 && rewards.length === 0 && until === undefined)
    throw new Refusal(
      'usage',
      'There is nothing to estimate. Add a reward for the failed states, or give --until.',
    );
  const varying = endsAtTarget
    ? []
    : [...rewards.keys()].filter((i) => rewards[i].span.low < rewards[i].span.high);
  const isSet = (i: number): boolean =>
    model.type === 'chain' ? model.rewards[i].isSet : model.rewards[i].value.type === 'bool';
  const stepCost = chain
    ? 1
    : Math.max(2, (home.rates.length + (model.type === 'events' ? model.cellCount : 0)) / 12);
  const defaultSteps = roundish(LISTED_STEPS / stepCost);
  // Even a short job is cut into tasks, since each gives a point of the convergence picture.
  const stepsPerTask = Math.max(
    1000,
    Math.min(defaultSteps, options.steps ?? STEPS_PER_CYCLE * (options.cycles ?? Infinity)) / TASKS,
  );
  const job: RareJob = {
    ground,
    schedule: scheduleOf(
      options,
      { stepsPerCycle: STEPS_PER_CYCLE, stepsPerTask, defaultSteps },
      context.limits,
    ),
    key: context.key,
    limits: context.limits,
    split: options.split ?? 0.5,
    endsAtTarget,
    states,
    lingering: varying.every(isSet) ? 0 : LINGERING_STEPS,
    leastWeight: 0,
    varying,
  };
  if (states === 0)
    job.leastWeight = chanceOfMeetingAll(job, terrain, Math.min(defaultSteps, job.schedule.total), context);
  const isSolvable = chain && chain.size <= MOST_SOLVED_STATES && options.state === undefined;
  const exactTime =
    isSolvable && until !== undefined
      ? quickPassage(chain, targetSet(chain, until), context)?.time
      : undefined;
  const results = new RareResults({
    job,
    options,
    terrain,
    rewards,
    failures: failures.shown,
    exactTime,
    diagnostics,
  });
  return {
    shared: job,
    taskCount: job.schedule.tasks,
    estimatesLongRun: !endsAtTarget,
    merge: (part) => results.add(part),
    rewards: () => results.watched(),
    findings: () => results.findings(),
  };
}

/**
 * A pilot's guess at the chance of what is sought. A cycle that weighs less can add no more than that
 * to the estimate, so going on with little bias costs little variance and saves a long descent.
 */
function chanceOfMeetingAll(job: RareJob, terrain: Terrain, steps: number, context: MethodContext): number {
  const total = Math.ceil(steps / 100);
  const schedule = { ...job.schedule, unit: 'steps', total, tasks: 1, perTask: total } as const;
  const control = { shouldStop: () => (context.checkpoint('Trying a few cycles'), false) };
  let chance = 0;
  for (let round = 0; round < PILOT_ROUNDS; round++) {
    const pilot = {
      ...job,
      schedule,
      key: deriveKey(job.key, 'pilot', round),
      split: 1,
      leastWeight: chance,
    };
    chance = weightedMean(createRareRunner(pilot, terrain)(0, control).biased, COLUMN.metAll).mean || chance;
  }
  return chance;
}
