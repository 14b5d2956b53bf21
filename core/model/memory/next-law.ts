/** The law of the next symbol: exactly, at one past or one member of a family, and as bounds over many. */
import { Refusal } from '../../diagnostics';
import { type Interval, point } from '../../kernel/interval';
import { limitReached, type Limits } from '../../limits';
import { formatNumber } from '../../report/format';
import { type Environment, evaluate, Fault } from '../evaluate';
import type { Expression } from '../program';
import type { Context, NextLaw, Source } from '../source';
import { someNode } from '../walk';
import { Bounds } from './bounds';
import { writeWord } from './words';

/** A miss of this much or less is rounding. */
export const TOLERANCE = 1e-9;
const LARGEST_ROUNDED_MISS = 0.02;
/** A value this far outside its bounds has lost its digits to overflow or underflow. */
const OVERFLOW_ERROR = 1e-14;

/** A context, or one member of a family. */
export interface Member {
  context: Context;
  index: number;
}

export interface LawBounds {
  low: number[];
  high: number[];
}

export function environmentOf(source: Source, limits: Limits): Environment {
  let operations = 0;
  return {
    locals: Array<number>(source.slotCount).fill(0),
    tick() {
      if (++operations > limits.evaluationWork / 16)
        throw limitReached(
          'evaluationWork',
          limits,
          'One probability or reward of this source takes too long',
        );
    },
  };
}

/** The past that ends in `known`, the latest first, and before that is `filler` for ever. */
export function pastEnvironment(
  source: Source,
  known: readonly number[],
  filler: number,
  limits: Limits,
): Environment {
  const values = source.symbolValues;
  return {
    ...environmentOf(source, limits),
    past: (lag) => values[known[lag - 1] ?? filler],
    discounted: (ratio) =>
      known.reduceRight(
        (sum, symbol) => ratio * (values[symbol] + sum),
        (values[filler] * ratio) / (1 - ratio),
      ),
  };
}

const mayOverflow = new WeakMap<Context, boolean>();

export function lawOfMember(source: Source, { context, index }: Member, limits: Limits): number[] {
  const { family } = context;
  const environment = environmentOf(source, limits);
  const plainly = (node: Expression): number => evaluate(node, environment);
  if (!family) return checkedLaw(source, context, plainly);
  environment.locals[family.slot] = index;
  const withoutOverflow = (node: Expression): number => {
    const { low, high } = new Bounds(source, [], { slot: family.slot, index: point(index) }).of(node);
    return high - low <= TOLERANCE ? evaluateWithin(node, environment, { low, high }) : plainly(node);
  };
  if (!mayOverflow.has(context)) mayOverflow.set(context, context.probabilities.some(hasExponential));
  const valueOf = mayOverflow.get(context) ? withoutOverflow : plainly;
  return checkedLaw(source, context, valueOf, () => `For ${family.name} = ${index}`);
}

function hasExponential(probability: Expression): boolean {
  return someNode(probability, (node) =>
    node.op === 'binary'
      ? node.fn === '^' && node.right.op !== 'constant'
      : node.op === 'unary' && node.fn === 'exp',
  );
}

/** In doubles 2^k / (2^k + 1) has no value past k = 1023, and its tight bounds then stand in for it. */
function evaluateWithin(node: Expression, environment: Environment, { low, high }: Interval): number {
  try {
    const value = evaluate(node, environment);
    if (value >= low - OVERFLOW_ERROR && value <= high + OVERFLOW_ERROR) return value;
  } catch (thrown) {
    if (!(thrown instanceof Fault) || thrown.diagnostic.code !== 'bad-number') throw thrown;
  }
  return (low + high) / 2;
}

export function lawAfter(
  source: Source,
  law: NextLaw,
  known: readonly number[],
  filler: number,
  limits: Limits,
): number[] {
  const witness = (): string =>
    `After the past … ${writeWord(source.alphabet, [filler, filler, ...known.toReversed()])}`;
  const environment = pastEnvironment(source, known, filler, limits);
  return checkedLaw(source, law, (node) => evaluate(node, environment), witness);
}

/** By how much written numbers may miss a sum of 1: half a unit in the last digit of each. */
function roundingAllowance({ probabilities }: NextLaw): number {
  let allowance = 0;
  for (const node of probabilities) {
    if (node.op !== 'constant') return TOLERANCE;
    allowance += 0.5 * 10 ** -(/^0\.(\d+)$/.exec(String(node.value))?.[1].length ?? Infinity);
  }
  return TOLERANCE + Math.min(LARGEST_ROUNDED_MISS, allowance);
}

/** Throws a refusal, which begins with `witness`, unless the probabilities are a distribution. */
function checkedLaw(
  source: Source,
  law: NextLaw,
  valueOf: (node: Expression) => number,
  witness?: () => string,
) {
  const refuse = (code: string, cause: string, range = law.range): Refusal =>
    new Refusal(code, witness ? `${witness()}, the ${cause}` : `The ${cause}`, range);
  const values = law.probabilities.map((node, symbol) => {
    const subject = `probability of ${source.alphabet[symbol]}`;
    try {
      return valueOf(node);
    } catch (thrown) {
      if (!(thrown instanceof Fault)) throw thrown;
      throw refuse(
        thrown.diagnostic.code,
        `${subject} has no value. ${thrown.message}`,
        thrown.diagnostic.range,
      );
    }
  });
  const isOutside = (value: number): boolean => value < -TOLERANCE || value > 1 + TOLERANCE;
  const written = values.findIndex((value, symbol) => isOutside(value) && symbol !== law.restAt);
  const symbol = written >= 0 ? written : values.findIndex(isOutside);
  if (symbol >= 0) {
    throw refuse(
      !witness && written >= 0 && values[symbol] < 0 ? 'negative-entry' : 'out-of-range',
      `probability of ${source.alphabet[symbol]} is ${formatNumber(values[symbol])}, which is outside 0..1.`,
      law.probabilities[symbol].range,
    );
  }
  const total = values.reduce((sum, value) => sum + Math.max(0, value), 0);
  if (Math.abs(total - 1) > roundingAllowance(law))
    throw refuse(
      'row-sum',
      `probabilities sum to ${formatNumber(total)}, not 1. Correct one, or write it as 'rest'.`,
    );
  return values.map((value) => Math.max(0, value) / total);
}

export function intervalsOf({ probabilities }: NextLaw, bounds: Bounds): Interval[] {
  return probabilities.map((node) => bounds.of(node));
}

/** Whether bounds on the written probabilities prove them a distribution. */
export function proveValid(law: NextLaw, intervals: Interval[]): boolean {
  if (intervals.some(({ low }) => !(low >= -TOLERANCE))) return false;
  const misses = (end: keyof Interval): number =>
    Math.abs(intervals.reduce((sum, each) => sum + each[end], -1));
  return law.restAt !== undefined || Math.max(misses('low'), misses('high')) <= roundingAllowance(law);
}

/** Bounds on the law where it is valid; they are rescaled as it is, if its digits were rounded. */
export function boundLaw(law: NextLaw, bounds: Bounds): LawBounds {
  const intervals = intervalsOf(law, bounds);
  const isRounded = roundingAllowance(law) > TOLERANCE;
  const total = isRounded ? intervals.reduce((sum, { low }) => sum + low, 0) : 1;
  const clamp = (value: number): number => Math.min(1, Math.max(0, value / total));
  return {
    low: intervals.map(({ low }) => clamp(low || 0)),
    high: intervals.map(({ high }) => clamp(Number.isNaN(high) ? 1 : high)),
  };
}
