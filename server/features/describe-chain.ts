/** The Markdown of hovers on a chain and its states. */
import { counted } from '../../core/text';
import type { Facts, StateFacts } from '../checking/messages';
import { code } from './markdown';
import { showNumber } from './numbers';

const DIGITS = 6;
const MOST_SLOTS = 8;

export function describeChain(facts: Facts): string {
  const { irreducible, closedClasses, transientStates, period, reversible } = facts.structure;
  const classes = `${counted(closedClasses, 'closed class', 'closed classes')} and ${counted(transientStates, 'transient state')}`;
  const traits = [
    irreducible ? 'irreducible' : classes,
    facts.kind === 'dtmc' && (period > 1 ? `period ${period}` : 'aperiodic'),
    reversible && irreducible && 'reversible',
  ];
  const size = `${counted(facts.stateCount, 'state')}, ${counted(facts.transitionCount, 'transition')}`;
  return `${size}; ${traits.filter(Boolean).join(', ')}.\n\n${describeDoeblin(facts)}`;
}

export function describeDoeblin({ kind, structure: { doeblin, doeblinBound } }: Facts): string {
  const subject = `Doeblin coefficient${kind === 'ctmc' ? ', once uniformised' : ''}`;
  if (doeblinBound === undefined) return `${subject}: 0. No column is positive, so it gives no bound.`;
  const [coefficient, bound] = [doeblin, doeblinBound].map((value) => showNumber({ value }, DIGITS));
  return `${subject}: ${coefficient}. Bound on the mean coupling time: ${bound} steps.`;
}

export function describeState({ kind, structure }: Facts, state: StateFacts): string {
  const { name, status, classSize, period, probability, holdingTime, returnTime } = state;
  const closed = structure.irreducible ? 'the only class' : 'a closed class';
  const standing = {
    absorbing: 'absorbing, a closed class of its own',
    recurrent: `recurrent, in ${closed} (${counted(classSize, 'state')}${period > 1 ? `, period ${period}` : ''})`,
    transient: `transient, in a class of ${counted(classSize, 'state')}`,
  }[status];
  const unit = kind === 'dtmc' ? ' steps' : '';
  const origin = structure.closedClasses > 1 ? ', from the initial state' : '';
  const figures = [
    probability && `- Long-run probability${origin}: ${showNumber(probability, DIGITS)}`,
    holdingTime && `- Mean holding time: ${showNumber(holdingTime, DIGITS)}${unit}`,
    returnTime && `- Mean return time: ${showNumber(returnTime, DIGITS)}${unit}`,
  ];
  return `State ${code(name)}: ${standing}\n\n${figures.filter(Boolean).join('\n')}`.trim();
}

export function describeAliasRow({ name, aliasRow }: StateFacts): string | undefined {
  if (!aliasRow) return undefined;
  const { slots, lazy, uniformisedAt } = aliasRow;
  const notes = [
    uniformisedAt !== undefined && `uniformised at rate ${showNumber({ value: uniformisedAt })}`,
    lazy && 'made lazy',
  ];
  const lines = slots.slice(0, MOST_SLOTS).map(({ keep, first, second }, slot) => {
    const shares = `${code(first)} with ${showNumber({ value: keep })}, else ${code(second)}`;
    return `${slot + 1}. ${keep >= 1 || first === second ? code(first) : keep <= 0 ? code(second) : shares}`;
  });
  const size = [counted(slots.length, 'slot'), ...notes.filter(Boolean)].join(', ');
  return `Alias table of ${code(name)} (${size}):\n\n${lines.join('\n')}${slots.length > MOST_SLOTS ? '\n\n…' : ''}`;
}
