import type { Effort } from '../linear/effort';
import { returnBound } from '../linear/return-bound';
import { indexOfLargest, stiffness, type System } from '../linear/system';
import { Hierarchy } from './aggregation';
import { Anderson, type Change } from './anderson';
import { type Certificate, certify } from './certificate';
import { feederTree, heaviestTree } from './flow-tree';
import { type JumpChain, jumpChainOf, lawOf } from './jump-chain';
import { Workspace } from './level';

export interface ProvedLaw {
  law: Float64Array;
  method: 'sweeps' | 'aggregation';
  relativeError: number;
  absoluteError: number;
}

/** No answer is given with a weaker proof than these. */
const WORST_RELATIVE_ERROR = 3e-7;
export const WORST_ABSOLUTE_ERROR = 1e-30;
/** The proof adds up over states, so it is aimed at this much for each. */
const ERROR_PER_STATE = 1e-12;

const SWEEPS_PER_STEP = 8;
/** Sweeps give way to aggregation when they seem to need more steps than this. */
const SWEEP_STEPS = 45;
/** They get longer while mass is still on its way to far states, which aggregation does not hasten. */
const SPREADING_STEPS = 150;
/** Lumps follow the flows, so they are formed anew whenever this many cycles gain too little. */
const PATIENCE = 8;
const LEAST_GAIN = 3;
const MOST_HIERARCHIES = 30;
/** Stretched corrections are quicker on smooth chains and can oscillate on rough ones, so they go first. */
const BOLD_HIERARCHIES = 3;
/** Of ordering, lumping or proving: operations for each entry. */
const SET_UP_COST = 40;
const ANDERSON_COST = 30;

/** The stationary law of a closed system by iteration; undefined if its accuracy cannot be proved. */
export function iterateStationary(system: System, effort: Effort): ProvedLaw | undefined {
  const iteration = new Iteration(system, effort);
  let isDone = iteration.bySweeps();
  for (let round = 0; round < MOST_HIERARCHIES && !isDone; round++)
    isDone = iteration.byAggregation(round < BOLD_HIERARCHIES);
  const { best } = iteration;
  return best && best.absoluteError <= WORST_ABSOLUTE_ERROR ? best : undefined;
}

/** Each method improves the same estimate, and says whether it has proved the accuracy aimed at. */
class Iteration {
  best?: ProvedLaw;
  private readonly workspace = new Workspace();
  private readonly chain: JumpChain;
  private readonly anderson: Anderson;
  private readonly entries: number;
  private readonly aim: number;

  constructor(
    private readonly system: System,
    private readonly effort: Effort,
  ) {
    this.entries = system.rowStart[system.size] + 2 * system.size;
    this.aim = Math.min(WORST_RELATIVE_ERROR, ERROR_PER_STATE * system.size);
    effort.spend(SET_UP_COST * this.entries, 'Ordering states');
    this.chain = jumpChainOf(system, this.workspace);
    this.anderson = new Anderson(this.chain.visits);
  }

  bySweeps(): boolean {
    const { workspace, chain } = this;
    // Rare states converge far sooner from below than from an excess that must drain away.
    const { root } = chain;
    chain.visits[root] = 1;
    workspace.sweep(chain, 1, root + 1);
    workspace.sweep(chain, -1, chain.visits.length - root);
    const step = () => {
      for (let count = 0; count < SWEEPS_PER_STEP; count++)
        workspace.sweep(chain, chain.alternates && count % 2 === 1 ? -1 : 1);
    };
    return this.run('sweeps', step, SWEEPS_PER_STEP * this.entries, areConvergingFast);
  }

  byAggregation(isBold: boolean): boolean {
    this.effort.spend(SET_UP_COST * this.entries, 'Lumping states');
    const hierarchy = new Hierarchy(this.workspace, this.chain, isBold);
    return this.run('aggregation', () => hierarchy.cycle(), hierarchy.cost, areGaining);
  }

  private run(
    method: ProvedLaw['method'],
    step: () => void,
    cost: number,
    shouldGoOn: (changes: Change[]) => boolean,
  ): boolean {
    const { aim, system } = this;
    const noise = 16 * Number.EPSILON * system.size;
    const changes: Change[] = [];
    this.anderson.restart();
    for (let worthProving = aim / 4; shouldGoOn(changes);) {
      const progress = Math.max(0, -(changes.at(-1)?.digits ?? 0) / 16);
      this.effort.spend(cost + ANDERSON_COST * system.size, 'Iterating', progress);
      const change = this.anderson.advance(step);
      // A change measures the error before its step; where errors fall fast, far less is left after it.
      const left = change.total * Math.min(1, (30 * change.total) / (changes.at(-1)?.total || 1));
      changes.push(change);
      if (Number.isNaN(change.total)) return false;
      if (left > worthProving && change.total > noise) continue;
      const error = this.prove(method);
      if (error <= aim) return true;
      worthProving = (left * aim) / (4 * error);
      if (change.total <= noise || (method === 'sweeps' && error === Infinity)) return false;
    }
    return false;
  }

  /** Keeps the estimate if it is the best proved so far, and returns its relative error. */
  private prove(method: ProvedLaw['method']): number {
    const { chain, effort } = this;
    effort.spend(SET_UP_COST * this.entries, 'Proving accuracy');
    const root = indexOfLargest(chain.visits);
    const certificate = certify(
      chain,
      (method === 'sweeps' && feederTree(chain, root)) || heaviestTree(chain, root),
    );
    const { relativeError } = certificate;
    if (relativeError < (this.best?.relativeError ?? WORST_RELATIVE_ERROR))
      this.best = {
        law: lawOf(chain),
        method,
        relativeError,
        absoluteError: this.absoluteError(certificate, root),
      };
    return relativeError;
  }

  private absoluteError({ uncheckedFlow }: Certificate, root: number): number {
    const { system, chain, effort } = this;
    return (
      uncheckedFlow && 8 * uncheckedFlow * returnBound(system, chain.order[root], effort) * stiffness(system)
    );
  }
}

/** Judged by the later half of the steps so far. */
function areConvergingFast(changes: Change[]): boolean {
  if (changes.length < 10) return true;
  const span = changes.length >> 1;
  const latest = changes[changes.length - 1].digits;
  const gain = (changes[changes.length - 1 - span].digits - latest) / span;
  const steps = changes[changes.length - 1].largest > 0.01 ? SPREADING_STEPS : SWEEP_STEPS;
  return changes.length < 2 * SPREADING_STEPS && gain * steps > Math.max(1, 14 + latest);
}

function areGaining(changes: Change[]): boolean {
  const latest = changes.length - 1;
  return latest < PATIENCE || LEAST_GAIN * changes[latest].total < changes[latest - PATIENCE].total;
}
