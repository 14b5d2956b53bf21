/**
 * A box holds levels: the value itself for a range, and its rank for a domain written as a set. So
 * every whole number between two bounds is a value, and neighbouring values differ by one level.
 */
import type { Variable } from '../../model/program';
import type { Interval } from '../interval';
import type { Term } from './term';
import type { Terms } from './terms';

const memberTables = new WeakMap<number[], Float64Array>();

export function levelRange({ low, high, members }: Variable): Interval {
  return members ? { low: 0, high: members.length - 1 } : { low, high };
}

export function valueOfLevel({ members }: Variable, level: number): number {
  return members ? members[level] : level;
}

export function levelOfValue({ members }: Variable, value: number): number {
  return members ? members.indexOf(value) : value;
}

export function levelCount(variable: Variable): number {
  const { low, high } = levelRange(variable);
  return high - low + 1;
}

/** The step between members, if it is always the same. */
function strideOf(members: readonly number[]): number | undefined {
  const stride = members.length > 1 ? members[1] - members[0] : 1;
  return members.every((member, i) => member === members[0] + i * stride) ? stride : undefined;
}

export function valueTerm(terms: Terms, { members }: Variable, level: Term): Term {
  if (!members) return level;
  const stride = strideOf(members);
  if (stride) return terms.binary('+', terms.binary('*', level, stride), members[0]);
  const table = memberTables.get(members) ?? Float64Array.from(members);
  memberTables.set(members, table);
  return terms.lookup(table, level);
}

/** The level of a value, and the condition that the value is not in the variable's domain. */
export function levelTerm(terms: Terms, variable: Variable, value: Term): { level: Term; invalid: Term } {
  const { low, high, members } = variable;
  if (!members) {
    const level = terms.unary('floor', value);
    return { level, invalid: terms.or(terms.outside(value, low, high), terms.binary('<', level, value)) };
  }
  const rank = (outcome: Term): Term => {
    if (outcome.op === 'lookup' && outcome.values === memberTables.get(members)) return outcome.args[0];
    const stride = strideOf(members);
    if (stride) return terms.floorOfQuotient(terms.binary('-', outcome, members[0]), stride);
    const passed = members.slice(1).map((member) => terms.binary('<=', member, outcome));
    return passed.reduce((count, flag) => terms.binary('+', count, flag));
  };
  const isForeign = (outcome: Term): Term => {
    const level = rank(outcome);
    const isSame = terms.binary('==', valueTerm(terms, variable, level), outcome);
    return terms.or(terms.outside(level, 0, members.length - 1), terms.not(isSame));
  };
  return { level: terms.mapOutcomes(value, rank), invalid: terms.mapOutcomes(value, isForeign) };
}
