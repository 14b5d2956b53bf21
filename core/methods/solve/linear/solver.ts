import { Refusal } from '../../../diagnostics';
import { groupDigits } from '../../../text';
import type { Work } from '../../../work';
import { Elimination, isDense, type Plan, planElimination } from '../elimination/eliminate';
import { isWiderThan } from '../elimination/graph';
import { iterateLaw, iterateSolves } from '../iteration/iterate';
import { Dense } from './dense';
import { Effort, ifAnswered } from './effort';
import { Evidence } from './evidence';
import type { Eliminated, Solves } from './plain-gth';
import type { System } from './system';
import { wideGth } from './wide-gth';

/** Up to this size, setting up anything faster costs more than it saves. */
const TINY = 16;
/** Up to this size, an order is sought even if the chain looks too well connected for one. */
const ALWAYS_ORDERED = 5000;
/** Elimination is preferred while it costs no more than iteration usually does. */
const OPERATIONS_PER_TRANSITION = 500;
const SHORT_WAIT = 5e8;
/** The share of `solverEntries` that elimination may use before iteration has been tried. */
const MEMORY_SHARE = 0.4;

/** Chooses a method for each system: elimination if cheap, else iteration, else elimination at any cost. */
export class Solver {
  readonly evidence = new Evidence();
  private workspace?: Dense;

  constructor(readonly effort: Effort) {}

  /** Of two square matrices. */
  product(a: Float64Array, b: Float64Array, size: number): Float64Array {
    if (size > TINY) return this.dense.product(a, b, size);
    this.effort.spend(size ** 3 + 500, 'Multiplying matrices');
    const result = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let k = 0; k < size; k++)
        for (let j = 0; j < size; j++) result[i * size + j] += a[i * size + k] * b[k * size + j];
    return result;
  }

  /** The stationary law of a closed system. */
  stationary(system: System): Float64Array {
    if (system.size <= TINY) return this.tiny(system).stationary();
    const plan = this.cheapPlan(system);
    const iterated = plan ? undefined : iterateLaw(system, this.effort, this.evidence);
    return iterated ?? this.eliminate(system, plan ?? this.anyPlan(system)).stationary();
  }

  /** The solves of a system with a way out. */
  solves(system: System): Solves<Float64Array> {
    if (system.size <= TINY) return this.tiny(system);
    const plan = this.cheapPlan(system);
    if (plan) return this.eliminate(system, plan).solves();
    const iterated = iterateSolves(system, this.effort, this.evidence);
    let eliminated: Solves<Float64Array> | undefined;
    const solve = (side: 'left' | 'right') => (b: Float64Array) => {
      const result = eliminated ? undefined : iterated[side](b);
      return result ?? (eliminated ??= this.eliminate(system, this.anyPlan(system)).solves())[side](b);
    };
    return { left: solve('left'), right: solve('right') };
  }

  private tiny(system: System): Eliminated<Float64Array> {
    this.evidence.methods.add('dense');
    const order = new Uint32Array(system.size).map((_, state) => state);
    return wideGth(system, order, this.effort);
  }

  private eliminate(system: System, plan: Plan): Elimination {
    return new Elimination(system, plan, this.dense, this.effort, this.evidence);
  }

  private get dense(): Dense {
    return (this.workspace ??= new Dense(this.effort));
  }

  private cheapPlan(system: System): Plan | undefined {
    const { effort } = this;
    const usual = SHORT_WAIT + OPERATIONS_PER_TRANSITION * system.rowStart[system.size];
    const operations = Math.min(usual, effort.remaining);
    if (!isDense(system) && system.size > ALWAYS_ORDERED && isWiderThan(system, Math.cbrt(operations)))
      return undefined;
    return planElimination(system, operations, MEMORY_SHARE * effort.work.limits.solverEntries, effort);
  }

  private anyPlan(system: System): Plan {
    const { effort } = this;
    const plan = planElimination(system, effort.remaining, effort.work.limits.solverEntries, effort);
    if (plan) return plan;
    throw new Refusal(
      'no-convergence',
      `Iteration on ${groupDigits(system.size)} states found no answer that could be proved accurate, and ` +
        'elimination would pass the limits solverEntries or solverWork. Raise them with --limit NAME=N, ' +
        'make the model smaller, or estimate with perfect or regenerative.',
    );
  }
}

/** The result of `compute`, unless that takes more than `operations`. */
export function ifCheap<T>(work: Work, operations: number, compute: (solver: Solver) => T): T | undefined {
  return ifAnswered(() => compute(new Solver(new Effort(work, operations))));
}
