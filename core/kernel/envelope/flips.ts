/**
 * An event that flips a two-valued cell swaps two trajectories and never joins them. The same chain
 * results if the event is drawn twice as often, and a coin says from which value it may fire: it is then
 * "set to 0" or "set to 1", each of which joins trajectories.
 */
import type { Write } from './effects';
import { FALLS, type Polarities } from './polarity';
import type { Term } from './term';
import type { Terms } from './terms';

/** The writes under the coin, or undefined if none of them flips its cell. */
export function splitFlip(
  terms: Terms,
  polarities: Polarities,
  writes: readonly Write<Term>[],
): Write<Term>[] | undefined {
  const flipped = writes.find(({ cell, value }) => {
    const isTwoValued = cell.range.high - cell.range.low === 1;
    return isTwoValued && (polarities.ofUpdate(cell, value).get(cell) ?? 0) & FALLS;
  })?.cell;
  if (!flipped) return undefined;
  const { low, high } = flipped.range;
  const isHigh = terms.binary('<', low, flipped);
  const coin = terms.binary('<', terms.draw([]), 0.5);
  return writes.map(({ cell, value }) => {
    const from = (level: number, term: Term): Term => terms.substitute(term, flipped, terms.of(level));
    const fromHigh = terms.if(isHigh, from(high, value), from(low, cell));
    return { cell, value: terms.if(coin, fromHigh, terms.if(isHigh, from(high, cell), from(low, value))) };
  });
}
