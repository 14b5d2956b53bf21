import { Refusal } from '../../diagnostics';
import type { Model } from '../../model/model';
import { listSome, nearestName } from '../../text';
import type { PerfectOptions } from './description';
import type { Rule, SampleRequest } from './family';

export const LISTED_RULES = ['inverse', 'doeblin', 'alias', 'independent', 'maps'] as const;

export function rulesFor(model: Model): Rule[] {
  if (model.type === 'source')
    return model.kernel.by === 'formula' ? ['trie', 'regeneration', 'envelope'] : ['trie', 'regeneration'];
  const listed = LISTED_RULES.filter((rule) => rule !== 'maps' || (model.type === 'chain' && model.maps));
  return model.type === 'events' ? ['envelope', ...listed] : listed;
}

export function requireRule(model: Model, rule: Rule | 'auto'): void {
  if (rule === 'auto' || rulesFor(model).includes(rule)) return;
  const needs = {
    maps: 'a file that lists maps',
    envelope: "a model with variables and events, or a source with a 'next' line",
    trie: 'a source',
    regeneration: 'a source',
  }[rule as string];
  throw new Refusal(
    'usage',
    `--coupling ${rule} needs ${needs ?? 'a chain'}. For this model, use auto, ${rulesFor(model).join(', ')}.`,
  );
}

export function requireOneSize({ samples, precision }: Pick<PerfectOptions, 'samples' | 'precision'>): void {
  if (samples !== undefined && precision !== undefined)
    throw new Refusal('usage', 'Give --samples or --precision, not both.');
}

/** Refuses the options that do not apply to this model, or to each other. */
export function requestOf(model: Model, options: PerfectOptions): SampleRequest {
  const { coupling, length, every, stopOn, samples } = options;
  requireRule(model, coupling);
  if (every !== undefined && (model.type === 'source' || model.kind !== 'ctmc'))
    throw new Refusal(
      'usage',
      '--every applies to a ctmc only: here the states of a path are one step apart.',
    );
  if (every !== undefined && length === 1)
    throw new Refusal('usage', '--every is the time between the states of a path: give --length too.');
  if (stopOn !== undefined && length > 1)
    throw new Refusal('usage', '--stop-on ends a sample before its state is known, so it takes no --length.');
  requireOneSize(options);
  if (options.precision !== undefined && model.rewards.length === 0)
    throw new Refusal(
      'usage',
      '--precision applies to rewards, and the model has none. Add one, or give --samples.',
    );
  return {
    coupling,
    length,
    every: every ?? 1,
    samples,
    ...(stopOn !== undefined && { stopOn: findReward(model, stopOn) }),
  };
}

function findReward(model: Model, name: string): number {
  const names = model.rewards.map((reward) => reward.name);
  if (names.includes(name)) return names.indexOf(name);
  const nearest = nearestName(name, names);
  const remedy = nearest
    ? `Did you mean '${nearest}'?`
    : names.length > 0
      ? `The rewards are: ${listSome(names)}.`
      : 'The model has none: add a line such as "reward busy = ...".';
  throw new Refusal('usage', `--stop-on needs a reward, and there is none called '${name}'. ${remedy}`);
}
