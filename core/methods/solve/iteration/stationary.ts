import { transpose } from '../../../model/rows';
import type { Effort } from '../linear/effort';
import { returnBound } from '../linear/return-bound';
import { indexOfLargest, normalize, stiffness, type System, systemOf } from '../linear/system';
import { Hierarchy } from './aggregation';
import { Anderson, type Change } from './anderson';
import { certify } from './certificate';
import { orderedJumpChain } from './jump-chain';
import { type Level, sweep } from './level';

export interface ProvedLaw {
  law: Float64Array;
  method: 'sweeps' | 'aggregation';
  relativeError: number;
  absoluteError: number;
}

/** No answer is given with a weaker proof than these. */
const WORST_RELATIVE_ERROR = 2e-7;
const WORST_ABSOLUTE_ERROR = 1e-30;
/** The proof adds up over states, so it is aimed at this much for each. */
const ERROR_PER_STATE = 1e-12;

const SWEEPS_PER_STEP = 8;
/** Sweeps give way to aggregation when they seem to need more steps than this. */
const SWEEP_STEPS = 100;
/** Lumps follow the flows, so they are formed anew as the estimate improves. */
const CYCLES_PER_HIERARCHY = [4, 12, 40, 80, 160, 320];
const SET_UP_COST = 40;
const STAGE = 'Iterating';

/** The stationary law of a closed system by iteration; undefined if its accuracy cannot be proved. */
export function iterateStationary(system: System, effort: Effort): ProvedLaw | undefined {
  const entries = system.rowStart[system.size] + 2 * system.size;
  effort.spend(SET_UP_COST * entries, STAGE);
  const { jumps, order } = orderedJumpChain(system);
  const level: Level = { incoming: transpose(jumps), visits: new Float64Array(system.size) };
  const { visits } = level;
  const anderson = new Anderson(visits);
  const aim = Math.min(WORST_RELATIVE_ERROR, ERROR_PER_STATE * system.size);

  const prove = (method: ProvedLaw['method']): ProvedLaw => {
    effort.spend(SET_UP_COST * entries, 'Proving accuracy');
    const root = indexOfLargest(visits);
    const { relativeError, uncheckedFlow } = certify(jumps, level, root);
    const needsBound = uncheckedFlow > 0 && relativeError <= WORST_RELATIVE_ERROR;
    const reach = needsBound ? 8 * returnBound(systemOf(jumps), root, effort) * stiffness(system) : 0;
    const law = new Float64Array(system.size);
    for (let index = 0; index < law.length; index++)
      law[order[index]] = visits[index] / system.outflow[order[index]];
    return { law: normalize(law), method, relativeError, absoluteError: uncheckedFlow * reach };
  };

  let best: ProvedLaw | undefined;
  /** Takes steps until the aim is proved, which it says, or until going on is futile. */
  const run = (
    method: ProvedLaw['method'],
    step: () => void,
    cost: number,
    goOn: (changes: Change[]) => boolean,
  ): boolean => {
    const noise = 4 * Number.EPSILON * system.size;
    const changes: Change[] = [];
    anderson.restart();
    for (let worthProving = aim / 20; goOn(changes);) {
      effort.spend(
        cost + 30 * system.size,
        STAGE,
        Math.min(1, Math.max(0, -(changes.at(-1)?.digits ?? 0) / 15)),
      );
      const change = anderson.advance(step);
      changes.push(change);
      if (Number.isNaN(change.total)) return false;
      if (change.total > Math.max(worthProving, noise)) continue;
      const proved = prove(method);
      if (proved.relativeError < (best?.relativeError ?? WORST_RELATIVE_ERROR)) best = proved;
      if (proved.relativeError <= aim) return true;
      if (change.total <= noise) return false;
      worthProving = (change.total * aim) / (4 * proved.relativeError);
    }
    return false;
  };

  // Sweeps start from the likely state alone, which keeps its mass until the first sweep has spread it.
  visits[0] = 1;
  spreadFromFirst(level);
  const sweeps = () => {
    for (let count = 0; count < SWEEPS_PER_STEP; count++) sweep(level, 1);
  };
  let isDone = run('sweeps', sweeps, SWEEPS_PER_STEP * entries, areConvergingFast);
  for (const cycles of CYCLES_PER_HIERARCHY) {
    if (isDone) break;
    effort.spend(SET_UP_COST * entries, STAGE);
    const hierarchy = new Hierarchy(level);
    isDone = run(
      'aggregation',
      () => hierarchy.cycle(),
      hierarchy.cost,
      (changes) => changes.length < cycles,
    );
  }
  return best && best.absoluteError <= WORST_ABSOLUTE_ERROR ? best : undefined;
}

function spreadFromFirst({ incoming: { size, rowStart, target, value }, visits }: Level): void {
  for (let state = 1; state < size; state++)
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
      visits[state] += value[entry] * visits[target[entry]];
}

function areConvergingFast(changes: Change[]): boolean {
  const span = 4;
  if (changes.length < 2 * span) return true;
  const [earlier, latest] = [changes[changes.length - 1 - span], changes[changes.length - 1]];
  const gain = (earlier.digits - latest.digits) / span;
  return changes.length < 2 * SWEEP_STEPS && gain * SWEEP_STEPS > 14 + latest.digits;
}
