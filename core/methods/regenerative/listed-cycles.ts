/** Prepares the cycles of a listed chain: its tables, and the state where they start. */
import { Refusal } from '../../diagnostics';
import { createHeap } from '../../kernel/wasm/heap';
import type { Chain } from '../../model/chain';
import { classesOf } from '../../model/classes';
import { stateName } from '../../model/state-names';
import { findState } from '../../model/target-set';
import { deriveKey } from '../../random/key';
import type { MethodContext } from '../method';
import { buildStepTable, meanHoldingTimes } from '../paths/step-table';
import { type CycleWalker, type Home, NO_QUOTA } from './cycle-walker';
import { compileCycleKernel } from './listed-kernel';
import { type ListedCycles, ListedCycleWalker } from './listed-walker';
import { ONE_LANE } from './tape';

/** `recurrent` is the closed class. By default home is the state that a pilot run visits most. */
export function prepareListedCycles(
  chain: Chain,
  recurrent: Uint32Array,
  buckets: number,
  homeName: string | undefined,
  context: MethodContext,
): { cycles: ListedCycles; home: Home; walker: CycleWalker } {
  const given = homeName === undefined ? undefined : findRecurrent(chain, recurrent, homeName);
  const heap = createHeap();
  const holding = meanHoldingTimes(chain);
  const rewards = chain.rewards.map(({ values }) => values);
  const table = buildStepTable(heap, chain, [...rewards, holding], context);
  const shape = {
    table,
    states: chain.size,
    rewards: rewards.length,
    isDiscrete: chain.kind === 'dtmc',
    buckets,
  };
  const { classOf } = classesOf(chain);
  const isRecurrent = (state: number): boolean => classOf[state] === classOf[recurrent[0]];
  const start = given ?? chain.initial.states.find(isRecurrent) ?? recurrent[0];
  const cycles: ListedCycles = {
    by: 'rows',
    heap,
    module: compileCycleKernel(shape),
    shape,
    home: start,
    likeliest: start,
    tape: ONE_LANE,
  };

  const walker = new ListedCycleWalker(cycles, chain.names);
  const pilotSteps = Math.min(1e6, Math.max(2e4, 10 * chain.size));
  walker.start(deriveKey(context.key, 'pilot'));
  while (walker.steps < pilotSteps) {
    walker.walk(NO_QUOTA, Math.min(pilotSteps, walker.stepsPerSlice));
    context.checkpoint('Choosing a state for the cycles');
  }
  const best = (score: (state: number) => number): number =>
    recurrent.reduce((leader, state) => (score(state) > score(leader) ? state : leader));
  cycles.home = given ?? best((state) => walker.visitsTo(state));
  cycles.likeliest = best((state) => walker.visitsTo(state) * holding[state]);
  const home = {
    name: stateName(chain.names, cycles.home),
    // The most visited of many states owes part of its count to luck.
    stepsPerCycle:
      walker.steps / Math.max(1, walker.visitsTo(cycles.home) - 3 * Math.sqrt(walker.visitsTo(cycles.home))),
    baselines: rewards.map((values) => values[cycles.likeliest]),
    diagnostics: [],
  };
  return { cycles, home, walker };
}

export function findRecurrent(chain: Chain, recurrent: Uint32Array, name: string): number {
  const state = findState(chain, name);
  if (recurrent.includes(state)) return state;
  throw new Refusal(
    'reducible',
    `The state ${name} is transient: sooner or later the chain leaves it and does not return, so it starts no cycles. ` +
      `Choose a state of the closed class, such as ${stateName(chain.names, recurrent[0])}.`,
    chain.places?.states?.[state],
  );
}
