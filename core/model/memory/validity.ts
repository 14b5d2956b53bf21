/**
 * Whether the probabilities are a distribution for every past. Infinitely many cases are split into sets
 * until bounds prove each; a case from each set is tried on the way, which finds a witness if one is near.
 */
import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import type { Interval } from '../../kernel/interval';
import { formatNumber } from '../../report/format';
import type { Work } from '../../work';
import type { Context, NextLaw, Source } from '../source';
import { Bounds } from './bounds';
import { intervalsOf, lawAfter, lawOfMember, proveValid, TOLERANCE } from './next-law';

interface Cases<Set> {
  all: Set;
  /** Throws a refusal if a case of this set is invalid. */
  test(set: Set): void;
  bounds(set: Set): Bounds;
  /** Empty for a single case. */
  split(set: Set, bounds: Bounds): Set[];
}

/** In nodes of expressions. */
const MOST_COST = 50_000;

export function checkContext(source: Source, context: Context, work: Work): Diagnostic[] {
  const { from = 0, to = 0, slot = -1 } = context.family ?? {};
  const diagnostics = checkCases<Interval>(context, work, {
    all: { low: from, high: to },
    test: ({ low }) => void lawOfMember(source, { context, index: low }, work.limits),
    bounds: (index) => new Bounds(source, [], { slot, index }),
    split({ low, high }) {
      const middle = high === Infinity ? low + Math.abs(low) : Math.floor((low + high) / 2);
      const halves = [
        { low, high: middle },
        { low: middle + 1, high },
      ];
      return low < high && middle < Number.MAX_SAFE_INTEGER ? halves : [];
    },
  });
  // Every member of a finite family is evaluated when the tree is filled in.
  return from > to ? [] : diagnostics.filter(({ severity }) => to === Infinity || severity !== 'info');
}

export function checkFormula(source: Source, law: NextLaw, work: Work): Diagnostic[] {
  const symbols = [...source.alphabet.keys()];
  return checkCases<number[]>(law, work, {
    all: [],
    test: (known) =>
      [0, symbols.length - 1].forEach((filler) => lawAfter(source, law, known, filler, work.limits)),
    bounds: (known) => new Bounds(source, known),
    split: (known, bounds) => (bounds.readsUnknown ? symbols.map((symbol) => [...known, symbol]) : []),
  });
}

function checkCases<Set>(law: NextLaw, work: Work, cases: Cases<Set>): Diagnostic[] {
  const pending = [cases.all];
  let cost = 0;
  try {
    for (const set of pending) {
      work.checkpoint('Checking the probabilities');
      cases.test(set);
      const bounds = cases.bounds(set);
      if (!proveValid(law, intervalsOf(law, bounds))) pending.push(...cases.split(set, bounds));
      if ((cost += bounds.cost) > MOST_COST && set !== pending.at(-1)) return [unproved(law)];
    }
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
    return [thrown.diagnostic];
  }
  return rounded(law);
}

function unproved({ restAt, range }: NextLaw): Diagnostic {
  const message =
    'These probabilities are a distribution in every case tried, but that could not be proved for all. ' +
    (restAt === undefined
      ? "Writing one as 'rest' may settle it."
      : 'Sampling checks each that it evaluates.');
  return info('unproved', message, range);
}

function rounded({ probabilities, range }: NextLaw): Diagnostic[] {
  const total = probabilities.reduce((sum, node) => sum + (node.op === 'constant' ? node.value : NaN), 0);
  if (!(Math.abs(total - 1) > TOLERANCE)) return [];
  const message = `The probabilities sum to ${formatNumber(total)}, which rounding explains, and were divided by that sum.`;
  return [warning('row-rounded', message, range)];
}
