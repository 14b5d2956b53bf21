import { createRequire } from 'node:module';
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { require as requireTypeScript } from 'tsx/cjs/api';
import { installCodeServer } from '../../scripts/support/code-server.mjs';
import { findOnPath, packageExtension } from '../../scripts/support/system.mjs';
import { figure, notMeasured } from '../harness.mjs';

const LONG_JOBS = [
  ['solve', 'queue-line', { set: ['cap=200'] }],
  ['perfect', 'weather', { samples: 1e12 }],
  ['perfect', 'ising', { set: ['n=256', 'beta=0.35'], samples: 1e6 }],
  ['perfect', 'renewal', { samples: 1e12 }],
  ['regenerative', 'four-components', { steps: 1e13 }],
  ['simulate', 'open-queue', { steps: 1e13 }],
];

/** From the request until every thread has ended, at its worst over methods and moments. */
async function slowestCancel() {
  const library = createRequire(import.meta.url)('../../dist/library.js');
  let slowest = 0;
  for (const [command, model, options] of LONG_JOBS) {
    for (const delay of [200, 1200]) {
      const cancellation = new AbortController();
      const ended = library[command](
        { path: `examples/${model}.markov` },
        { ...options, signal: cancellation.signal },
      ).catch((thrown) => thrown);
      await sleep(delay);
      const start = performance.now();
      cancellation.abort();
      if ((await ended).name !== 'AbortError')
        throw new Error(`${command} on ${model} ended before it was cancelled.`);
      slowest = Math.max(slowest, performance.now() - start);
    }
  }
  return slowest;
}

/** As VS Code itself reports it. */
async function activationMilliseconds() {
  installCodeServer();
  const { Workbench } = requireTypeScript('../../test/editor/ui/workbench.ts', import.meta.url);
  const workbench = await Workbench.start();
  try {
    await workbench.open('weather.markov');
    await workbench.editor.getByText('Perfect Simulation').waitFor();
    await workbench.palette('Developer: Show Running Extensions');
    const row = workbench.page.locator('.runtime-extensions-editor .extension', {
      hasText: 'Markov Workbench',
    });
    return Number(/(\d+)ms/.exec(await row.locator('.activation-time').innerText())[1]);
  } finally {
    await workbench.stop();
  }
}

export default async function () {
  figure('Cancel, at worst', await slowestCancel(), { unit: 'ms', atMost: 200 });
  figure('the .vsix', statSync(packageExtension()).size / 1e6, { unit: 'MB', atMost: 3 });
  if (findOnPath('chromium'))
    figure('activation', await activationMilliseconds(), { unit: 'ms', atMost: 100 });
  else notMeasured('activation', 'since chromium is not on the PATH');
}
