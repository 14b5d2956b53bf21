import { Refusal } from '../../../diagnostics';
import { allocate, type Heap } from '../../../kernel/wasm/heap';
import type { Chain } from '../../../model/chain';
import { classesOf } from '../../../model/classes';
import { stateName } from '../../../model/state-names';
import type { CouplingDiagram } from '../../../report/perfect';
import type { MethodContext } from '../../method';
import type { RewardRange, SampleRequest, SamplerPlan, StateCoding } from '../family';
import { LISTED_RULES } from '../request';
import { choose } from './choose';
import { type Coupling, Couplings } from './couplings';
import { fitsWhole, type SampleRecord } from './diagram';
import { explain } from './explain';
import { pathCost, pathTable } from './path';
import type { ListedSetup } from './sampler';
import { stripsOf } from './strips';

/** How many samples of a small chain are drawn in full. */
const WHOLE_DIAGRAMS = 6;

export function planListed(
  chain: Chain,
  request: SampleRequest,
  context: MethodContext,
): SamplerPlan<ListedSetup, SampleRecord> {
  const { length, stopOn, samples } = request;
  const rule = LISTED_RULES.find((listed) => listed === request.coupling) ?? 'auto';
  const levels = (coupling: Coupling): Float64Array | undefined =>
    stopOn === undefined ? undefined : levelsOf(coupling, chain.rewards[stopOn].values);
  const choice = choose(new Couplings(chain, context), { rule, samples, levels }, context);
  const { pilot, regenerates } = choice;
  const { coupling, horizon } = pilot;
  const { table, module, monotone, steps, bound } = coupling;
  const path = length > 1 ? pathTable(chain, request.every) : undefined;
  const strips = stripsOf(coupling);
  return {
    setup: {
      family: 'listed',
      table,
      module,
      monotone,
      original: share(table.heap, Uint32Array, steps.original),
      horizon,
      regenerates,
      levels: pilot.levels,
      rewards: chain.rewards.map(({ values }) => share(table.heap, Float64Array, values)),
      length,
      path,
      limits: context.limits,
    },
    rule: coupling.rule,
    method: explain(chain, choice, rule === 'auto'),
    diagnostics: [],
    cost: choice.cost + (path ? pathCost(chain, path, length, context) : 0),
    states: stateCoding(chain),
    rewards: chain.rewards.map(({ name, values }) => rangeOf(name, values, steps.original)),
    time:
      stopOn === undefined
        ? { name: regenerates ? 'Time since regeneration' : 'Coupling time', bound }
        : { name: 'Steps back' },
    tracedSamples: fitsWhole(table.size, horizon) ? WHOLE_DIAGRAMS : 1,
    describe: (records) => ({
      pictures: {
        diagrams: records.map((record) => diagramOf(record, coupling, chain, stopOn)),
        ...(strips && { strips }),
      },
    }),
  };
}

export function stateCoding(chain: Chain): StateCoding {
  const { classOf, closed } = classesOf(chain);
  return {
    width: 1,
    tally: true,
    count: chain.size,
    isImpossible: (state) => classOf[state] !== closed[0],
    name: ([state]) => stateName(chain.names, state),
  };
}

function share<View extends Uint32Array | Float64Array>(
  heap: Heap,
  type: Parameters<typeof allocate<View>>[1],
  values: ArrayLike<number>,
): View {
  const copy = allocate(heap, type, values.length);
  copy.set(values);
  return copy;
}

export function rangeOf(name: string, values: Float64Array, states: Uint32Array): RewardRange {
  let [low, high] = [Infinity, -Infinity];
  for (const state of states) {
    low = Math.min(low, values[state]);
    high = Math.max(high, values[state]);
  }
  if (!Number.isFinite(high - low))
    throw new Refusal(
      'out-of-range',
      `The reward '${name}' is infinite in some state, so it has no mean to estimate.`,
    );
  return { name, low, high };
}

/**
 * Values on which the trajectories agree only if the reward is the same from every state. Two monotone
 * trajectories stand for all states between them, so there the values number the reward's constant runs.
 */
function levelsOf({ table, steps, monotone }: Coupling, reward: Float64Array): Float64Array {
  const levels = allocate(table.heap, Float64Array, table.size);
  steps.original.forEach((state, i) => {
    if (!monotone) levels[i] = reward[state];
    else if (i > 0) levels[i] = levels[i - 1] + Number(reward[state] !== reward[steps.original[i - 1]]);
  });
  return levels;
}

function diagramOf(record: SampleRecord, coupling: Coupling, chain: Chain, stopOn?: number): CouplingDiagram {
  const { size, original } = coupling.steps;
  const { state, ...rest } = record;
  const reward = stopOn === undefined ? undefined : chain.rewards[stopOn];
  const common = {
    sample: coupling.nameOf(state),
    ...(reward && { stoppedOn: { reward: reward.name, value: reward.values[original[state]] } }),
    ...(coupling.monotone && { monotone: true as const }),
  };
  return 'steps' in rest
    ? { view: 'whole', ...common, states: Array.from(original, (_, i) => coupling.nameOf(i)), ...rest }
    : { view: 'summary', ...common, stateCount: size, ...rest };
}
