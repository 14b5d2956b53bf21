import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from './run';

export const CLI = join(ROOT, 'dist', 'cli.js');

export function examplePath(name) {
  return join(ROOT, 'examples', `${name}.markov`);
}

/** Runs the built command line to its end. */
export function markov(args, options = {}) {
  return spawnSync(process.execPath, [CLI, ...args.map(String)], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 100_000,
    ...options,
  });
}

/** The `--json` output of a command that must succeed, without what may differ between equal runs. */
export function markovJson(args, options = {}) {
  const { status, stdout, stderr } = markov([...args, '--json'], options);
  assert.equal(status, 0, stderr);
  return withoutTiming(stdout);
}

export function withoutTiming(json) {
  return JSON.parse(json, (key, value) => (key === 'timing' ? undefined : value));
}

/** Starts the command line. `output` fills as it runs; `ended` gives its exit status. */
export function startMarkov(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args.map(String)], options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (output[name] += data));
  return { child, output, ended: new Promise((resolve) => child.on('close', resolve)) };
}

/** A folder that is new for each test of the calling suite. */
export function scratchFolder() {
  const folder = {
    path: '',
    at: (name) => join(folder.path, name),
    write(name, text) {
      writeFileSync(folder.at(name), text);
      return folder.at(name);
    },
  };
  beforeEach(() => (folder.path = mkdtempSync(join(tmpdir(), 'markov-'))));
  afterEach(() => rmSync(folder.path, { recursive: true, force: true }));
  return folder;
}

/** Polls for something that announces itself with no event, and gives what was found. */
export async function until(what, find, seconds = 60) {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; await sleep(50)) {
    const found = await find();
    if (found) return found;
  }
  assert.fail(`gave up waiting for ${what}`);
}
