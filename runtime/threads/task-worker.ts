import { parentPort } from 'node:worker_threads';
import { createRunner } from '../../core/methods/samplers';
import type { TaskRunner } from '../../core/methods/method';
import { releaseHeaps } from './garbage';
import type { FromTaskWorker, ToTaskWorker } from './messages';
import { explainFailure } from './spawn';
import { TaskBoard } from './task-board';

const OFFER_INTERVAL_MS = 500;

parentPort?.on('message', ({ batch, board: cells, thread, limits, isWatched, port }: ToTaskWorker) => {
  const board = new TaskBoard(cells);
  const post = (message: FromTaskWorker): void => port.postMessage(message);
  const count = batch.end - batch.first;
  let run: TaskRunner<unknown> | undefined;
  for (let position = board.take(count); position !== undefined; position = board.take(count)) {
    let cut = false;
    const shouldStop = (fraction: number): boolean => {
      board.setProgress(thread, fraction);
      return (cut ||= board.stopped);
    };
    let nextOffer = performance.now() + OFFER_INTERVAL_MS;
    const offer = (partSoFar: () => unknown): void => {
      if (performance.now() < nextOffer) return;
      post({ position, partSoFar: partSoFar() });
      nextOffer = performance.now() + OFFER_INTERVAL_MS;
    };
    try {
      run ??= createRunner(batch.command, batch.shared);
      const part = run(batch.first + position, { shouldStop, ...(isWatched && { offer }) });
      board.setProgress(thread, 0);
      post({ position, part, cut });
    } catch (thrown) {
      post({ position, failure: explainFailure(thrown, limits) });
      break;
    }
  }
  post('idle');
  port.close();
  setImmediate(releaseHeaps);
});
