import type { Meter } from '../../../model/memory/pasts';
import type { Interrupt } from '../family';

/** Unwinds a sample that was told to stop. */
export class Interrupted extends Error {}

const BETWEEN_CHECKS = 1e6;

/** Counts the operations of one sample, and ends it when it is interrupted or has too many. */
export class Budget implements Meter {
  spent = 0;
  private nextCheck = Infinity;
  private most = Infinity;
  private interrupt: Interrupt = () => false;
  private exhausted = (): Error => new Interrupted();

  reset(most: number, interrupt: Interrupt, exhausted = this.exhausted): void {
    this.spent = 0;
    this.nextCheck = Math.min(most, BETWEEN_CHECKS);
    this.most = most;
    this.interrupt = interrupt;
    this.exhausted = exhausted;
  }

  charge(operations: number): void {
    if ((this.spent += operations) <= this.nextCheck) return;
    if (this.spent > this.most) throw this.exhausted();
    if (this.interrupt()) throw new Interrupted();
    this.nextCheck = Math.min(this.most, this.spent + BETWEEN_CHECKS);
  }
}
