import { requireNoBarrier } from '../../../checks/underflow';
import type { Chain } from '../../../model/chain';
import { exitRates, largest } from '../../../model/rows';
import { numeric } from '../../../report/report';
import type { Mixing, SolvePictures } from '../../../report/solve';
import type { Work } from '../../../work';
import type { SolveOptions } from '../description';
import { Effort } from '../linear/effort';
import { ifCheap, Solver } from '../linear/solver';
import { distanceCurve, film, reachedCurve, stateCurves } from '../time/curves';
import { DEFAULT_DISTANCE, mixes, mixingOf } from '../time/mixing';
import type { Part } from './part';

/** What nobody asked for is added only to chains this small, and only at about this cost. */
const EXTRAS_TRANSITIONS = 100_000;
const EXTRAS_OPERATIONS = 1e8;
/** With no time scale to go by, a picture covers about this many jumps. */
const PICTURED_JUMPS = 24;

function ifUnnoticed<T>(chain: Chain, work: Work, compute: (solver: Solver) => T): T | undefined {
  return chain.rowStart[chain.size] <= EXTRAS_TRANSITIONS
    ? ifCheap(work, EXTRAS_OPERATIONS, compute)
    : undefined;
}

/** At any cost if a distance was asked for. */
export function mixingFor(
  chain: Chain,
  law: Float64Array,
  distance: number | undefined,
  work: Work,
): Mixing | undefined {
  const mixing = (solver: Solver): Mixing => {
    requireNoBarrier(chain, 'The mixing time');
    return mixingOf(chain, law, distance ?? DEFAULT_DISTANCE, solver);
  };
  if (distance !== undefined) return mixing(new Solver(new Effort(work)));
  if (!mixes(chain) || chain.size === 1) return undefined;
  return ifUnnoticed(chain, work, mixing);
}

export function picturesFor(
  chain: Chain,
  { at, until }: SolveOptions,
  target: Uint8Array | undefined,
  part: Part,
  work: Work,
): SolvePictures | undefined {
  return ifUnnoticed(chain, work, (solver) => {
    const horizon = at ?? naturalHorizon(chain, part);
    if (!(horizon > 0 && horizon < Infinity)) return undefined;
    const pictures: SolvePictures = {};
    if (target && until) pictures.reached = reachedCurve(until, target, film(chain, horizon, solver, target));
    if (!part.distribution) return pictures;
    const laws = film(chain, horizon, solver);
    pictures.overTime = stateCurves(chain, laws);
    if (part.solution.mixing) pictures.mixing = distanceCurve(part.distribution.values, laws);
    return pictures;
  });
}

/** Long enough to see the curves level off. */
function naturalHorizon(chain: Chain, { hitting, solution }: Part): number {
  const meanTime = numeric((hitting?.time ?? solution.absorption?.time)?.value ?? 0);
  const settling = Math.max(4 * meanTime, 1.5 * (solution.mixing?.burnIn ?? 0));
  if (chain.kind === 'dtmc') return Math.ceil(Math.max(settling || PICTURED_JUMPS, 8));
  return settling || PICTURED_JUMPS / largest(exitRates(chain));
}
