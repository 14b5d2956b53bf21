import { parentPort } from 'node:worker_threads';
import type { Host } from '../../core/driver/host';
import type { Limits } from '../../core/limits';
import { IMPLEMENTATIONS } from '../../core/methods/implementations';
import { Outputs } from '../outputs';
import { type Action, ACTIONS, type JobOf } from './actions';
import { releaseHeaps } from './garbage';
import type { FromJobWorker } from './messages';
import { Pool } from './pool';
import { explainFailure } from './spawn';

export interface ToJobWorker {
  action: Action;
  job: JobOf<Action>;
  limits: Limits;
  wantsPreviews: boolean;
}

const post = (message: FromJobWorker): void => parentPort?.postMessage(message);

parentPort?.once('message', async ({ action, job, limits, wantsPreviews }: ToJobWorker) => {
  const pool = new Pool(limits);
  if ('command' in job && IMPLEMENTATIONS[job.command]?.style === 'sampling')
    pool.grow(Number(job.options.threads) === 1 ? 1 : 2);
  const outputs = new Outputs('file' in job ? [job.file.path] : job.parts, (draft) =>
    post({ type: 'draft', draft }),
  );
  const host: Host = {
    open: outputs.open,
    execute: pool.execute,
    startExperiment: (index) => index > 0 && releaseHeaps(),
    progress: (progress) => post({ type: 'progress', progress }),
    preview: wantsPreviews ? (reports) => post({ type: 'preview', reports }) : undefined,
  };
  try {
    const perform = ACTIONS[action] as (job: JobOf<Action>, host: Host, limits: Limits) => Promise<unknown>;
    const result = await perform(job, host, limits);
    outputs.close();
    post({ type: 'done', result });
  } catch (thrown) {
    post({ type: 'failed', failure: explainFailure(thrown, limits) });
  }
});
