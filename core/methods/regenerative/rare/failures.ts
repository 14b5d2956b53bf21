/** Which transitions are failures. */
import { Refusal } from '../../../diagnostics';
import type { Stepper } from '../../../kernel/stepper';
import type { Chain } from '../../../model/chain';
import { statesWhere } from '../../../model/classes';
import type { EventSystem } from '../../../model/event-system';
import { findEntry } from '../../../model/rows';
import { stateName } from '../../../model/state-names';
import { findState } from '../../../model/target-set';
import type { Stream } from '../../../random/stream';
import type { Regeneration } from '../../../report/regenerative';
import { listSome, nearestName } from '../../../text';
import type { Work } from '../../../work';

export interface Failures {
  /** By transition of a listed chain, or by event. */
  isFailure: Uint8Array;
  shown: NonNullable<Regeneration['failures']>;
}

/** A transition, with the distances from home of the states before and after it. */
interface Sighting {
  rate: number;
  before: number;
  after: number;
}

const MOST_SHOWN = 50;
const PILOT_WALKS = 30;
const PILOT_STEPS = 30;

/**
 * Everything that leaves home is a failure. Elsewhere a failure leads further from home and is slower
 * than repairs are, or is so much slower that its direction hardly matters.
 */
function failureTest(
  forEach: (visit: (sighting: Sighting) => void) => void,
): (sighting: Sighting) => boolean {
  let [fastestFromHome, logRepairs, repairs] = [0, 0, 0];
  forEach(({ rate, before, after }) => {
    if (before === 0) fastestFromHome = Math.max(fastestFromHome, rate);
    if (after >= before) return;
    logRepairs += Math.log(rate);
    repairs++;
  });
  const repairRate = repairs > 0 ? Math.exp(logRepairs / repairs) : Infinity;
  const verySlow = Math.min(Math.sqrt(fastestFromHome * repairRate), repairRate / 10);
  return ({ rate, before, after }) =>
    before === 0 ||
    (after > before ? rate <= fastestFromHome || rate < repairRate / 3 : after > 0 && rate < verySlow);
}

/** The fewest steps from home to each state, or -1. */
export function distancesFrom({ size, rowStart, target }: Chain, home: number): Int32Array {
  const distances = new Int32Array(size).fill(-1).fill(0, home, home + 1);
  const queue = [home];
  for (const from of queue) {
    for (const to of target.subarray(rowStart[from], rowStart[from + 1])) {
      if (distances[to] >= 0) continue;
      distances[to] = distances[from] + 1;
      queue.push(to);
    }
  }
  return distances;
}

export function listedFailures(chain: Chain, distances: Int32Array, given: string[] | undefined): Failures {
  const { size, rowStart, target, value, names } = chain;
  const isFailure = new Uint8Array(rowStart[size]);
  if (given) {
    for (const text of given.flatMap((item) => (item.split('->').length > 2 ? item.split(',') : [item])))
      isFailure[findTransition(chain, text)] = 1;
  } else {
    const order = statesWhere(size, (state) => distances[state] >= 0);
    const forEach = (visit: (sighting: Sighting, entry: number) => void): void => {
      for (const from of order)
        for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
          if (target[entry] !== from)
            visit({ rate: value[entry], before: distances[from], after: distances[target[entry]] }, entry);
    };
    const test = failureTest(forEach);
    forEach((sighting, entry) => (isFailure[entry] = Number(test(sighting))));
  }
  const shown = { names: [] as string[], count: 0 };
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      if (isFailure[entry] && shown.count++ < MOST_SHOWN)
        shown.names.push(`${stateName(names, from)} -> ${stateName(names, target[entry])}`);
  return { isFailure, shown };
}

function findTransition(chain: Chain, text: string): number {
  const ends = text.split('->').map((name) => name.trim());
  if (ends.length !== 2)
    throw new Refusal(
      'usage',
      `In a listed chain --failures takes transitions, written FROM->TO, not '${text}'.`,
    );
  const [from, to] = ends.map((name) => findState(chain, name));
  const entry = from === to ? -1 : findEntry(chain, from, to);
  if (entry < 0)
    throw new Refusal(
      'usage',
      `--failures names '${text}', but no transition leads from ${ends[0]} to another state ${ends[1]}.`,
    );
  return entry;
}

/** Events of one name count together. One that the pilot never saw is taken for a failure. */
export function eventFailures(
  system: EventSystem,
  sightings: (Sighting & { event: number })[],
  given: string[] | undefined,
): Failures {
  const all = [...new Set(system.events.map(({ name }) => name))];
  let names = given?.flatMap((item) => item.split(',')).map((name) => name.trim());
  for (const name of names ?? []) {
    if (all.includes(name)) continue;
    const nearest = nearestName(name, all);
    throw new Refusal(
      'usage',
      `--failures names '${name}', which is no event. ${nearest ? `Did you mean '${nearest}'?` : `The events are ${listSome(all)}.`}`,
    );
  }
  if (!names) {
    const test = failureTest((visit) => sightings.forEach(visit));
    const votes = new Map<string, number>();
    for (const sighting of sightings) {
      const { name } = system.events[sighting.event];
      votes.set(name, (votes.get(name) ?? 0) + (sighting.before === 0 ? Infinity : test(sighting) ? 1 : -1));
    }
    names = all.filter((name) => (votes.get(name) ?? 0) >= 0);
  }
  const chosen = new Set(names);
  return {
    isFailure: Uint8Array.from(system.events, ({ name }) => Number(chosen.has(name))),
    shown: { names: [...chosen].slice(0, MOST_SHOWN), count: chosen.size },
  };
}

/** Walks from home by moves that are all equally likely. Distance is summed over the cells. */
export function scout(
  stepper: Stepper,
  home: Int32Array,
  stream: Stream,
  work: Work,
): { sightings: (Sighting & { event: number })[]; visited: Int32Array[] } {
  const sightings = [];
  const visited = [];
  for (let walk = 0; walk < PILOT_WALKS && sightings.length < 1e5; walk++) {
    stepper.setState(home);
    for (let step = 0, before = 0; step < PILOT_STEPS && sightings.length < 1e5; step++) {
      work.checkpoint('Looking for the failures');
      const cells = stepper.getState();
      const successors = stepper.successors();
      visited.push(cells);
      if (successors.length === 0) break;
      const distances = successors.map(({ changes }) => {
        let distance = before;
        for (let at = 0; at < changes.length; at += 2)
          distance +=
            Math.abs(changes[at + 1] - home[changes[at]]) - Math.abs(cells[changes[at]] - home[changes[at]]);
        return distance;
      });
      for (const [i, { event, rate }] of successors.entries())
        sightings.push({ event, rate, before, after: distances[i] });
      const chosen = stream.below(successors.length);
      stepper.apply(successors[chosen].changes);
      before = distances[chosen];
    }
  }
  return { sightings, visited };
}
