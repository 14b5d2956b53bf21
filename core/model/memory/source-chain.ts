import { Refusal } from '../../diagnostics';
import { limitReached } from '../../limits';
import type { Work } from '../../work';
import type { Chain } from '../chain';
import type { Source } from '../source';
import { Bounds } from './bounds';
import { closureOf } from './closure';
import { memoryOf } from './memory';

const built = new WeakMap<Source, Chain>();

export function builtSourceChain(source: Source): Chain | undefined {
  return built.get(source);
}

/** Undefined if the memory has no bound, or the chain has more than `mostStates` states. */
export function trySourceChain(source: Source, mostStates: number, work: Work): Chain | undefined {
  const chain = built.get(source) ?? build(source, mostStates, work);
  return typeof chain === 'object' && chain.size <= mostStates ? chain : undefined;
}

export function sourceChain(source: Source, work: Work): Chain {
  const chain = built.get(source) ?? build(source, work.limits.trieNodes / 2, work);
  if (typeof chain === 'object') return chain;
  if (chain === undefined)
    throw limitReached(
      'trieNodes',
      work.limits,
      'As a chain, this source has too many states. Use perfect',
      source.header,
    );
  throw new Refusal(
    'unsupported',
    `${chain}, so it is no finite chain. Use perfect or simulate.`,
    source.header,
  );
}

/** Text says why there is no finite chain. */
function build(source: Source, mostStates: number, work: Work): Chain | string | undefined {
  const memory = memoryOf(source, work);
  if (memory.depth === Infinity) return "This source's memory has no bound";
  const unbounded = source.rewards.find(({ value }) => {
    const bounds = new Bounds(source, []);
    bounds.of(value);
    return bounds.slowestRatio > 0;
  });
  if (unbounded) return `The reward '${unbounded.name}' reads the whole past of this source`;
  const chain = closureOf(memory, source.rewards, 2 * mostStates, work)?.chain;
  if (chain) built.set(source, chain);
  return chain;
}
