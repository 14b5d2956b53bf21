import type { Progress } from '../core/driver/host';
import { printable } from './terminal';

const BAR_WIDTH = 24;
/** A quick command shows no bar at all. */
const DELAY_MS = 300;
const CLEAR_LINE = '\r\x1b[K';

/** One line on standard error, if that is a terminal. */
export class ProgressBar {
  private readonly start = performance.now();
  private shown = false;

  readonly update = ({ stage, fraction }: Progress): void => {
    const elapsed = performance.now() - this.start;
    if (!process.stderr.isTTY || elapsed < DELAY_MS) return;
    const share = Math.min(1, fraction ?? 0);
    const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    const line = `${fraction === undefined ? '' : `${bar} ${Math.floor(100 * share)}% `}${printable(stage)}, ${Math.round(elapsed / 1000)} s`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.shown = true;
  };

  clear(): void {
    if (this.shown) process.stderr.write(CLEAR_LINE);
    this.shown = false;
  }
}
