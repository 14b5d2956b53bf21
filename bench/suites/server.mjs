// How long the language server takes from an edit to its diagnostics, and to answer while it checks.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { require } from 'tsx/cjs/api';
import { figure, ROOT } from '../harness.mjs';

const { Client } = require('../../test/server/client.ts', import.meta.url);

const EDITS = 9;

async function milliseconds(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The median time to the diagnostics of an edit. `texts` are typed in turn, with a pause between them. */
async function editLatency(client, texts, options) {
  const file = client.open(texts[0], options);
  const times = [];
  for (let edit = 1; edit <= EDITS; edit++) {
    await file.ask('inlayHint');
    times.push(
      await milliseconds(() => {
        file.change(texts[edit % texts.length]);
        return file.diagnostics();
      }),
    );
  }
  await file.close();
  return times.sort((a, b) => a - b)[EDITS >> 1];
}

/** A dense matrix with six decimals, whose rows sum to 1. */
function denseRows(size) {
  return Array.from({ length: size }, (_, row) => {
    const weights = Array.from({ length: size }, (_, column) => 1 + ((row * 31 + column * column) % 97));
    const total = weights.reduce((sum, weight) => sum + weight);
    const millionths = weights.map((weight) => Math.floor((1e6 * weight) / total));
    millionths[0] += 1e6 - millionths.reduce((sum, part) => sum + part);
    return millionths.map((part) => (part / 1e6).toFixed(6));
  });
}

export default async function () {
  const client = await Client.start();
  const examples = [];
  for (const name of readdirSync(join(ROOT, 'examples')).filter((file) => file.endsWith('.markov'))) {
    const text = readFileSync(join(ROOT, 'examples', name), 'utf8');
    examples.push({ name, time: await editLatency(client, [text, `${text}\n`]) });
  }
  examples.sort((a, b) => a.time - b.time);
  const slowest = examples.at(-1);
  figure('edit to diagnostics, median example', examples[examples.length >> 1].time, {
    unit: 'ms',
    atMost: 50,
  });
  figure('edit to diagnostics, slowest example', slowest.time, {
    unit: 'ms',
    atMost: 50,
    detail: slowest.name,
  });

  const rows = denseRows(200);
  const matrices = {
    markov: `dtmc\nmatrix {\n${rows.map((row) => row.join(' ')).join('\n')}\n}\n`,
    csv: `${rows.map((row) => row.join(',')).join('\n')}\n`,
  };
  for (const [languageId, text] of Object.entries(matrices)) {
    const time = await editLatency(client, [text, `${text}\n`], { languageId });
    figure(`edit to diagnostics, 200 x 200 matrix as .${languageId}`, time, { unit: 'ms', atMost: 200 });
  }

  // The editor lists few states of an event model, so only a listed chain makes it check a million.
  const size = 1e6;
  const lines = Array.from(
    { length: size },
    (_, state) => `${state} 0 0.5\n${state} ${Math.min(state + 1, size - 1)} 0.5\n`,
  );
  const small = client.open('dtmc\nparam ‸p = 1\na -> a : p');
  await small.diagnostics();
  const large = client.open(`${size} ${2 * size}\n${lines.join('')}`, { languageId: 'markov-matrix' });
  await large.ask('codeLens');
  let isChecked = false;
  const checking = milliseconds(() => large.diagnostic('doeblin')).finally(() => (isChecked = true));
  let longest = 0;
  while (!isChecked) {
    longest = Math.max(longest, await milliseconds(() => small.ask('completion')));
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const detail = `the check took ${Math.round(await checking)} ms`;
  figure('longest request while a million states are checked', longest, { unit: 'ms', atMost: 50, detail });
  await client.stop();
}
