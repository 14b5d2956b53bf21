/** Derives what each event does to one state, and to a box of states. */
import { limitReached } from '../../limits';
import type { Event, EventSystem } from '../../model/event-system';
import type { Reward } from '../../model/program';
import { instanceCount } from '../../model/walk';
import type { Work } from '../../work';
import { INT32, within } from '../interval';
import { liftPicks } from '../step/lift-picks';
import { lowerConstraint } from './constraint';
import { Effects, mapWrites, type Step, type Write, writesOf } from './effects';
import { indexColumns, lowerFiring } from './firing';
import { splitFlip } from './flips';
import { BodyLowering } from './lower-body';
import { lowerExpression } from './lower-expression';
import { acceptances } from './metropolis';
import { boxMove, type Move, pinnedBounds, stateMove, type Update } from './move';
import { FALLS, Polarities } from './polarity';
import { NoEnvelope } from './refusal';
import { Region } from './region';
import { type FaultCondition, Scope } from './scope';
import type { Span, Term } from './term';
import { Terms } from './terms';

export interface Action {
  event: Event;
  /** How often each instance is drawn: a constant or a column. */
  weight: Term;
  faults: FaultCondition[];
  /** Proved to keep the order of states, cell by cell. */
  isMonotone: boolean;
  /** The writes, which a fault may take out of range. */
  steps: Step<Term>[];
  onState: Move;
  /** Derived on demand, since the editor needs only `isMonotone`. */
  onBox(): Move;
}

/** An event as it is written, before a constraint or a target rejects any of its moves. */
interface Proposal {
  event: Event;
  weight: Term;
  faults: FaultCondition[];
  body: BodyLowering;
  steps: Step<Term>[];
  isOneGroup: boolean;
  /** Whether the next state meets the constraint. */
  holds: Term;
}

interface DerivationOptions {
  /** How many times a piece of code may be unrolled. */
  copies: number;
  mostTerms: number;
  /** Operations for working out long sums of constants beforehand. */
  foldWork: number;
}

const DEFAULT_OPTIONS: DerivationOptions = { copies: 32, mostTerms: 150_000, foldWork: 4e7 };
/** The tables of an envelope may hold this many numbers for each cell that `arrayCells` allows. */
const NUMBERS_PER_CELL = 5;
/** Terms are walked recursively. */
const DEEPEST_TERM = 700;

export class Derivation {
  readonly system: EventSystem;
  readonly terms: Terms;
  readonly polarities: Polarities;
  private readonly options: DerivationOptions;
  private readonly spent = { terms: 0, numbers: 0, calls: 0 };

  /** Throws `NoEnvelope` here and in each method. */
  constructor(
    system: EventSystem,
    readonly work: Work,
    options: Partial<DerivationOptions> = {},
  ) {
    this.options = { ...DEFAULT_OPTIONS, ...options };
    this.system = liftPicks(system);
    this.terms = new Terms({
      spend: (numbers, depth) => {
        if (++this.spent.terms > this.options.mostTerms || depth > DEEPEST_TERM)
          throw new NoEnvelope('The events are too intricate for their bounds to be derived.', system.header);
        this.spend(numbers);
      },
      tick: () => this.spend(0),
      foldWork: this.options.foldWork,
    });
    this.polarities = new Polarities(this.terms);
    for (const { name, range, ...domain } of system.variables)
      if (!within(domain, INT32))
        throw new NoEnvelope(
          `The variable ${name} is unbounded, so no box holds all the states; give it a finite range if it has one.`,
          range,
        );
  }

  /** One for each event that has instances. */
  actions(): Action[] {
    const { events, target } = this.system;
    const proposals = events.filter(instanceCount).map((event) => this.proposalOf(event));
    const accepts = target && acceptances(this, target, proposals);
    return proposals.map((proposal, i) => this.actionOf(proposal, accepts?.[i] ?? this.terms.of(1)));
  }

  /** Bounds on a reward over the box in memory; they differ wherever it may fault. */
  rewardBounds({ value }: Reward): Span {
    const scope = this.newScope();
    const term = lowerExpression(scope, value);
    const region = new Region(this.terms, 'memory');
    const mayFault = this.terms.or(...scope.faults.map(({ condition }) => region.admits(condition)));
    const { low, high } = pinnedBounds(this.terms, term, this.polarities.of(term));
    return { low: this.terms.if(mayFault, -Infinity, low), high: this.terms.if(mayFault, Infinity, high) };
  }

  newScope(): Scope {
    return new Scope(this.terms, this.system.variables, this.options.copies);
  }

  /** Counts numbers that are kept in tables, and lets the work be cancelled. */
  spend(numbers: number): void {
    const { spent, work } = this;
    this.requireRoom((spent.numbers += numbers));
    if (numbers > 1000 || ++spent.calls % 1000 === 0) work.checkpoint('Deriving envelopes');
  }

  private requireRoom(numbers: number): void {
    const { limits } = this.work;
    if (numbers > NUMBERS_PER_CELL * limits.arrayCells)
      throw limitReached(
        'arrayCells',
        limits,
        'The events have too many instances to tabulate',
        this.system.header,
      );
  }

  private proposalOf(event: Event): Proposal {
    const { terms, system, polarities } = this;
    const scope = this.newScope();
    this.requireRoom(instanceCount(event) * NUMBERS_PER_CELL);
    indexColumns(event).forEach((values, i) => scope.bind(event.indices[i].slot, terms.column(values)));
    const { weight, fires } = lowerFiring(scope, system, event);
    const body = new BodyLowering(scope);
    const effects = new Effects(scope);
    body.branch(effects, fires, (fork) => body.block(event.body, fork));

    const { constraint } = system;
    const { isOneGroup } = effects;
    const { holds, steps } = constraint
      ? scope.under(fires, () => lowerConstraint(scope, polarities, constraint, effects))
      : { holds: terms.of(1), steps: effects.finish() };
    return { event, weight, faults: scope.faults, body, steps, isOneGroup, holds };
  }

  /** `accepts` is the target's verdict on the move. */
  private actionOf(proposal: Proposal, accepts: Term): Action {
    const { terms, polarities } = this;
    const { event, weight, faults, body, isOneGroup, holds } = proposal;
    const stands = terms.and(holds, accepts);
    const steps = mapWrites(proposal.steps, ({ cell, value }) =>
      body.aims.rewrite({ cell, value: isOneGroup ? terms.if(stands, value, cell) : value }),
    );
    const split = isOneGroup && splitFlip(terms, polarities, writesOf(steps));
    const update: Update = {
      steps: split ? [{ op: 'write', writes: split }] : steps,
      accepted: isOneGroup ? terms.of(1) : stands,
      faults: faults.map(({ condition }) => condition),
    };
    const keepsOrder = ({ cell, value }: Write<Term>): boolean =>
      [...polarities.ofUpdate(cell, value).values()].every((sign) => !(sign & FALLS));
    return {
      event,
      weight: split ? terms.binary('*', weight, 2) : weight,
      faults,
      isMonotone: !update.accepted.readsState && writesOf(update.steps).every(keepsOrder),
      steps: update.steps,
      onState: stateMove(terms, update),
      onBox: () => boxMove(terms, polarities, update),
    };
  }
}
