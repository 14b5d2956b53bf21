/** Derives what each event does to one state, and to a box of states. */
import { limitReached } from '../../limits';
import type { Event, EventSystem } from '../../model/event-system';
import type { Reward } from '../../model/program';
import { instanceCount } from '../../model/walk';
import type { Work } from '../../work';
import { energyOf } from '../energy';
import { INT32, within } from '../interval';
import { lowerConstraint } from './constraint';
import { Effects, mapWrites, type Step, type Write, writesOf } from './effects';
import { indexColumns, lowerFiring } from './firing';
import { splitFlip } from './flips';
import { BodyLowering } from './lower-body';
import { lowerExpression } from './lower-expression';
import { Metropolis } from './metropolis';
import { EITHER, FALLS, Polarities, type Polarity } from './polarity';
import { NoEnvelope } from './refusal';
import { exactly, NARROWING_WORK, Region } from './region';
import { type FaultCondition, Scope } from './scope';
import type { End, Span, Term } from './term';
import { Terms } from './terms';

/** An event's effect on one state, where both ends of each span are the same, or on a box. */
export interface Move {
  steps: Step<Span>[];
  /** Whether the writes stand; only loops need it, since other writes carry their own conditions. */
  accepted: Span;
  /** For a state: the condition of each of the action's faults. A box leaves faulting states behind. */
  faults: Term[];
}

export interface Action {
  event: Event;
  /** How often each instance is drawn: a constant or a column. */
  weight: Term;
  faults: FaultCondition[];
  /** Proved to keep the order of states, cell by cell. */
  isMonotone: boolean;
  onState: Move;
  /** Derived on demand, since the editor needs only `isMonotone`. */
  onBox(): Move;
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
  readonly terms: Terms;
  private readonly polarities: Polarities;
  private readonly options: DerivationOptions;
  private readonly metropolis?: Metropolis;

  /** Throws `NoEnvelope` here and in each method. */
  constructor(
    readonly system: EventSystem,
    private readonly work: Work,
    options: Partial<DerivationOptions> = {},
  ) {
    this.options = { ...DEFAULT_OPTIONS, ...options };
    const spent = { terms: 0, numbers: 0, calls: 0 };
    const spend = (numbers: number): void => {
      this.requireRoom((spent.numbers += numbers));
      if (numbers > 1000 || ++spent.calls % 1000 === 0) work.checkpoint('Deriving envelopes');
    };
    this.terms = new Terms({
      spend: (numbers, depth) => {
        if (++spent.terms > this.options.mostTerms || depth > DEEPEST_TERM)
          throw new NoEnvelope('The events are too intricate for their bounds to be derived.', system.header);
        spend(numbers);
      },
      tick: () => spend(0),
      foldWork: this.options.foldWork,
    });
    this.polarities = new Polarities(this.terms);
    for (const { name, range, ...domain } of system.variables)
      if (!within(domain, INT32))
        throw new NoEnvelope(
          `The variable ${name} is unbounded, so no box holds all the states; give it a finite range if it has one.`,
          range,
        );
    if (system.target) {
      const energy = energyOf(system.target, system);
      this.metropolis = new Metropolis(
        this.terms,
        this.polarities,
        () => this.newScope(),
        energy,
        () => spend(1),
      );
    }
  }

  /** One for each event that has instances. */
  actions(): Action[] {
    return this.system.events.filter(instanceCount).map((event) => this.actionOf(event));
  }

  /** Bounds on a reward over the box in memory; they differ wherever it may fault. */
  rewardBounds({ value }: Reward): Span {
    const scope = this.newScope();
    const term = lowerExpression(scope, value);
    const region = new Region(this.terms, 'memory');
    const mayFault = this.terms.or(...scope.faults.map(({ condition }) => region.admits(condition)));
    const { low, high } = this.pinnedBounds(term, this.polarities.of(term));
    return { low: this.terms.if(mayFault, -Infinity, low), high: this.terms.if(mayFault, Infinity, high) };
  }

  private newScope(): Scope {
    return new Scope(this.terms, this.system.variables, this.options.copies);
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

  private actionOf(event: Event): Action {
    const { terms, system, polarities } = this;
    const scope = this.newScope();
    this.requireRoom(instanceCount(event) * NUMBERS_PER_CELL);
    indexColumns(event).forEach((values, i) => scope.bind(event.indices[i].slot, terms.column(values)));
    const { weight, fires } = lowerFiring(scope, system, event);
    const body = new BodyLowering(scope);
    const effects = new Effects(scope);
    body.branch(effects, fires, (fork) => body.block(event.body, fork));

    const { constraint } = system;
    const isOneGroup = effects.isOneGroup;
    const { holds, steps: proposed } = constraint
      ? scope.under(fires, () => lowerConstraint(scope, polarities, constraint, effects))
      : { holds: terms.of(1), steps: effects.finish() };
    const accepted = isOneGroup ? terms.of(1) : holds;
    const stands = terms.and(holds, this.metropolis?.accepts(event, proposed) ?? terms.of(1));
    let steps = mapWrites(proposed, ({ cell, value }) =>
      body.aimed({ cell, value: isOneGroup ? terms.if(stands, value, cell) : value }),
    );

    const split = isOneGroup && splitFlip(terms, polarities, writesOf(steps));
    if (split) steps = [{ op: 'write', writes: split }];

    const { faults } = scope;
    const keepsOrder = ({ cell, value }: Write<Term>): boolean =>
      [...polarities.ofUpdate(cell, value).values()].every((sign) => !(sign & FALLS));
    return {
      event,
      weight: split ? terms.binary('*', weight, 2) : weight,
      faults,
      isMonotone: !accepted.readsState && writesOf(steps).every(keepsOrder),
      onState: {
        steps: mapWrites(steps, ({ cell, value }) =>
          exactly(faults.length > 0 ? this.inRange(cell, value) : value),
        ),
        accepted: exactly(accepted),
        faults: faults.map(({ condition }) => condition),
      },
      onBox: () => this.boxMove(steps, accepted, faults.length > 0),
    };
  }

  private boxMove(steps: Step<Term>[], accepted: Term, mayFault: boolean): Move {
    const region = (): Region => new Region(this.terms, 'memory');
    const effort = NARROWING_WORK / Math.max(1, writesOf(steps).length / 2);
    const bound = ({ cell, value }: Write<Term>): Span => {
      const polarity = this.polarities.ofUpdate(cell, value);
      const { low, high } = this.pinnedBounds(value, polarity, effort);
      // The image of a corner is a state, so it is in range unless the event can fault.
      if (!mayFault && ![...polarity.values()].includes(EITHER)) return { low, high };
      return { low: this.inRange(cell, low), high: this.inRange(cell, high) };
    };
    return {
      steps: mapWrites(steps, bound, (loop) => ({
        ...loop,
        from: region().bounds(loop.from).low,
        to: region().bounds(loop.to).high,
        when: region().bounds(loop.when).high,
      })),
      accepted: region().bounds(accepted),
      faults: [],
    };
  }

  /**
   * A term that moves one way with a cell takes its extremes where that cell does, so the cell is pinned
   * to one end of the box. If all are, the bounds are exact: for a monotone event, two trajectories.
   */
  private pinnedBounds(term: Term, polarity: Polarity, effort = NARROWING_WORK): Span {
    const box = new Region(this.terms, 'memory');
    const toward = (end: End, other: End): Term => {
      const pins = [...polarity]
        .filter(([, sign]) => sign !== EITHER)
        .map(([cell, sign]): [Term, Span] => [cell, exactly(box.bounds(cell)[sign === FALLS ? other : end])]);
      return new Region(this.terms, 'memory', new Map(pins), { left: effort }).bounds(term)[end];
    };
    return { low: toward('low', 'high'), high: toward('high', 'low') };
  }

  private inRange({ range }: Term, level: Term): Term {
    return this.terms.clamp(level, range.low, range.high);
  }
}
