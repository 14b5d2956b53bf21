import type { Key } from '../../random/key';
import type { Observable } from '../paths/models';
import type { Layout } from './layout';
import type { Walk } from './walkers/subject';

/** What every thread is told. */
export interface Job {
  walk: Walk;
  layout: Layout;
  key: Key;
  observables: Observable[];
  /** 0 where they are not listed. */
  states: number;
  isDiscrete: boolean;
  hasTarget: boolean;
}

const MOST_DRAWN = 6;

/** The positions of the observables that get pictures: the first rewards, or else the state's number. */
export function drawnObservables({ observables }: Job): number[] {
  const rewards = observables.filter(({ isReward }) => isReward).length;
  return Array.from({ length: Math.min(MOST_DRAWN, rewards || observables.length) }, (_, i) => i);
}
