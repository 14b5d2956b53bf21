/** The one place that decides how each type of model is walked. */
import type { Chain, TimeKind } from '../../../model/chain';
import type { EventSystem } from '../../../model/event-system';
import type { Model } from '../../../model/model';
import type { Source } from '../../../model/source';
import { spanOf } from '../../../statistics/bounds';
import type { Work } from '../../../work';
import type { MethodContext } from '../../method';
import { hasUnboundedVariable, listIfSmall, type Observable, rewardsOf } from '../../paths/models';
import { findTarget } from '../../paths/named-cells';
import { usefulLanes } from '../../paths/step-table';
import { rewardRanges } from '../../perfect/source/rewards';
import { type Drawable, drawablesOf } from './configurations';
import { createEventWalker, type EventWalk } from './event-walker';
import { createListedWalker, endingsOf, type ListedWalk, prepareListedWalk } from './listed-walker';
import { createSourceWalker, prepareSourceWalk, type SourceWalk } from './source-walker';
import type { Walker, WalkOptions } from './walker';

/** What a thread needs to make a walker. */
export type Walk = ListedWalk | EventWalk | SourceWalk;

/** A model, ready to be simulated. */
export interface Subject {
  walk: Walk;
  kind: TimeKind;
  observables: Observable[];
  /** Where the states are listed. */
  chain?: Chain;
  /** Of a source, whose state is taken to be its latest symbol, and whose runs start stationary. */
  symbols?: string[];
  /** How many lanes pay. */
  mostLanes: number;
  /** Whether the state space may be infinite, so that there need be no long run. */
  isUnbounded: boolean;
  /** How steps are made, in words for the user. */
  manner: string;
}

/** Each lane keeps a double for each state. */
const MOST_LANE_CELLS = 2 ** 24;

export function prepareSubject(model: Model, options: WalkOptions, work: MethodContext): Subject {
  const subject = subjectOf(model, options, work);
  const { chain, observables } = subject;
  const { until } = options;
  if (until === undefined) return subject;
  const endings = chain && endingsOf(chain, until);
  const narrowed = observables.map((observable, i): Observable => {
    const values = chain?.rewards[i]?.values.filter((_, state) => !endings?.[state]);
    if (values?.length) return { ...observable, spanBeforeEnd: spanOf(values) };
    return observable.name === until ? { ...observable, spanBeforeEnd: { low: 0, high: 0 } } : observable;
  });
  return { ...subject, observables: narrowed };
}

function subjectOf(model: Model, options: WalkOptions, work: MethodContext): Subject {
  switch (model.type) {
    case 'chain':
      return listedSubject(model, [], options, work);
    case 'events': {
      const chain = listIfSmall(model, work);
      return chain
        ? listedSubject(chain, drawablesOf(model), options, work)
        : eventSubject(model, options, work);
    }
    case 'source':
      return sourceSubject(model, options, work);
  }
}

export function createWalker(walk: Walk, lanes: number): Walker {
  switch (walk.by) {
    case 'rows':
      return createListedWalker(walk, lanes);
    case 'events':
      return createEventWalker(walk);
    case 'source':
      return createSourceWalker(walk);
  }
}

function listedSubject(chain: Chain, drawables: Drawable[], options: WalkOptions, work: Work): Subject {
  const stateNumber = { name: 'state number', isReward: false, span: { low: 0, high: chain.size - 1 } };
  return {
    walk: prepareListedWalk(chain, drawables, options, work),
    kind: chain.kind,
    observables: [...rewardsOf(chain), stateNumber],
    chain,
    mostLanes: Math.max(1, Math.min(usefulLanes(chain.size), Math.floor(MOST_LANE_CELLS / chain.size))),
    isUnbounded: false,
    manner: 'The states are listed, and each step is drawn from an alias table.',
  };
}

function eventSubject(system: EventSystem, { uniformized, until }: WalkOptions, work: Work): Subject {
  const target = until === undefined ? undefined : findTarget(system, until);
  return {
    walk: {
      by: 'events',
      system,
      options: { clock: uniformized ? 'uniformized' : 'sampled', until: target?.reward },
      target: target?.cells,
      limits: work.limits,
      drawables: drawablesOf(system),
    },
    kind: system.kind,
    observables: rewardsOf(system),
    mostLanes: 1,
    isUnbounded: hasUnboundedVariable(system),
    manner: 'There are too many states to list, so the events are compiled and fired one by one.',
  };
}

function sourceSubject(source: Source, { until }: WalkOptions, context: MethodContext): Subject {
  const rewards = rewardRanges(source).map(({ name, ...span }) => ({ name, isReward: true, span }));
  const symbol = { name: 'symbol', isReward: false, span: spanOf(Float64Array.from(source.symbolValues)) };
  return {
    walk: prepareSourceWalk(source, until, context),
    kind: 'dtmc',
    observables: [...rewards, symbol],
    symbols: source.alphabet,
    mostLanes: 1,
    isUnbounded: false,
    manner: 'Each run starts from an exact sample of the past, so it needs no burn-in.',
  };
}
