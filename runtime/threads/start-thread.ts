// The entry point of every thread; `spawn` names the bundle.
import { workerData } from 'node:worker_threads';
import { runBundle } from './compiled-bundle';

runBundle(workerData as string);
