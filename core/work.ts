import { DEFAULT_LIMITS, type Limits } from './limits';

/** What any long computation is handed. */
export interface Work {
  limits: Limits;
  /**
   * Call at least every 50 ms; it is cheap enough for every few thousand operations. It shows
   * progress, and throws once the job is cancelled or out of time.
   */
  checkpoint(stage: string, fraction?: number): void;
}

/** For work that nobody watches or interrupts. */
export function unattended(limits: Limits = DEFAULT_LIMITS): Work {
  return { limits, checkpoint: () => undefined };
}
