import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const SLACK_BYTES = 64 * 2 ** 20;

/** The least that the process has held since this thread last collected. */
let leastBytes = 2 * SLACK_BYTES;
let collect: (() => void) | undefined;

export function collectGarbage(): void {
  if (!collect) setFlagsFromString('--expose-gc');
  (collect ??= runInNewContext('gc') as () => void)();
}

/**
 * V8 does not count shared WebAssembly memory as a reason to collect, and such a heap is freed only
 * once every thread that saw it has collected. So a thread calls this between one model and the next.
 */
export function releaseHeaps(): void {
  const bytes = process.memoryUsage.rss();
  leastBytes = Math.min(leastBytes, bytes);
  if (bytes < leastBytes + SLACK_BYTES) return;
  collectGarbage();
  leastBytes = process.memoryUsage.rss();
}
