import { Refusal } from '../diagnostics';
import type { Limits } from '../limits';
import type { MethodContext } from '../methods/method';
import { type Key, keyFromSeed } from '../random/key';
import type { Experiment } from './experiment';
import type { Host } from './host';

const PROGRESS_INTERVAL_MS = 50;

/** Keeps one experiment's clock: passes on progress, and enforces `--timeout`. */
export class Supervisor implements MethodContext {
  readonly limits: Limits;
  readonly key: Key;
  readonly open: Host['open'];
  private readonly start = performance.now();
  private readonly timeout: number;
  private lastProgress = this.start;
  private enforcing = true;

  constructor(
    { limits, methodOptions, driverOptions }: Experiment,
    private readonly host: Host,
  ) {
    this.limits = limits;
    this.key = keyFromSeed(String(methodOptions.seed ?? ''));
    this.open = host.open;
    this.timeout = driverOptions.timeout ?? Infinity;
  }

  get seconds(): number {
    return (performance.now() - this.start) / 1000;
  }

  get outOfTime(): boolean {
    return this.seconds > this.timeout;
  }

  readonly checkpoint = (stage: string, fraction?: number): void => {
    this.show(stage, fraction);
    if (this.enforcing && this.outOfTime) {
      throw new Refusal(
        'timeout',
        `Out of time after ${this.timeout} s (${stage}), with no answer yet. Raise --timeout.`,
      );
    }
  };

  show(stage: string, fraction?: number): void {
    const now = performance.now();
    if (now - this.lastProgress < PROGRESS_INTERVAL_MS) return;
    this.lastProgress = now;
    this.host.progress({ stage, fraction });
  }

  /** From here on, running out of time stops the tasks and keeps their results. */
  handOverToTasks(): void {
    this.enforcing = false;
  }
}
