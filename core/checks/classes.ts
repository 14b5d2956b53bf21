import { type Diagnostic, info, type Range, Refusal, warning } from '../diagnostics';
import type { Chain } from '../model/chain';
import { type Classes, classesOf, membersOf, transientStates } from '../model/classes';
import { stateName } from '../model/state-names';
import { checkUnderflow, requireNoBarrier } from './underflow';

const NAMED_STATES = 5;
const NAMED_CLASSES = 4;

/** The `reducible`, `periodic` and `underflow` diagnostics. */
export function checkClasses(chain: Chain): Diagnostic[] {
  const classes = classesOf(chain);
  return [...checkReducible(chain, classes), ...checkPeriodic(chain, classes), ...checkUnderflow(chain)];
}

/** The states of the chain's only closed class, ascending, if a path can cover it. */
export function requireOneClosedClass(chain: Chain): Uint32Array {
  requireNoBarrier(chain, 'A long-run law taken from paths');
  const classes = classesOf(chain);
  if (classes.closed.length === 1) return membersOf(classes, classes.closed[0]);
  throw new Refusal(
    'reducible',
    `The chain has ${describeClosed(chain, classes)}, so it has no single stationary law. ` +
      'Join the classes by a transition, or use solve, which gives the law of each.',
    placeOf(chain),
  );
}

function checkReducible(chain: Chain, classes: Classes): Diagnostic[] {
  if (classes.count === 1) return [];
  const transient = transientStates(classes);
  const rest = transient.length > 0 ? ` Transient: ${listStates(chain, transient)}.` : '';
  if (classes.closed.length === 1) {
    const message = `Every path ends in ${describeClass(chain, classes, classes.closed[0], 'the closed class ')}.`;
    return [info('reducible', message + rest, placeOf(chain))];
  }
  const message = `The chain has ${describeClosed(chain, classes)}, so the long run depends on where it starts.`;
  return [warning('reducible', message + rest, placeOf(chain))];
}

function checkPeriodic(chain: Chain, classes: Classes): Diagnostic[] {
  const periodic = classes.closed.filter((index) => classes.period[index] > 1);
  return Array.from(periodic.subarray(0, NAMED_CLASSES), (index) => {
    const subject = classes.count === 1 ? 'The chain' : describeClass(chain, classes, index, 'The class ');
    return warning(
      'periodic',
      `${subject} has period ${classes.period[index]}: the law after n steps need not settle, and long-run ` +
        'values are averages over time. The lazy chain (I + P)/2 has the same averages and no period.',
      placeOf(chain),
    );
  });
}

function describeClosed(chain: Chain, classes: Classes): string {
  const { closed } = classes;
  const named = Array.from(closed.subarray(0, NAMED_CLASSES), (index) =>
    describeClass(chain, classes, index),
  );
  return `${closed.length} closed classes (${withRest(named, closed.length, '; ')})`;
}

function describeClass(chain: Chain, classes: Classes, index: number, prefix = ''): string {
  const members = membersOf(classes, index);
  const listed = listStates(chain, members);
  return members.length === 1 ? `the absorbing state ${listed}` : `${prefix}{${listed}}`;
}

function listStates(chain: Chain, states: Uint32Array): string {
  const names = Array.from(states.subarray(0, NAMED_STATES), (state) => stateName(chain.names, state));
  return withRest(names, states.length, ', ');
}

function withRest(named: string[], total: number, separator: string): string {
  return named.join(separator) + (total > named.length ? ` and ${total - named.length} more` : '');
}

function placeOf(chain: Chain): Range | undefined {
  return chain.places?.header;
}
