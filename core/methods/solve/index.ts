import { Refusal, warning } from '../../diagnostics';
import type { Chain } from '../../model/chain';
import { classesOf } from '../../model/classes';
import { stateName } from '../../model/state-names';
import { targetSet } from '../../model/target-set';
import { toChain } from '../../model/to-chain';
import type { DirectMethod } from '../method';
import { type Algebra, doubleAlgebra } from './algebra';
import { atPart, doubleHorizon, exactHorizon, type Horizon } from './answers/at';
import { explain, IN_FRACTIONS } from './answers/explain';
import { mixingFor, picturesFor } from './answers/extras';
import { longRunPart } from './answers/long-run';
import { lawPart, type Part } from './answers/part';
import { checkRewardErrors } from './answers/reward-errors';
import { untilPart } from './answers/until';
import type { SolveOptions } from './description';
import { inFractions } from './fractions';
import { Effort } from './linear/effort';
import { Solver } from './linear/solver';
import { longRun } from './long-run';
import { mixes } from './time/mixing';

/** Lists that nobody asked for get this share of `reportStates`, so that they do not slow a large chain. */
const UNASKED_SHARE = 0.1;

/** Beside a first passage, the long run may take a few seconds and this many times the passage's work. */
const LONG_RUN_BESIDE = { operations: 5e9, times: 3 };

const BEYOND_RANGE =
  'Some answers are beyond the range of a double. A time shown as inf is finite but above 1e308. Where the ' +
  'set can be reached but no time is shown, the chance is too small to resolve, and may be shown as 0.';

export const solve: DirectMethod<SolveOptions> = {
  style: 'direct',
  answer(model, options, context) {
    const { at, until, distance } = options;
    const chain = toChain(model, context);
    checkOptions(chain, options);
    const target = until === undefined ? undefined : targetSet(chain, until);
    const listed = context.limits.reportStates;
    const solver = new Solver(new Effort(context));

    const ask = <T>(
      algebra: Algebra<T>,
      horizon: (algebra: Algebra<T>, time: number, solver: Solver) => Horizon<T>,
    ): Part => {
      if (at !== undefined) return atPart(algebra, horizon(algebra, at, solver), target, listed);
      if (!target) return longRunPart(algebra, Math.ceil(listed * UNASKED_SHARE));
      const passage = untilPart(algebra, target, listed, () => solver.evidence.absoluteError);
      const allowance = LONG_RUN_BESIDE.operations + LONG_RUN_BESIDE.times * solver.effort.spent;
      const law = solver.effort.ifWithin(allowance, () => longRun(algebra).limit);
      return { ...(law && lawPart(algebra, law)), ...passage };
    };
    const isRational = at === undefined || chain.kind === 'dtmc';
    const exact = isRational ? inFractions(chain, (algebra) => ask(algebra, exactHorizon)) : undefined;
    const part = exact ?? ask(doubleAlgebra(chain, solver), doubleHorizon);

    const law = part.distribution?.values;
    const diagnostics = law && !exact ? checkRewardErrors(chain, law, at === undefined, solver.evidence) : [];
    if (law && at === undefined && !target) {
      const mixing = mixingFor(chain, law, distance, context);
      if (mixing) part.solution.mixing = mixing;
    }
    const pictures = picturesFor(chain, options, target, part, context);
    const { method, accuracy } = exact ? IN_FRACTIONS : explain(solver.evidence);
    const { solution, isBeyondRange, ...answers } = part;
    if (isBeyondRange) diagnostics.push(warning('beyond-range', BEYOND_RANGE));
    return {
      diagnostics,
      method,
      ...answers,
      solution: { accuracy, ...startOf(chain, options), ...solution, ...(pictures && { pictures }) },
    };
  },
};

function startOf(chain: Chain, { at, until }: SolveOptions): { start?: string } {
  const { states } = chain.initial;
  const matters = at !== undefined || until !== undefined || classesOf(chain).count > 1;
  return matters && states.length === 1 ? { start: stateName(chain.names, states[0]) } : {};
}

function checkOptions(chain: Chain, { at, until, distance }: SolveOptions): void {
  if (at !== undefined && chain.kind === 'dtmc' && !Number.isInteger(at))
    throw new Refusal('usage', `A DTMC moves in whole steps, so --at must be a whole number, not ${at}.`);
  if (
    at !== undefined &&
    at > Number.MAX_SAFE_INTEGER &&
    classesOf(chain).period.some((period) => period > 1)
  )
    throw new Refusal(
      'usage',
      `The chain is periodic, so its law depends on the last digits of --at, and a double holds those only up to ${Number.MAX_SAFE_INTEGER}.`,
    );
  if (distance === undefined) return;
  if (at !== undefined || until !== undefined)
    throw new Refusal('usage', '--distance concerns the long run, so it cannot go with --at or --until.');
  if (mixes(chain)) return;
  const [code, cause] =
    classesOf(chain).closed.length > 1
      ? ['reducible', 'has several closed classes']
      : ['periodic', 'is periodic'];
  throw new Refusal(
    code,
    `The chain ${cause}, so its law does not approach one stationary law from every start. Leave out --distance.`,
    chain.places?.header,
  );
}
