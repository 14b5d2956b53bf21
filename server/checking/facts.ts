import type { KnownNumber } from '../../core/language/lowering/context';
import { aliasRows } from '../../core/methods/perfect/listed/alias-row';
import { quickFractions, quickLongRun } from '../../core/methods/solve/quick';
import type { Chain } from '../../core/model/chain';
import { classesOf, membersOf } from '../../core/model/classes';
import { add, divide, multiply, ONE, parseDecimal, toNumber, ZERO } from '../../core/model/rational';
import { stateName } from '../../core/model/state-names';
import type { Work } from '../../core/work';
import type { Facts, StateFacts } from './messages';

const MOST_DESCRIBED_STATES = 5000;

const UNIT: KnownNumber = { value: 1, fraction: ONE };

function combine(inDoubles: (a: number, b: number) => number, inFractions: typeof add) {
  return (a: KnownNumber, b: KnownNumber): KnownNumber => ({
    value: inDoubles(a.value, b.value),
    fraction: a.fraction && b.fraction && inFractions(a.fraction, b.fraction),
  });
}

const plus = combine((a, b) => a + b, add);
const times = combine((a, b) => a * b, multiply);
const over = combine((a, b) => a / b, divide);

function total(terms: KnownNumber[]): KnownNumber {
  return terms.reduce(plus, { value: 0, fraction: ZERO });
}

/** Each state's long-run probability from the initial law, where that is quick to find. */
function longRunOf(chain: Chain, work: Work): KnownNumber[] | undefined {
  const fractions = quickFractions(chain, work);
  if (fractions) return fractions.map((fraction) => ({ value: toNumber(fraction), fraction }));
  const law = quickLongRun(chain, work);
  return law && Array.from(law, (value) => ({ value }));
}

export function chainFacts(chain: Chain, work: Work): Pick<Facts, 'states' | 'rewards'> {
  const law = longRunOf(chain, work);
  const rewards = chain.rewards.flatMap(({ name, range, isSet, values }) => {
    if (!law || !range) return [];
    // A reward's values are doubles; only those that are plainly decimals give a fraction.
    const exactly = (value: number) => (String(value).length < 12 ? parseDecimal(String(value)) : undefined);
    const terms = law.map((share, state) =>
      times(share, { value: values[state], fraction: share.fraction && exactly(values[state]) }),
    );
    return [{ name, range, isSet, mean: total(terms) }];
  });
  return {
    rewards,
    states: !chain.places?.states || chain.size > MOST_DESCRIBED_STATES ? [] : stateFacts(chain, law, work),
  };
}

function stateFacts(chain: Chain, law: KnownNumber[] | undefined, work: Work): StateFacts[] {
  const classes = classesOf(chain);
  const aliasTables = aliasRows(chain, work);
  const classMass = new Map<number, KnownNumber>();
  for (const index of law ? classes.closed : []) {
    classMass.set(index, total(Array.from(membersOf(classes, index), (state) => law?.[state] ?? UNIT)));
  }
  return (chain.places?.states ?? []).map((range, state) => {
    work.checkpoint('Describing states');
    const index = classes.classOf[state];
    const classSize = membersOf(classes, index).length;
    const period = classes.period[index];
    const leaving = exitOf(chain, state);
    const facts: StateFacts = {
      name: stateName(chain.names, state),
      range,
      status: period === 0 ? 'transient' : classSize === 1 ? 'absorbing' : 'recurrent',
      classSize,
      period,
      probability: law?.[state],
      aliasRow: aliasTables.get(state),
    };
    if (leaving.value > 0) facts.holdingTime = over(UNIT, leaving);
    const mass = classMass.get(index);
    if (facts.status === 'recurrent' && mass && facts.probability && facts.probability.value > 0) {
      // Kac's formula, within the state's own class.
      const visits = chain.kind === 'dtmc' ? facts.probability : times(facts.probability, leaving);
      facts.returnTime = over(mass, visits);
    }

    return facts;
  });
}

/** The probability in one step, or the rate, of leaving a state. */
function exitOf({ rowStart, target, value, exact }: Chain, state: number): KnownNumber {
  const moves: KnownNumber[] = [];
  for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
    if (target[entry] !== state) moves.push({ value: value[entry], fraction: exact?.[entry] });
  }
  return total(moves);
}
