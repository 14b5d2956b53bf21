import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type Diagnostic, error, Refusal } from '../../core/diagnostics';
import { DEFAULT_LIMITS, limitReached, type Limits } from '../../core/limits';

type Bundle = 'job-worker' | 'task-worker';

let spare: Worker | undefined;

/** Starts the thread that the next job will most likely need. Unused, it does not keep the process alive. */
export function spawnAhead(): void {
  const worker = (spare = start('job-worker', DEFAULT_LIMITS));
  worker.once('error', () => (spare = undefined));
  worker.unref();
}

/** A thread that runs one of the bundles beside the running one. */
export function spawn(bundle: Bundle, limits: Limits): Worker {
  const worker = spare;
  if (!worker || bundle !== 'job-worker' || limits.heapMegabytes !== DEFAULT_LIMITS.heapMegabytes)
    return start(bundle, limits);
  spare = undefined;
  worker.ref();
  return worker;
}

function start(bundle: Bundle, limits: Limits): Worker {
  return new Worker(join(__dirname, 'start-thread.js'), {
    workerData: join(__dirname, `${bundle}.js`),
    // The host's own flags, such as --eval or --inspect, are not meant for workers.
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: limits.heapMegabytes, stackSizeMb: 8 },
  });
}

/** What to tell the user of anything thrown in a thread, or of its death. */
export function explainFailure(thrown: unknown, limits: Limits): Diagnostic {
  if (thrown instanceof Refusal) return thrown.diagnostic;
  const { code, message = String(thrown) } = thrown as Partial<NodeJS.ErrnoException>;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY')
    return limitReached('heapMegabytes', limits, 'A worker ran out of memory').diagnostic;
  if (
    /allocation failed|could not allocate|Invalid (typed )?array length|Invalid string length/i.test(message)
  ) {
    return error(
      'limit',
      `There is not enough memory for this job (${message}). Use a smaller model, or fewer --threads.`,
    );
  }
  return error(
    'internal',
    `A worker failed: ${message}. This is a fault in Markov Workbench, not in the model; please report it.`,
  );
}
