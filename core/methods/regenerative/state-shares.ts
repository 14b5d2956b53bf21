/** Each state's estimate in a report, whichever estimator made it. */
import { type Diagnostic, warning } from '../../diagnostics';
import { statesWhere } from '../../model/classes';
import { formatNumber } from '../../report/format';
import type { Law } from '../../report/report';
import { type Bounded, toEstimate } from '../../statistics/bounds';
import { leastHalfWidth } from '../../statistics/intervals';
import { counted, listSome } from '../../text';
import { missedShare, type Unseen } from '../paths/unseen';
import { type Resampler, summarise } from './bootstrap';
import { completeCycles, FEWEST_CYCLES, hasFewCycles, type Returns } from './returns';

export interface Shares {
  returns: Returns;
  holding: ArrayLike<number>;
  confidence: number;
  nameOf(state: number): string;
  /** For a visited state. */
  estimate(state: number): Bounded;
  resampler?: Resampler;
  /** States that are neither visited nor listed here are transient. */
  unseen: Unseen;
}

export function lawOfShares({
  returns,
  holding,
  confidence,
  nameOf,
  estimate,
  resampler,
  unseen,
}: Shares): Law {
  const isUnseen = new Uint8Array(returns.visits.length);
  for (const state of unseen.states) isUnseen[state] = 1;
  const values = returns.visits.map((visits, state) => (visits > 0 ? estimate(state).value : 0));
  return {
    values,
    entry(index) {
      const [state, cycles] = [nameOf(index), completeCycles(returns, index)];
      if (returns.visits[index] === 0)
        return { state, value: 0, low: 0, high: isUnseen[index] ? (unseen.mass ?? 1) : 0, cycles };
      const plain = estimate(index);
      const resampled =
        returns.visits[index] > 1 ? resampler?.share(returns, index, holding[index]) : undefined;
      const least = leastHalfWidth(returns.visits[index], confidence) * plain.value * (1 - plain.value);
      const { low, high } =
        resampled?.interval && resampled.interval.high - resampled.interval.low > 2 * least
          ? resampled.interval
          : plain;
      return {
        state,
        // The visited states share only what the others leave.
        ...toEstimate({ value: plain.value, low: low * (1 - missedShare(unseen)), high }),
        cycles,
        ...(resampled && { bootstrap: summarise(resampled) }),
      };
    },
  };
}

/** `remedy` is a sentence. `split` is the share of the cycles that the numerators use. */
export function checkShares({ returns, nameOf, unseen }: Shares, remedy: string, split = 1): Diagnostic[] {
  const describe = (states: ArrayLike<number>): string => {
    const names = Array.from({ length: Math.min(4, states.length) }, (_, i) => nameOf(states[i]));
    return `${counted(states.length, 'state')} (${listSome(names, 4, states.length)})`;
  };
  const few = statesWhere(
    returns.visits.length,
    (state) =>
      returns.visits[state] > 0 &&
      (hasFewCycles(returns, state) || returns.visits[state] * split < FEWEST_CYCLES / 2),
  );
  const diagnostics = [];
  if (unseen.states.length > 0) {
    const bound =
      (unseen.mass ?? 1) < 1
        ? `That does not make them impossible: together they hold up to ${formatNumber(unseen.mass ?? 1, 2)} of the probability.`
        : 'Nothing bounds their probability, so every other estimate may be too high.';
    diagnostics.push(
      warning('few-cycles', `The path never visited ${describe(unseen.states)}. ${bound} ${remedy}`),
    );
  }
  if (few.length > 0) {
    const cause = 'too few cycles, or cycles so unequal that a few decide the estimate';
    diagnostics.push(
      warning(
        'few-cycles',
        `The intervals of ${describe(few)} cannot be trusted: there are ${cause}. ${remedy}`,
      ),
    );
  }
  return diagnostics;
}
