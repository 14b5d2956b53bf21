import { Refusal } from '../../diagnostics';
import { toChain } from '../../model/to-chain';
import type { Estimator } from '../../report/regenerative';
import type { SamplingMethod } from '../method';
import { flagName } from '../option';
import { listIfSmall } from '../paths/models';
import type { RegenerativeOptions } from './description';
import { planPath } from './path-plan';
import { createPathRunner, type PathJob, type PathPart } from './path-runner';
import { planRare } from './rare/plan';
import { createRareRunner, type RareJob } from './rare/runner';
import type { RareTally } from './rare/tally';

/** The estimators that take each of these options; the first is implied by it. */
const TAKEN_BY: [keyof RegenerativeOptions, Estimator[]][] = [
  ['until', ['rare']],
  ['failures', ['rare']],
  ['resamples', ['bootstrap']],
  ['split', ['classic', 'rare']],
];

/** A plan with no task shares nothing. */
type Job = PathJob | RareJob | undefined;

export const regenerative: SamplingMethod<RegenerativeOptions, Job, PathPart | RareTally> = {
  style: 'sampling',

  plan(given, options, context) {
    const asked = askedEstimator(options);
    const sizes = (['steps', 'cycles', 'precision'] as const).filter((name) => options[name] !== undefined);
    if (sizes.length > 1)
      throw new Refusal('usage', `--${sizes[0]} and --${sizes[1]} both set the size of the run. Give one.`);
    if (options.precision !== undefined && options.until === undefined && given.rewards.length === 0)
      throw new Refusal(
        'usage',
        '--precision applies to rewards, and there is none. Add a reward, or give --steps.',
      );

    const model = given.type === 'source' ? toChain(given, context) : given;
    const needsList = asked === 'vasd' || asked === 'bootstrap';
    const chain = model.type === 'chain' || needsList ? toChain(model, context) : listIfSmall(model, context);
    if (asked === 'rare') return planRare(model, chain, options, context);
    if (!chain && model.rewards.length === 0)
      throw new Refusal(
        'usage',
        'The states are too many to list and there is no reward, so there is nothing to estimate. Add a reward.',
      );
    return planPath(chain ?? model, asked ?? (chain ? 'vasd' : 'classic'), options, context);
  },

  createRunner(job) {
    if (!job) return () => ({ blocks: [] });
    return 'cycles' in job ? createPathRunner(job) : createRareRunner(job);
  },
};

function askedEstimator(options: RegenerativeOptions): Estimator | undefined {
  const used = TAKEN_BY.filter(([option]) => options[option] !== undefined);
  const estimator = options.estimator ?? used[0]?.[1][0];
  for (const [option, estimators] of used) {
    if (estimators.includes(estimator)) continue;
    throw new Refusal(
      'usage',
      `--${flagName(option)} is for --estimator ${estimators.join(' or ')}, not ${estimator}.`,
    );
  }
  return estimator;
}
