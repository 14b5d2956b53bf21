/** Chooses a coupling and its first horizon by pilot runs, which cost a small share of the whole run. */
import { Refusal } from '../../../diagnostics';
import { limitReached } from '../../../limits';
import { counted, groupDigits } from '../../../text';
import type { MethodContext } from '../../method';
import { sizeRun } from '../task';
import type { Coupling, Couplings, ListedRule } from './couplings';
import { neverMeet } from './pairs';
import { briskRun, longestPilot, Pilot, updateCost } from './pilot';
import { STEP_OVERHEAD } from './trajectories';

export interface Choice {
  pilot: Pilot;
  /** Sample from the last regeneration, with one trajectory, and not by doubling the horizon. */
  regenerates: boolean;
  /** Operations for one sample. */
  cost: number;
  /** The other rules that were tried, and what became of them. */
  rejected: { coupling: Coupling; outcome: 'slower' | 'never coalesces' }[];
}

export interface Wanted {
  rule: ListedRule | 'auto';
  samples?: number;
  /** Under `--stop-on`: the values on which a coupling's trajectories must agree. */
  levels(coupling: Coupling): Float64Array | undefined;
}

type Candidate = () => Coupling | undefined;

/** Costs are rough, so a later rule must promise this share of the best so far to replace it. */
const CLEAR_WIN = 0.6;
const PILOT_SHARE_OF_RUN = 1 / 10;

/** In operations. */
const LONG_WAIT = 3e7;
const MOST_ENTRIES_FOR_RIVALS = 2e6;
const QUICKLY_DECIDED = 50;
const BUILDING_A_KERNEL = 2e6;
const BUILDING_AN_ENTRY = 100;

/** The likeliest winners come first, since a short run has no time to try the others. */
function candidatesOf(couplings: Couplings): { always: Candidate[]; ifWorthIt: Candidate[] } {
  const monotone = (): Coupling | undefined =>
    couplings.monotone('as listed') ?? (couplings.mayBeLine() ? couplings.monotone('reordered') : undefined);
  return {
    always: [monotone, () => couplings.maps(), () => couplings.doeblin()],
    ifWorthIt: [
      () => couplings.alias(),
      () => couplings.inverse(),
      () => couplings.monotone('reordered') ?? couplings.inverseReordered(),
      () => couplings.alias('slots not aligned'),
      () => couplings.alias('made lazy'),
      () => couplings.independent(),
    ],
  };
}

export function choose(couplings: Couplings, wanted: Wanted, context: MethodContext): Choice {
  const { rule } = wanted;
  const { always, ifWorthIt } =
    rule === 'auto' ? candidatesOf(couplings) : { always: [() => couplings.named(rule)], ifWorthIt: [] };
  const { size, rowStart } = couplings.aperiodic;
  const building = BUILDING_A_KERNEL + BUILDING_AN_ENTRY * rowStart[size];
  const contest = new Contest(wanted, context);
  const mostBudget = longestPilot(context.limits);
  let budget = Math.min(briskRun(size), mostBudget);

  for (const candidate of [...always, ...ifWorthIt]) {
    // The tables of all rules that are tried are in memory together, so large chains try few.
    const isWorthIt = contest.best
      ? building < contest.spare && rowStart[size] <= MOST_ENTRIES_FOR_RIVALS
      : building < LONG_WAIT || !contest.hasSureRule;
    const coupling = always.includes(candidate) || isWorthIt ? candidate() : undefined;
    if (!coupling || contest.hasTried(coupling)) continue;
    if (contest.best) contest.spent += building;
    contest.enter(new Pilot(coupling, context.key, context, wanted.levels(coupling)), budget);
  }
  while (!contest.best) {
    const [failure] = contest.neverEnding;
    if (contest.unfinished.length === 0) {
      const { code, message, range } = neverMeet(couplings.chain, failure.coupling, failure.witness);
      throw new Refusal(code, message, range);
    }
    if (budget >= mostBudget) throw tooSlow(couplings, contest.unfinished, context);
    budget = Math.min(8 * budget, mostBudget);
    contest.retry(budget);
  }
  return { ...contest.best, rejected: contest.rejected() };
}

class Contest {
  best?: Omit<Choice, 'rejected'>;
  spent = 0;
  unfinished: Pilot[] = [];
  readonly neverEnding: { coupling: Coupling; witness: [number, number] }[] = [];
  private readonly tried: Coupling[] = [];

  constructor(
    private readonly wanted: Wanted,
    private readonly context: MethodContext,
  ) {}

  /** What may still be spent on pilots, given what the best rule so far would make the run cost. */
  get spare(): number {
    const cost = this.best?.cost ?? 0;
    return PILOT_SHARE_OF_RUN * this.samplesAt(cost) * cost - this.spent;
  }

  get hasSureRule(): boolean {
    return this.tried.some(({ rule }) => rule === 'alias');
  }

  hasTried({ rule, variant }: Coupling): boolean {
    return this.tried.some((other) => other.rule === rule && other.variant === variant);
  }

  enter(pilot: Pilot, budget: number): void {
    this.tried.push(pilot.coupling);
    this.race(pilot, budget);
  }

  /** Long runs are left to the first two rules that are sure to end, or else to those undecided. */
  retry(budget: number): void {
    const sure = this.unfinished.filter(({ coupling }) => coupling.guaranteed).slice(0, 2);
    const pilots = budget > LONG_WAIT && sure.length > 0 ? sure : this.unfinished;
    this.unfinished = [];
    for (const pilot of pilots) this.race(pilot, budget);
  }

  rejected(): Choice['rejected'] {
    const never = this.neverEnding.map(({ coupling }) => coupling);
    return this.tried
      .filter((coupling) => coupling !== this.best?.pilot.coupling)
      .map((coupling) => ({ coupling, outcome: never.includes(coupling) ? 'never coalesces' : 'slower' }));
  }

  private samplesAt(cost: number): number {
    return sizeRun(cost, this.wanted).samples;
  }

  private race(pilot: Pilot, budget: number): void {
    const { coupling } = pilot;
    const allowed = this.best ? Math.min(budget, (4 * this.best.cost) / updateCost(coupling)) : budget;
    const ended = pilot.run(allowed);
    if (!ended && this.best && coupling.table.size > QUICKLY_DECIDED) return;
    const verdict = pilot.decide();
    if (verdict.coalesces === false) this.neverEnding.push({ coupling, witness: verdict.witness });
    else if (!ended || verdict.coalesces === null || !this.measure(pilot, allowed))
      this.unfinished.push(pilot);
  }

  /** False if one of the runs does not end. */
  private measure(pilot: Pilot, budget: number): boolean {
    const rival = CLEAR_WIN * (this.best?.cost ?? Infinity);
    const ended = pilot.refine(budget, () => this.samplesAt(pilot.backwardCost) / 50, 2 * rival);
    this.spent += pilot.runs * pilot.forwardCost;
    if (!ended) return false;

    const { coupling } = pilot;
    const chance = coupling.rule === 'doeblin' && !pilot.levels ? (coupling.bound?.probability ?? 0) : 0;
    const regenerating = (2 * STEP_OVERHEAD * updateCost(coupling)) / chance;
    const cost = Math.min(regenerating, pilot.backwardCost);
    if (cost < rival) this.best = { pilot, regenerates: cost === regenerating, cost };
    return true;
  }
}

function tooSlow({ chain, aperiodic }: Couplings, pilots: Pilot[], context: MethodContext): Refusal {
  const rules = [...new Set(pilots.map(({ coupling }) => coupling.rule))].join(' or ');
  const updates = groupDigits(longestPilot(context.limits));
  const rarest = aperiodic.value.reduce((a, b) => Math.min(a, b));
  const cause =
    rarest < 1e-6
      ? `The chain is stiff, with a step of probability ${rarest.toPrecision(2)}`
      : `The chain mixes slowly for its ${counted(aperiodic.size, 'state')}, or the rule merges them slowly`;
  return limitReached(
    'couplingWork',
    context.limits,
    `${cause}: under the ${rules} rule, a trial run had not ended after ${updates} updates. ` +
      'Use solve or regenerative, since samples would come too near the limit',
    chain.places?.header,
  );
}
