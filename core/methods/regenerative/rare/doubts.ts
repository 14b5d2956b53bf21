/** The reasons not to trust an estimate of `rare`. */
import { type Diagnostic, warning } from '../../../diagnostics';
import { formatNumber } from '../../../report/format';
import { counted, groupDigits, listSome, shorten } from '../../../text';
import { FEWEST_CYCLES } from '../returns';
import { COLUMN, DEPTHS, type RareTally } from './tally';
import { effectiveCycles, isDegenerate, weightedMean } from './weighted';

/** Something estimated, and its column among the biased cycles' earnings. */
export interface Named {
  name: string;
  column: number;
}

/** `sought` are the rewards that can change and the mean time; `states` are those that get an estimate. */
export function checkTally(tally: RareTally, sought: Named[], states: Named[]): Diagnostic[] {
  const isDoubtful = ({ column }: Named): boolean => isDegenerate(tally.biased, column);
  const doubtful = sought.filter(isDoubtful);
  return [
    ...(doubtful.length > 0
      ? doubtful.map((quantity) => explainWeights(tally, quantity))
      : checkDepth(tally)),
    ...explainStates(states.filter(isDoubtful).map(({ name }) => name)),
    ...checkPlainCycles(tally),
    ...checkNeglected(tally),
  ];
}

function explainWeights({ biased }: RareTally, { name, column }: Named): Diagnostic {
  const earners = biased.earners[column];
  if (earners < 2 * FEWEST_CYCLES) {
    const message = `Too few biased cycles bear on '${name}' (${earners} of ${groupDigits(biased.cycles)}) for its interval to be trusted. Raise --steps, and check that --failures names what leads there.`;
    return warning('few-cycles', message);
  }
  const worth = formatNumber(effectiveCycles(biased, column), 2);
  const message = `A few large weights decide '${name}': its ${counted(earners, 'cycle')} are worth ${worth} equal ones, so the estimate is probably too low and its interval too narrow. Check --failures and raise --steps; if failures are not rare, use another estimator.`;
  return warning('degenerate-weights', message);
}

/**
 * Biasing finds the short ways to fail, and a long one may be likelier. None can matter if the cycles
 * were followed until getting further was itself less likely than what they sought.
 */
function checkDepth({ biased }: RareTally): Diagnostic[] {
  let depth = 0;
  while (depth < DEPTHS && effectiveCycles(biased, COLUMN.depths + depth) >= FEWEST_CYCLES) depth++;
  if (depth === DEPTHS) return [];
  const [further, sought] = [COLUMN.depths + depth, COLUMN.metAll].map(
    (column) => weightedMean(biased, column).mean,
  );
  if (sought === 0 || further <= sought) return [];
  const message = `Few biased cycles got ${counted(depth + 1, 'step')} from the starting state, though that has a chance of about ${formatNumber(further, 2)} in a cycle, against ${formatNumber(sought, 2)} for the failure that they found. If a longer way leads to failure too, the estimates miss it. Raise --steps.`;
  return [warning('few-cycles', message)];
}

function explainStates(names: string[]): Diagnostic[] {
  if (names.length === 0) return [];
  const message = `Too few cycles of like weight reached ${counted(names.length, 'state')} (${listSome(names, 4)}) for their intervals to be trusted. Raise --steps.`;
  return [warning('few-cycles', message)];
}

function checkPlainCycles({ timeAway: { count } }: RareTally): Diagnostic[] {
  const message = `With only ${counted(count, 'plain cycle')}, no interval can be trusted. Raise --steps, or lower --split.`;
  return count < FEWEST_CYCLES ? [warning('few-cycles', message)] : [];
}

function checkNeglected({ neglected: { chance, from }, biased }: RareTally): Diagnostic[] {
  if (chance === 1 || chance * biased.cycles >= FEWEST_CYCLES) return [];
  const message = `A move from ${shorten(from)} has a chance of ${formatNumber(chance, 2)} and is not among --failures, so few cycles or none made it. If it can lead to failure, the estimates miss that. Add it, or leave out --failures.`;
  return [warning('few-cycles', message)];
}
