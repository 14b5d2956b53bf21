/** What `rare` must know of a model: its home, its failures, and whether it comes back from the target. */
import { checkClasses, requireOneClosedClass } from '../../../checks/classes';
import { type Diagnostic, Refusal } from '../../../diagnostics';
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
import type { MethodContext } from '../../method';
import { findTarget, parseCells, type Target } from '../../paths/named-cells';
import { checkArrival } from '../arrival';
import type { RegenerativeOptions } from '../description';
import { findRecurrent } from '../listed-cycles';
import { distancesFrom, eventFailures, type Failures, listedFailures, scout } from './failures';
import { noWayOut } from './runner';
import type { Ground } from './terrain';

interface Survey {
  ground: Ground;
  failures: Failures;
  endsAtTarget: boolean;
  diagnostics: Diagnostic[];
}

/** A guess: where failures are rare, a cycle is a failure or two and their repairs. */
export const STEPS_PER_CYCLE = 5;

function randomStart(): Refusal {
  return new Refusal(
    'usage',
    'The initial state is random, and rare measures the time from one state. Name it with --state.',
  );
}

export function surveyChain(chain: Chain, options: RegenerativeOptions): Survey {
  const { states, probabilities } = chain.initial;
  if (options.until !== undefined && options.state === undefined && states.length > 1) throw randomStart();
  const likeliest = probabilities.reduce((best, p, i) => (p > probabilities[best] ? i : best), 0);
  const home = options.state === undefined ? states[likeliest] : findState(chain, options.state);
  const endsAtTarget = checkStructure(chain, home, options.until);
  const distances = distancesFrom(chain, home);
  const failures = listedFailures(chain, distances, options.failures);
  const target = options.until === undefined ? undefined : targetSet(chain, options.until);
  const { exact, places, maps, ...rows } = chain;
  return {
    ground: {
      by: 'rows',
      chain: rows,
      home,
      distances,
      isFailure: failures.isFailure,
      isGiven: options.failures !== undefined,
      target,
    },
    failures,
    endsAtTarget,
    diagnostics: endsAtTarget ? [] : checkClasses(chain),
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

export function surveyEvents(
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
  const checkLongRun = (): Diagnostic[] =>
    chain
      ? checkClasses(chain)
      : checkArrival({ system, stepper, cells: home, stepsPerCycle: STEPS_PER_CYCLE }, context);
  return {
    ground: {
      by: 'events',
      system,
      home,
      isFailure: failures.isFailure,
      isGiven: options.failures !== undefined,
      target,
      limits: context.limits,
    },
    failures,
    endsAtTarget,
    diagnostics: endsAtTarget ? [] : checkLongRun(),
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
