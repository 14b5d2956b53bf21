import type { Chain } from '../../model/chain';
import {
  add,
  divide,
  formatRational,
  multiply,
  ONE,
  type Rational,
  rational,
  toNumber,
  ZERO,
} from '../../model/rational';
import { denseLaw } from '../../model/rows';
import { type Estimate, quantity } from '../../report/report';
import type { Algebra } from './algebra';
import { type Arithmetic, dot, total } from './linear/arithmetic';
import { plainGth } from './linear/plain-gth';

const MOST_STATES = 200;
/** Fractions are given up after this much work, counted in digits handled: a few hundredths of a second. */
const MOST_DIGITS = 400_000;
/** A longer fraction tells a reader nothing that its decimal does not. */
const LONGEST_FRACTION = 50;
/** Rewards and initial laws are kept as doubles; one that is this simple a fraction is taken to be it. */
const SIMPLE_DENOMINATOR = 10_000;

/** Unlike `OverBudget`, it passes through optional answers: doubles will give those too. */
class NoFractions extends Error {}

/** The result of `compute` in exact arithmetic, if the chain is rational and the numbers stay small. */
export function inFractions<T>(chain: Chain, compute: (algebra: Algebra<Rational>) => T): T | undefined {
  if (!chain.exact || chain.size > MOST_STATES) return undefined;
  const arithmetic = meteredArithmetic();
  const initial = simpleFractions(denseLaw(chain.initial, chain.size));
  if (!initial || formatRational(total(arithmetic, initial)) !== '1') return undefined;
  const value = chain.exact;

  const eliminate = (states: Uint32Array) => {
    const position = new Map(Array.from(states, (state, index) => [state, index]));
    const rows = Array.from(states, () => new Map<number, Rational>());
    const exit = rows.map(() => ZERO);
    states.forEach((from, index) => {
      for (let entry = chain.rowStart[from]; entry < chain.rowStart[from + 1]; entry++) {
        const to = position.get(chain.target[entry]);
        if (to === undefined) exit[index] = arithmetic.add(exit[index], value[entry]);
        else if (to !== index) rows[index].set(to, value[entry]);
      }
    });
    return plainGth(arithmetic, rows, exit);
  };
  const stationary = (states: Uint32Array) => eliminate(states).stationary();
  const system: Algebra<Rational>['system'] = (states) => {
    const { left, right } = eliminate(states);
    return { left: (b) => left(Array.from(b)), right: (b) => right(Array.from(b)) };
  };
  const weigh: Algebra<Rational>['weigh'] = (reward, weights) => {
    const fractions = simpleFractions(reward);
    if (fractions) return estimate(dot(arithmetic, fractions, weights));
    const mean = reward.reduce((sum, amount, state) => sum + amount * toNumber(weights[state]), 0);
    if (!Number.isFinite(mean)) throw new NoFractions();
    return { value: mean };
  };
  const zeros = (length: number) => Array.from({ length }, () => ZERO);
  try {
    return compute({
      ...arithmetic,
      chain,
      value,
      initial,
      zeros,
      toNumber,
      estimate,
      weigh,
      stationary,
      system,
    });
  } catch (thrown) {
    if (thrown instanceof NoFractions) return undefined;
    throw thrown;
  }
}

function estimate(value: Rational): Estimate {
  const fraction = formatRational(value);
  return { value: quantity(toNumber(value)), ...(fraction.length <= LONGEST_FRACTION && { fraction }) };
}

function meteredArithmetic(): Arithmetic<Rational> {
  let digits = 0;
  const metered = (operation: (a: Rational, b: Rational) => Rational) => (a: Rational, b: Rational) => {
    const result = operation(a, b);
    const length = result.numerator.toString(16).length + result.denominator.toString(16).length;
    if ((digits += length + length ** 2 / 100) > MOST_DIGITS) throw new NoFractions();
    return result;
  };
  return { zero: ZERO, one: ONE, add: metered(add), multiply: metered(multiply), divide: metered(divide) };
}

function simpleFractions(values: Float64Array): Rational[] | undefined {
  const fractions = Array.from(values, simpleFraction);
  return fractions.every((fraction) => fraction !== undefined) ? fractions : undefined;
}

/** By continued fractions: the first convergent that rounds to the value. */
function simpleFraction(value: number): Rational | undefined {
  if (!(Math.abs(value) < 1e7) && !Number.isSafeInteger(value)) return undefined;
  let [previous, denominator, rest] = [0, 1, value];
  while (denominator <= SIMPLE_DENOMINATOR) {
    const numerator = Math.round(value * denominator);
    if (numerator / denominator === value) return rational(BigInt(numerator), BigInt(denominator));
    rest = 1 / (rest - Math.floor(rest));
    [previous, denominator] = [denominator, Math.floor(rest) * denominator + previous];
  }
  return undefined;
}
