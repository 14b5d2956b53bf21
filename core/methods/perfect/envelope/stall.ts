import type { EventSystem } from '../../../model/event-system';
import { counted, groupDigits, listSome } from '../../../text';
import type { Stall } from './pilot';

/** Why an envelope did not close, as whole sentences. */
export function explainStall(
  system: EventSystem,
  isMonotone: boolean,
  { steps, cover, widths }: Stall,
): string {
  const { low, high } = cover.bounds();
  const isOpen = (cell: number): boolean => low[cell] !== high[cell];
  const names = system.variables
    .filter(({ offset, cellCount }) => Array.from({ length: cellCount }, (_, i) => offset + i).some(isOpen))
    .map(({ name }) => name);
  const open = low.filter((_, cell) => isOpen(cell)).length;
  const facts = `After ${groupDigits(steps)} steps, ${groupDigits(open)} of ${counted(low.length, 'cell')} ${open === 1 ? 'was' : 'were'} still undecided, in ${listSome(names)}.`;

  if (widths.end < 0.8 * widths.earlier) return `The envelope was still closing, but too slowly. ${facts}`;
  if (widths.end === widths.start)
    return `The box does not shrink at all: the events conserve something, as in a closed network or a permutation, or have a period. ${facts}`;
  if (isMonotone)
    return `The lowest and the highest trajectory do not meet: the chain forgets its start too slowly, as a cold lattice does, or never. ${facts}`;
  return `The box stops shrinking: either the chain forgets its start too slowly, as a cold lattice does, or bounds on single cells lose what ties them together. ${facts}`;
}
