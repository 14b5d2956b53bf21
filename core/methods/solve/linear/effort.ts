import { Refusal } from '../../../diagnostics';
import type { Work } from '../../../work';

/** Thrown when an answer that was wanted only if cheap turns out not to be. */
class OverBudget extends Error {}

const CHECKPOINT_EVERY = 1e6;

/**
 * Counts work in operations, each about one multiply-add on a sparse entry (a nanosecond), so that
 * what fits a budget does not depend on the machine.
 */
export class Effort {
  private spent = 0;
  private nextCheckpoint = 0;

  constructor(
    readonly work: Work,
    private readonly budget = Infinity,
  ) {}

  get remaining(): number {
    return this.budget - this.spent;
  }

  spend(operations: number, stage: string, fraction?: number): void {
    this.expect(operations);
    this.spent += operations;
    if (this.spent < this.nextCheckpoint) return;
    this.nextCheckpoint = this.spent + CHECKPOINT_EVERY;
    this.work.checkpoint(stage, fraction);
  }

  /** Gives up at once if work of this size would pass the budget. */
  expect(operations: number): void {
    if (operations > this.remaining) throw new OverBudget();
  }
}

/** The result of `compute`, or undefined if it costs more than `budget` or has no answer. */
export function ifCheap<T>(work: Work, budget: number, compute: (effort: Effort) => T): T | undefined {
  try {
    return compute(new Effort(work, budget));
  } catch (thrown) {
    const isUnanswered =
      thrown instanceof Refusal && ['limit', 'no-convergence'].includes(thrown.diagnostic.code);
    if (thrown instanceof OverBudget || isUnanswered) return undefined;
    throw thrown;
  }
}
