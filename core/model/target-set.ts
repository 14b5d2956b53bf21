import { Refusal } from '../diagnostics';
import { listSome, nearestName } from '../text';
import type { Chain } from './chain';
import { stateName } from './state-names';

/** Suggestions are sought among this many states. */
const SUGGESTED_STATES = 10_000;

/** Marks the states where a boolean reward holds or, failing such a reward, the state of that name. */
export function targetSet(chain: Chain, name: string): Uint8Array {
  const reward = chain.rewards.find((candidate) => candidate.name === name);
  if (reward?.isSet) return Uint8Array.from(reward.values);
  const state = lookUp(chain, name);
  if (state >= 0) return new Uint8Array(chain.size).fill(1, state, state + 1);
  if (reward) {
    throw new Refusal(
      'usage',
      `The reward '${name}' is a number, so it names no set of states. Use a boolean reward or a state.`,
      reward.range,
    );
  }
  const sets = chain.rewards.filter(({ isSet }) => isSet).map((set) => set.name);
  throw unknown(chain, 'boolean reward or state', name, sets);
}

/** The position of the state of that name. */
export function findState(chain: Chain, name: string): number {
  const state = lookUp(chain, name);
  if (state < 0) throw unknown(chain, 'state', name, []);
  return state;
}

function lookUp({ names, size }: Chain, name: string): number {
  if (names.scheme === 'list') return names.names.indexOf(name);
  if (names.scheme === 'index') {
    const state = /^-?\d+$/.test(name) ? Number(name) - names.first : -1;
    return state < size ? state : -1;
  }
  const wanted = (name.match(/=.*?(?=[\s,;]+[^\s,;=]+\s*=|$)/g) ?? []).flatMap((assignment) =>
    (assignment.match(/true|false|-?\d+/g) ?? []).map((cell) =>
      Number(cell === 'true' || (cell !== 'false' && cell)),
    ),
  );
  if (wanted.length !== names.fields.length) return -1;
  const { fields, words, wordsPerState } = names;
  const compact = (text: string) => text.replace(/[\s,;]/g, '');
  for (let state = 0; state < size; state++) {
    const matches = fields.every(
      ({ word, shift, bits, low, stride }, cell) =>
        low + stride * ((words[state * wordsPerState + word] >>> shift) % 2 ** bits) === wanted[cell],
    );
    if (matches) return compact(stateName(names, state)) === compact(name) ? state : -1;
  }
  return -1;
}

function unknown(chain: Chain, kind: string, name: string, others: string[]): Refusal {
  const length = Math.min(chain.size, SUGGESTED_STATES);
  const candidates = [...others, ...Array.from({ length }, (_, state) => stateName(chain.names, state))];
  const nearest = nearestName(name, candidates);
  const hint = nearest
    ? `Did you mean '${nearest}'?`
    : `The choices are ${listSome(candidates, 6, others.length + chain.size)}.`;
  return new Refusal('usage', `There is no ${kind} named '${name}'. ${hint}`);
}
