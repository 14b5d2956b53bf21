import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { executeInline } from './inline';
import { runCommand } from '../../core/driver/run-command';
import { textInput } from '../../core/formats/input';
import { exitStatus, reportsOf } from '../../core/report/status';

export const ROOT = join(__dirname, '..', '..');

export function example(name) {
  return readFileSync(join(ROOT, 'examples', name.includes('.') ? name : `${name}.markov`), 'utf8');
}

/**
 * Runs a command on this thread. `model` is text, `{ name, text }` or an `Input`. Gives the report as
 * JSON would carry it, the exit status, and the text of each file written, by path.
 */
export async function attempt(command, model, options = {}) {
  const files = new Map();
  const input = model.chunks ? model : textInput(model.name ?? 'model.markov', model.text ?? model);
  const result = await runCommand(
    { command, input, options },
    {
      execute: executeInline,
      progress: () => undefined,
      open(path) {
        files.set(path, '');
        return { write: (text) => files.set(path, files.get(path) + text) };
      },
    },
  );
  const json = JSON.stringify(result, (key, value) => {
    assert.ok(
      typeof value !== 'number' || Number.isFinite(value),
      `the report holds ${value} under '${key}'`,
    );
    return value;
  });
  return { report: JSON.parse(json), status: exitStatus(result), files };
}

/** The report of a command that must succeed. */
export async function run(command, model, options = {}) {
  const { report, status } = await attempt(command, model, options);
  assert.equal(status, 0, JSON.stringify(reportsOf(report).flatMap(({ diagnostics }) => diagnostics)));
  return report;
}

export function codesOf(report) {
  return report.diagnostics.map(({ code }) => code);
}

export function rewardOf(report, name) {
  const reward = report.rewards?.find((candidate) => candidate.name === name);
  assert.ok(reward, `the report has no reward '${name}'`);
  return reward;
}

export function assertClose(actual, expected, relativeError = 1e-10) {
  const close = Math.abs(actual - expected) <= relativeError * Math.abs(expected);
  assert.ok(close, `${actual} is not within ${relativeError} of ${expected}, relatively`);
}
