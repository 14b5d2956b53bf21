/**
 * A rate such as `beta * q[i] / sum(q)` changes for every instance whenever the total does. Split into
 * a factor common to the instances and one of their own, it changes once.
 */
import type { Event } from '../../model/event-system';
import type { BinaryFunction, Expression, Variable } from '../../model/program';
import { freeSlots, readsState } from '../../model/walk';
import { within } from '../interval';
import { Ranges } from '../ranges';

type Activity = Pick<Event, 'guard' | 'intensity'>;

/** The event is enabled where both parts are, at the product of their rates. */
export interface Factors {
  common: Activity;
  /** Its rate is never negative, and far from overflow. */
  own: Activity;
}

interface Term {
  fn: BinaryFunction;
  node: Expression;
}

/** Undefined if nothing that reads the state is common to the instances. */
export function factorsOf(event: Event, variables: Variable[]): Factors | undefined {
  const { guard, intensity } = event;
  const [clauses, factors] = [termsOf(guard, 'and'), termsOf(intensity, '*')];
  const isCommon = ({ node }: Term): boolean => readsState(node) && freeSlots(node).size === 0;
  if (![...clauses, ...factors].some(isCommon)) return undefined;
  const part = (keep: (term: Term) => boolean): Activity => ({
    guard: joined(clauses.filter(keep), 'bool', guard),
    intensity: joined(factors.filter(keep), 'real', intensity),
  });
  const own = part((term) => !isCommon(term));
  const ranges = new Ranges(variables);
  ranges.bindIndices(event);
  return within(ranges.of(own.intensity), { low: 0, high: 1e150 })
    ? { common: part(isCommon), own }
    : undefined;
}

/** The clauses of a conjunction, or the factors and divisors of a product, in order. */
function termsOf(node: Expression, fn: 'and' | '*'): Term[] {
  if (node.op !== 'binary') return [{ fn, node }];
  if (node.fn === fn) return [...termsOf(node.left, fn), ...termsOf(node.right, fn)];
  if (node.fn === '/' && fn === '*') return [...termsOf(node.left, fn), { fn: '/', node: node.right }];
  return [{ fn, node }];
}

function joined(terms: Term[], type: 'bool' | 'real', { range }: Expression): Expression {
  return terms.reduce(
    (left: Expression, { fn, node }) => ({ op: 'binary', fn, left, right: node, type, range }),
    {
      op: 'constant',
      value: 1,
      type,
      range,
    },
  );
}
