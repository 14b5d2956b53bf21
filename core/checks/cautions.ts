/** Deadlocks and overlapping guards in a model in the PRISM language. */
import { type Diagnostic, warning } from '../diagnostics';
import type { Chain } from '../model/chain';
import { evaluate, Fault } from '../model/evaluate';
import type { EventSystem } from '../model/event-system';
import type { Expression } from '../model/program';
import { stateName, unpackState } from '../model/state-names';
import { shorten } from '../text';

/** Steps of the interpreter for each search: a few hundredths of a second. */
const BUDGET = 1e6;
/** A prime, so that a search that runs out has still seen states from all over the chain. */
const STRIDE = 1_000_003;

/** `chain` is the system's own. */
export function checkCautions(system: EventSystem, chain: Chain): Diagnostic[] {
  if (!system.cautions) return [];
  const { deadlock, rivals } = system.cautions;
  const { rowStart, target } = chain;
  const isAbsorbing = (state: number) =>
    rowStart[state + 1] - rowStart[state] === Number(target[rowStart[state]] === state);
  const nameOf = (state: number) => shorten(stateName(chain.names, state));

  const stuck =
    deadlock &&
    search(system, chain, isAbsorbing, (state, holds) => {
      if (!holds(deadlock)) return undefined;
      const message = `No command can fire in ${nameOf(state)}, so the chain stays there. --until deadlock asks about all such states; --absorb accepts them silently.`;
      return warning('deadlock', message, system.header);
    });
  const overlap = search(
    system,
    chain,
    () => rivals.length > 0,
    (state, holds) => {
      const [first, second] =
        rivals.map((guards) => guards.filter(holds)).find(({ length }) => length > 1) ?? [];
      if (!second) return undefined;
      const message = `This command and the one on line ${first.range.line} are both enabled in ${nameOf(state)}, so each is taken with equal probability. If that is not meant, make their guards exclude each other.`;
      return warning('overlap', message, second.range);
    },
  );
  return [stuck ?? [], overlap ?? []].flat();
}

function search(
  { variables }: EventSystem,
  { size, names }: Chain,
  isCandidate: (state: number) => boolean,
  inspect: (state: number, holds: (condition: Expression) => boolean) => Diagnostic | undefined,
): Diagnostic | undefined {
  if (names.scheme !== 'packed') return undefined;
  const stride = size % STRIDE === 0 ? 1 : STRIDE % size;
  let spent = 0;
  for (let count = 0, state = 0; count < size && spent < BUDGET; count++, state = (state + stride) % size) {
    if (!isCandidate(state)) continue;
    const environment = { locals: [], variables, cells: unpackState(names, state), tick: () => spent++ };
    spent += 5 * variables.length;
    try {
      const found = inspect(state, (condition) => evaluate(condition, environment) !== 0);
      if (found) return found;
    } catch (thrown) {
      // The guard of a blocked action need not have a value.
      if (!(thrown instanceof Fault)) throw thrown;
    }
  }
  return undefined;
}
