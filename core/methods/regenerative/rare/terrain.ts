/** The jump chain as failure biasing sees it: states that are worked out when a path first meets them. */
import { createStepper } from '../../../kernel/create-stepper';
import type { Limits } from '../../../limits';
import type { Chain } from '../../../model/chain';
import type { EventSystem } from '../../../model/event-system';
import { formatCells, stateName } from '../../../model/state-names';
import { unattended } from '../../../work';
import type { Target } from '../../paths/named-cells';

/** What a thread needs to make a terrain. */
export type Ground = {
  /** By transition, or by event. */
  isFailure: Uint8Array;
  /** Whether the user chose the failures; if not, every unlikely move counts as one too. */
  isGiven: boolean;
} & (
  | { by: 'rows'; chain: Chain; home: number; distances: Int32Array; target?: Uint8Array }
  | { by: 'events'; system: EventSystem; home: Int32Array; target?: Target; limits: Limits }
);

/** Self-loops are left out, and count toward the mean holding time. */
export interface Place {
  /** The state: its position, or its cells. */
  state: number | Int32Array;
  rewards: Float64Array;
  isTarget: boolean;
  /** From home: in steps, or summed over the cells. */
  distance: number;
  /** Of each move; the failures come first. */
  rates: number[];
  failures: number;
  failureRate: number;
  otherRate: number;
  /** The chance of the least likely move that is no failure, if it is unlikely; otherwise 1. */
  neglectedChance: number;
  /** What makes each move: the next state's position, or where its changes begin in `changes`. */
  moves: number[];
  changes: number[];
  /** The places that moves lead to, as far as they are remembered. */
  next: (Place | undefined)[];
}

interface Move {
  rate: number;
  isFailure: boolean;
  to: number | Int32Array;
}

/** A move that is this slow beside the fastest from its state is seldom made without bias. */
const UNLIKELY = 1e-3;
/** Past this many moves, new places are worked out afresh each time. The common ones come first. */
const REMEMBERED_MOVES = 1e6;

export class Terrain {
  readonly home: Place;
  private readonly known = new Map<number | string, Place>();
  private rememberedMoves = 0;
  private readonly survey: (state: Place['state']) => Place;

  constructor(private readonly ground: Ground) {
    this.survey = ground.by === 'rows' ? listedSurvey(ground) : eventSurvey(ground);
    this.home = this.survey(ground.home);
    this.known.set(keyOf(ground.home), this.home);
  }

  follow(from: Place, move: number): Place {
    const remembered = from.next[move];
    if (remembered) return remembered;
    const state =
      typeof from.state === 'number' ? from.moves[move] : changed(from.state, from.changes, from.moves[move]);
    const key = keyOf(state);
    const known = this.known.get(key);
    if (known) return (from.next[move] = known);
    const place = this.survey(state);
    if (this.rememberedMoves > REMEMBERED_MOVES) return place;
    this.rememberedMoves += 8 + place.rates.length + (typeof state === 'number' ? 0 : state.length / 4);
    this.known.set(key, place);
    return (from.next[move] = place);
  }

  nameOf({ state }: Place): string {
    const { ground } = this;
    return ground.by === 'rows'
      ? stateName(ground.chain.names, Number(state))
      : formatCells(ground.system.variables, state as Int32Array);
  }
}

function keyOf(state: Place['state']): number | string {
  return typeof state === 'number' ? state : state.join();
}

/** A move's changes are their count, then pairs of a cell and its value. */
function changed(cells: Int32Array, changes: number[], start: number): Int32Array {
  const next = cells.slice();
  for (let at = start + 1; at <= start + changes[start]; at += 2) next[changes[at]] = changes[at + 1];
  return next;
}

function placeOf(
  { state, rewards, isTarget, distance }: Pick<Place, 'state' | 'rewards' | 'isTarget' | 'distance'>,
  moves: Move[],
  isGiven: boolean,
): Place {
  const unlikely = UNLIKELY * moves.reduce((fastest, { rate }) => Math.max(fastest, rate), 0);
  let slowestOther = Infinity;
  const place: Place = {
    state,
    rewards,
    isTarget,
    distance,
    rates: [],
    failures: 0,
    failureRate: 0,
    otherRate: 0,
    neglectedChance: 1,
    moves: [],
    changes: [],
    next: new Array(moves.length),
  };
  for (const wantsFailures of [true, false]) {
    for (const { rate, isFailure: isNamed, to } of moves) {
      const isFailure = isNamed || (!isGiven && rate < unlikely);
      if (isFailure !== wantsFailures) continue;
      if (!isFailure) slowestOther = Math.min(slowestOther, rate);
      place.rates.push(rate);
      place[isFailure ? 'failureRate' : 'otherRate'] += rate;
      place.failures += Number(isFailure);
      place.moves.push(typeof to === 'number' ? to : place.changes.length);
      if (typeof to === 'number') continue;
      place.changes.push(to.length);
      for (let i = 0; i < to.length; i++) place.changes.push(to[i]);
    }
  }
  if (slowestOther < unlikely) place.neglectedChance = slowestOther / (place.failureRate + place.otherRate);
  return place;
}

function listedSurvey({
  chain,
  distances,
  isFailure,
  isGiven,
  target,
}: Ground & { by: 'rows' }): (state: Place['state']) => Place {
  return (given) => {
    const state = Number(given);
    const moves: Move[] = [];
    for (let entry = chain.rowStart[state]; entry < chain.rowStart[state + 1]; entry++) {
      if (chain.target[entry] !== state)
        moves.push({ rate: chain.value[entry], isFailure: isFailure[entry] === 1, to: chain.target[entry] });
    }
    const rewards = Float64Array.from(chain.rewards, ({ values }) => values[state]);
    return placeOf(
      { state, rewards, isTarget: target?.[state] === 1, distance: distances[state] },
      moves,
      isGiven,
    );
  };
}

function eventSurvey({
  system,
  home,
  isFailure,
  isGiven,
  target,
  limits,
}: Ground & { by: 'events' }): (state: Place['state']) => Place {
  const stepper = createStepper(system, { clock: 'mean' }, unattended(limits));
  if (target?.cells) stepper.setHome(target.cells);
  return (state) => {
    stepper.setState(state as Int32Array);
    const rewards = stepper.rewards().slice();
    const isTarget =
      target !== undefined && (target.reward === undefined ? stepper.isHome() : rewards[target.reward] === 1);
    const moves = stepper
      .successors()
      .map(({ rate, event, changes }) => ({ rate, isFailure: isFailure[event] === 1, to: changes }));
    const distance = (state as Int32Array).reduce((sum, cell, i) => sum + Math.abs(cell - home[i]), 0);
    return placeOf({ state, rewards, isTarget, distance }, moves, isGiven);
  };
}
