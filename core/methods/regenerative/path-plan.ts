/** Plans `vasd`, `bootstrap` and `classic`, which all follow one plain path. */
import { checkClasses, requireOneClosedClass } from '../../checks/classes';
import { limitReached } from '../../limits';
import type { Chain } from '../../model/chain';
import type { EventSystem } from '../../model/event-system';
import { stateName } from '../../model/state-names';
import type { Estimator } from '../../report/regenerative';
import type { Findings } from '../../report/report';
import type { MethodContext, Plan } from '../method';
import { checkSize, roundish } from '../paths/sizes';
import { rewardsOf } from '../paths/models';
import { usefulLanes } from '../paths/step-table';
import { bucketsFor } from './bootstrap';
import { BLOCK } from './cycle-walker';
import type { RegenerativeOptions } from './description';
import { prepareEventCycles } from './event-cycles';
import { findRecurrent, prepareListedCycles } from './listed-cycles';
import { PathResults } from './path-results';
import { type PathJob, type PathPart, taskKey } from './path-runner';
import { pathPicture, PREVIEW_STEPS } from './pictures';
import { scheduleOf } from './schedule';
import { layOutTape } from './tape';

const GROUPS = 128;

export function planPath(
  model: Chain | EventSystem,
  estimator: Exclude<Estimator, 'rare'>,
  options: RegenerativeOptions,
  context: MethodContext,
): Plan<PathJob | undefined, PathPart> {
  const { limits, key } = context;
  const chain = model.type === 'chain' ? model : undefined;
  const states = chain?.size ?? 0;
  const recurrent = chain ? requireOneClosedClass(chain) : new Uint32Array(0);
  if (chain && recurrent.length === 1) return absorbingPlan(chain, recurrent, estimator, options);
  if (estimator === 'bootstrap' && states > limits.reportStates)
    throw limitReached(
      'reportStates',
      limits,
      'The chain has too many states to bootstrap each; vasd takes it',
    );

  const buckets = estimator === 'bootstrap' ? bucketsFor(states) : 0;
  const { cycles, home, walker } =
    model.type === 'chain'
      ? prepareListedCycles(model, recurrent, buckets, options.state, context)
      : prepareEventCycles(model, options.state, context);
  checkSize(...home.baselines);
  const { stepsPerCycle } = home;
  // Lanes leave some tens of cycles unread, so a long job on a listed chain takes longer tasks.
  const cyclesWanted = options.cycles ?? (options.steps ?? 0) / stepsPerCycle;
  const cyclesPerTask = chain ? Math.min(512, Math.max(128, cyclesWanted / 2)) : 32;
  const pace = {
    stepsPerCycle,
    // A task ends by finishing its cycle and passing over the states; both should cost little beside it.
    stepsPerTask: Math.max(4 * walker.stepsPerSlice, cyclesPerTask * stepsPerCycle, 32 * states),
    defaultSteps: roundish(Math.max(40 * walker.stepsPerSlice, Math.min(5e6, 100 * states))),
  };
  const hasStateColumns = estimator === 'classic' && chain !== undefined && states <= limits.reportStates;
  const schedule = scheduleOf(options, pace, limits);
  const stepsPerTask = schedule.perTask * (schedule.unit === 'steps' ? 1 : stepsPerCycle);
  const job: PathJob = {
    cycles:
      cycles.by === 'rows'
        ? { ...cycles, tape: layOutTape(usefulLanes(states), stepsPerCycle, stepsPerTask) }
        : cycles,
    homeName: home.name,
    schedule,
    key,
    limits,
    blocksPerTask: hasStateColumns ? bucketsFor(states) : GROUPS,
    blockLength: BLOCK.totals + model.rewards.length + (hasStateColumns ? states : 0),
  };
  const path = pathPicture(walker.preview(taskKey(key, 0), PREVIEW_STEPS));
  const results = new PathResults({
    job,
    estimator,
    options,
    home,
    chain,
    recurrent,
    rewards: rewardsOf(model, recurrent),
    path,
  });
  return {
    shared: job,
    taskCount: job.schedule.tasks,
    estimatesLongRun: true,
    merge: (part) => results.add(part),
    rewards: () => results.watched(),
    findings: (stage) => results.findings(stage),
  };
}

/** Every path ends in one state, so the long run is known and there is nothing to simulate. */
function absorbingPlan(
  chain: Chain,
  recurrent: Uint32Array,
  estimator: Estimator,
  options: RegenerativeOptions,
): Plan<undefined, PathPart> {
  const home = options.state === undefined ? recurrent[0] : findRecurrent(chain, recurrent, options.state);
  const state = stateName(chain.names, home);
  const certain = (value: number) => ({ value, low: value, high: value });
  const rewards = chain.rewards.map(({ name, values }) => ({ name, ...certain(values[home]) }));
  const values = new Float64Array(chain.size).fill(1, home, home + 1);
  const findings: Findings = {
    diagnostics: checkClasses(chain),
    method: {
      name: 'absorption',
      reason: `Every path ends in ${state} and stays there, so nothing was simulated.`,
    },
    rewards,
    distribution: {
      values,
      entry: (index) => ({ state: stateName(chain.names, index), ...certain(values[index]), cycles: 0 }),
    },
    regeneration: { estimator, state, cycles: 0, steps: 0 },
  };
  return {
    shared: undefined,
    taskCount: 0,
    estimatesLongRun: true,
    merge: () => undefined,
    rewards: () => rewards,
    findings: () => findings,
  };
}
