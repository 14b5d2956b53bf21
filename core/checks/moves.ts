/** Whether the moves of a model with a constraint or a target sample what its author means them to. */
import { type Diagnostic, Refusal, warning } from '../diagnostics';
import { energyOf } from '../kernel/energy';
import { explore } from '../kernel/explore/explore';
import type { Chain } from '../model/chain';
import type { EventSystem } from '../model/event-system';
import type { Expression } from '../model/program';
import { stateName } from '../model/state-names';
import { budgetFor } from '../model/to-chain';
import { formatNumber } from '../report/format';
import { groupDigits } from '../text';
import type { Work } from '../work';
import { checkCautions } from './cautions';

/** `chain` is the system's own. At most `maxStates` states are explored beyond it. */
export function checkMoves(system: EventSystem, chain: Chain, maxStates: number, work: Work): Diagnostic[] {
  return [
    ...checkPieces(system, chain, maxStates, work),
    ...checkUniform(system, chain),
    ...checkCautions(system, chain),
  ];
}

/** What a state must satisfy to be entered. */
function admission(system: EventSystem): Expression | undefined {
  const { constraint, target } = system;
  if (!target) return constraint;
  const bool = { type: 'bool', range: target.value.range } as const;
  const infinity: Expression = { ...bool, type: 'real', op: 'constant', value: Infinity };
  const energy = energyOf(target, system);
  const hasWeight: Expression = { ...bool, op: 'binary', fn: '<', left: energy, right: infinity };
  return constraint ? { ...bool, op: 'binary', fn: 'and', left: constraint, right: hasWeight } : hasWeight;
}

/** Compares the chain with the admissible states that the events reach when nothing is rejected. */
function checkPieces(system: EventSystem, chain: Chain, maxStates: number, work: Work): Diagnostic[] {
  const admitted = admission(system);
  if (!admitted || chain.size >= maxStates) return [];
  const { constraint, target, ...free } = system;
  let whole: Chain;
  try {
    const rewards = [{ name: 'admitted', value: admitted, range: admitted.range }];
    whole = explore({ ...free, rewards }, budgetFor(maxStates), work, true).chain;
  } catch (thrown) {
    // States that the model never enters may be endless, or have faults that do not matter.
    if (thrown instanceof Refusal && thrown.diagnostic.code !== 'timeout') return [];
    throw thrown;
  }
  const states = [...whole.rewards[0].values.keys()].filter((state) => whole.rewards[0].values[state]);
  if (states.length === chain.size) return [];
  // Both chains are sorted alike, so the first difference is a state that is missing.
  const missing = states.find(
    (state, at) => at === chain.size || stateName(whole.names, state) !== stateName(chain.names, at),
  );
  const rule =
    constraint && target
      ? 'the constraint and the target allow'
      : `the ${constraint ? 'constraint' : 'target'} allows`;
  const cause = target
    ? 'A move is accepted only if it ends in an allowed state and can be undone in one step. Add the missing moves.'
    : 'The constraint cuts the space into pieces. Add moves that join them.';
  const message =
    `The chain reaches only ${groupDigits(chain.size)} of the ${groupDigits(states.length)} states that ${rule}; ` +
    `it never reaches ${stateName(whole.names, missing ?? 0)}. ${cause}`;
  return [warning('cut-off', message, (constraint ?? admitted).range)];
}

/** The uniform law is stationary exactly if every column sums to 1. */
function checkUniform({ kind, constraint, target }: EventSystem, chain: Chain): Diagnostic[] {
  if (kind !== 'dtmc' || !constraint || target) return [];
  const inflow = new Float64Array(chain.size);
  chain.target.forEach((to, entry) => (inflow[to] += chain.value[entry]));
  const worst = inflow.reduce(
    (best, sum, state) => (Math.abs(sum - 1) > Math.abs(inflow[best] - 1) ? state : best),
    0,
  );
  if (Math.abs(inflow[worst] - 1) <= 1e-9) return [];
  const message =
    `These moves do not keep the uniform law: the probabilities of entering ${stateName(chain.names, worst)} ` +
    `add up to ${formatNumber(inflow[worst])}, not 1. If the uniform law is meant, give each move an inverse ` +
    "of the same weight, or add 'target 1'.";
  return [warning('not-uniform', message, constraint.range)];
}
