import { type Diagnostic, Refusal } from '../../diagnostics';
import type { Model } from '../../model/model';
import type { RuleComparison } from '../../report/coupling';
import type { MethodContext } from '../method';
import { type FamilySetup, planFamily } from '../perfect/families';
import type { Rule, TimeBound } from '../perfect/family';
import { NeverEnds } from '../perfect/source/choose';
import type { WordCounts } from '../perfect/word-tally';
import type { ForwardSetup } from './forward-sampler';

/** One rule in a comparison. */
export interface Entrant {
  /** What is known before any run. */
  known: RuleComparison;
  diagnostics: Diagnostic[];
  bound?: TimeBound;
  /** Absent if the rule never coalesces, or is too slow to measure. */
  runs?: {
    setup: ForwardSetup | FamilySetup;
    cost: number;
    traced: number;
    /** What the runs show besides their times. */
    describe?(meetings: WordCounts, traces: unknown[]): Partial<RuleComparison>;
  };
}

const TIMES = {
  events: "The time is until the box is one state, in the envelope's own uniformised steps.",
  source: 'The time is how far back the draws of one exact sample reach.',
};

/** A rule that works on the model itself, and not on a list of its states: timed by its own sampler. */
export function familyEntrant(model: Model, rule: Rule, context: MethodContext): Entrant {
  try {
    const request = { coupling: rule, length: 1, every: 1, timesOnly: true } as const;
    const { setup, cost, time, diagnostics } = planFamily(model, request, context);
    const known = {
      rule,
      coalesces: true,
      note: TIMES[model.type === 'source' ? 'source' : 'events'],
      pictures: {},
    };
    return { known, diagnostics, bound: time.bound, runs: { setup, cost, traced: 0 } };
  } catch (thrown) {
    if (
      !(thrown instanceof Refusal) ||
      !['no-coalescence', 'no-envelope', 'limit'].includes(thrown.diagnostic.code)
    )
      throw thrown;
    const coalesces = thrown instanceof NeverEnds ? false : null;
    return { known: { rule, coalesces, note: thrown.message, pictures: {} }, diagnostics: [] };
  }
}
