/** Whether the alias coupling, and a file's own maps, coalesce. */
import { type Diagnostic, warning } from '../diagnostics';
import { type Coupling, Couplings } from '../methods/perfect/listed/couplings';
import { neverMeet } from '../methods/perfect/listed/pairs';
import { Pilot } from '../methods/perfect/listed/pilot';
import { boundOnMean } from '../methods/perfect/time-tally';
import type { Chain } from '../model/chain';
import { classesOf, membersOf } from '../model/classes';
import { stateName } from '../model/state-names';
import { keyFromSeed } from '../random/key';
import type { RuleComparison } from '../report/coupling';
import type { Work } from '../work';

export interface Coalescence {
  diagnostics: Diagnostic[];
  couplings: RuleComparison[];
}

/** On a larger chain the alias tables are not built: they would add only a bound too weak to be of use. */
const MOST_ENTRIES_FOR_A_BOUND = 20_000;
const PAIR_MOVES = { quick: 2e5, full: 4e6 };

export function checkCoalescence(chain: Chain, depth: keyof typeof PAIR_MOVES, work: Work): Coalescence {
  if (classesOf(chain).closed.length > 1) return classesNeverMeet(chain);
  const alias: RuleComparison = { rule: 'alias', coalesces: true, pictures: {} };
  const isSmall = chain.target.length <= MOST_ENTRIES_FOR_A_BOUND;
  if (!isSmall && !chain.maps) return { diagnostics: [], couplings: [alias] };

  const couplings = new Couplings(chain, work);
  if (isSmall) {
    const { bound, steps } = couplings.alias();
    alias.bound = boundOnMean(bound);
    if (steps.lazy) alias.note = 'It needs a state with a self-loop, so the chain is made lazy, (I + P)/2.';
  }
  const maps = couplings.maps();
  const own = maps ? checkMaps(chain, maps, PAIR_MOVES[depth], work) : { diagnostics: [], couplings: [] };
  return { ...own, couplings: [alias, ...own.couplings] };
}

function checkMaps(chain: Chain, maps: Coupling, pairMoves: number, work: Work): Coalescence {
  const verdict = new Pilot(maps, keyFromSeed('check'), work).decide(pairMoves);
  const found = { rule: 'maps', coalesces: verdict.coalesces, bound: boundOnMean(maps.bound), pictures: {} };
  if (verdict.coalesces !== false) return { diagnostics: [], couplings: [found] };
  const [a, b] = verdict.witness.map(maps.nameOf);
  return {
    diagnostics: [neverMeet(chain, maps, verdict.witness)],
    couplings: [{ ...found, witness: [a, b] }],
  };
}

function classesNeverMeet(chain: Chain): Coalescence {
  const classes = classesOf(chain);
  const [a, b] = [0, 1].map((i) => stateName(chain.names, membersOf(classes, classes.closed[i])[0]));
  const message =
    `The trajectories from ${a} and ${b} can never meet, under the alias coupling or any other, since they ` +
    'stay in different closed classes. There are no exact samples until the classes are joined.';
  const rules = chain.maps ? ['alias', 'maps'] : ['alias'];
  return {
    diagnostics: [warning('no-coalescence', message, chain.places?.header)],
    couplings: rules.map((rule) => ({ rule, coalesces: false, witness: [a, b], pictures: {} })),
  };
}
