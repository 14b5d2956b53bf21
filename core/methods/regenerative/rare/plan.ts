/** Plans `rare`: its home, its failures, and whether the chain comes back from the target. */
import { checkClasses, requireOneClosedClass } from '../../../checks/classes';
import { Refusal } from '../../../diagnostics';
import { createStepper } from '../../../kernel/create-stepper';
import type { Stepper } from '../../../kernel/stepper';
import type { Chain } from '../../../model/chain';
import { classesOf, statesWhere } from '../../../model/classes';
import type { EventSystem } from '../../../model/event-system';
import { reachable, transpose } from '../../../model/rows';
import { formatCells, stateName } from '../../../model/state-names';
import { findState, targetSet } from '../../../model/target-set';
import { deriveKey } from '../../../random/key';
import { Stream } from '../../../random/stream';
import type { MethodContext, Plan } from '../../method';
import { roundish } from '../../paths/sizes';
import { findTarget, parseCells, type Target } from '../../paths/named-cells';
import { rewardsOf } from '../../paths/models';
import { quickPassage } from '../../solve/quick';
import type { RegenerativeOptions } from '../description';
import { findRecurrent } from '../listed-cycles';
import { scheduleOf } from '../schedule';
import { eventFailures, type Failures, listedFailures, scout } from './failures';
import { RareResults } from './results';
import { COLUMN, createRareRunner, noWayOut, type RareJob, type RareTally } from './runner';
import { type Ground, Terrain } from './terrain';
import { weightedMean } from './weighted';

interface Survey {
  ground: Ground;
  failures: Failures;
  endsAtTarget: boolean;
}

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
  const { ground, failures, endsAtTarget } =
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
  const stepsPerCycle = 5;
  const stepsPerTask = Math.max(
    1000,
    Math.min(defaultSteps, options.steps ?? stepsPerCycle * (options.cycles ?? Infinity)) / TASKS,
  );
  const job: RareJob = {
    ground,
    schedule: scheduleOf(options, { stepsPerCycle, stepsPerTask, defaultSteps }, context.limits),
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
  const diagnostics = chain && !endsAtTarget ? checkClasses(chain) : [];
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
 * to the estimate, so going on without bias costs little variance and saves a long descent.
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

function randomStart(): Refusal {
  return new Refusal(
    'usage',
    'The initial state is random, and rare measures the time from one state. Name it with --state.',
  );
}

function surveyChain(chain: Chain, options: RegenerativeOptions): Survey {
  const { states, probabilities } = chain.initial;
  if (options.until !== undefined && options.state === undefined && states.length > 1) throw randomStart();
  const likeliest = probabilities.reduce((best, p, i) => (p > probabilities[best] ? i : best), 0);
  const home = options.state === undefined ? states[likeliest] : findState(chain, options.state);
  const endsAtTarget = checkStructure(chain, home, options.until);
  const failures = listedFailures(chain, home, options.failures);
  const target = options.until === undefined ? undefined : targetSet(chain, options.until);
  const { exact, places, maps, ...rows } = chain;
  return {
    ground: { by: 'rows', chain: rows, home, isFailure: failures.isFailure, target },
    failures,
    endsAtTarget,
  };
}

/** Refuses what has no answer. True if there is a mean time to the target but no long run from home. */
function checkStructure(chain: Chain, home: number, until: string | undefined): boolean {
  const name = stateName(chain.names, home);
  if (until === undefined) {
    const recurrent = requireOneClosedClass(chain);
    if (recurrent.length === 1) throw noWayOut(stateName(chain.names, recurrent[0]));
    findRecurrent(chain, recurrent, name);
    return false;
  }
  const target = targetSet(chain, until);
  const canReach = reachable(
    transpose(chain),
    statesWhere(chain.size, (state) => target[state] === 1),
  );
  const lost = reachable(chain, Uint32Array.of(home), target).findIndex(
    (isMet, state) => isMet === 1 && !canReach[state],
  );
  if (lost >= 0) {
    throw new Refusal(
      'reducible',
      `From ${stateName(chain.names, lost)} the chain can never reach '${until}', so from ${name} it may never fail and has no ` +
        'mean time to failure. For the chance that it does, use solve or simulate with --until.',
    );
  }
  const { closed, classOf } = classesOf(chain);
  return closed.length > 1 || classOf[home] !== closed[0];
}

function surveyEvents(
  system: EventSystem,
  chain: Chain | undefined,
  options: RegenerativeOptions,
  context: MethodContext,
): Survey {
  const { until, state } = options;
  const stepper = createStepper(system, { clock: 'mean' }, context);
  const key = deriveKey(context.key, 'pilot');
  stepper.seed(key);
  const starts = Array.from({ length: 16 }, () => (stepper.drawInitial(), stepper.getState()));
  const isRandom = chain
    ? chain.initial.states.length > 1
    : starts.some((cells) => cells.join() !== starts[0].join());
  if (until !== undefined && state === undefined && isRandom) throw randomStart();
  const home = state === undefined ? starts[0] : parseCells(system, state);
  const target = until === undefined ? undefined : findTarget(system, until);
  const { sightings, visited } = scout(stepper, home, new Stream(key), context);
  const endsAtTarget = chain
    ? checkStructure(chain, findState(chain, formatCells(system.variables, home)), until)
    : target !== undefined && !comesBack(stepper, home, target, visited);
  const failures = eventFailures(system, sightings, options.failures);
  return {
    ground: { by: 'events', system, home, isFailure: failures.isFailure, target, limits: context.limits },
    failures,
    endsAtTarget,
  };
}

/** Tries plain paths from a few failed states. With none to try, only the mean time is safe to seek. */
function comesBack(stepper: Stepper, home: Int32Array, target: Target, visited: Int32Array[]): boolean {
  const isFailed = (cells: Int32Array): boolean => {
    stepper.setState(cells);
    return target.reward === undefined || stepper.rewards()[target.reward] === 1;
  };
  const failed = target.cells ? [target.cells] : visited.filter(isFailed).slice(0, 8);
  stepper.setHome(home);
  const returns = (cells: Int32Array): boolean => {
    stepper.setState(cells);
    return stepper.advance({ steps: stepper.stepsPerSlice, stopAtHome: true }).ending === 'home';
  };
  return failed.length > 0 && failed.every(returns);
}
