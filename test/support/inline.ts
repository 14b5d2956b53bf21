import { createRunner } from '../../core/methods/samplers';
import type { Host } from '../../core/driver/host';

/** Runs a batch's tasks one after another on this thread. */
export const executeInline: Host['execute'] = async (batch, listener) => {
  const run = createRunner(batch.command, batch.shared);
  for (let task = batch.first; task < batch.end; task++) {
    const done = task - batch.first;
    if (listener.shouldStop(done)) return 'stopped';
    let cut = false;
    const part = run(task, { shouldStop: (fraction) => (cut ||= listener.shouldStop(done + fraction)) });
    const wantsMore = listener.receive(part);
    if (cut) return 'stopped';
    if (!wantsMore) break;
  }
  return 'finished';
};
