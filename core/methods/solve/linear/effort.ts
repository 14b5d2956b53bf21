import { Refusal } from '../../../diagnostics';
import { limitReached } from '../../../limits';
import type { Work } from '../../../work';

/** Thrown when an answer that was wanted only if cheap turns out not to be. */
export class OverBudget extends Error {}

const CHECKPOINT_EVERY = 1e6;

/**
 * Counts work in operations, each about one multiply-add on a sparse entry (a nanosecond), so that
 * what fits a budget does not depend on the machine.
 */
export class Effort {
  spent = 0;
  private nextCheckpoint = 0;

  constructor(
    readonly work: Work,
    private budget = Infinity,
  ) {}

  get remaining(): number {
    return Math.min(this.budget, this.work.limits.solverWork) - this.spent;
  }

  spend(operations: number, stage: string, fraction?: number): void {
    this.expect(operations);
    this.spent += operations;
    if (this.spent < this.nextCheckpoint) return;
    this.nextCheckpoint = this.spent + CHECKPOINT_EVERY;
    this.work.checkpoint(stage, fraction);
  }

  /** As `ifAnswered`, with a budget of its own. */
  ifWithin<T>(operations: number, compute: () => T): T | undefined {
    const outer = this.budget;
    this.budget = Math.min(outer, this.spent + operations);
    try {
      return ifAnswered(compute);
    } finally {
      this.budget = outer;
    }
  }

  /** Gives up at once if work of this size would pass the budget. */
  expect(operations: number): void {
    if (operations <= this.remaining) return;
    if (this.budget < Infinity) throw new OverBudget();
    throw limitReached(
      'solverWork',
      this.work.limits,
      'The exact answer needs more work than allowed; simulate can estimate it',
    );
  }
}

const UNANSWERED = ['limit', 'no-convergence', 'underflow'];

/** The result of `compute`, or undefined if it is over budget, past a limit or not provably accurate. */
export function ifAnswered<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (thrown) {
    const code = thrown instanceof Refusal ? thrown.diagnostic.code : '';
    if (thrown instanceof OverBudget || UNANSWERED.includes(code)) return undefined;
    throw thrown;
  }
}
