import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { CLI, scratchFolder } from '../support/cli';
import { cappedNode, OVERSIZED } from '../support/oversized';

function capped(args, caps) {
  const { status, signal, stdout, stderr } = spawnSync(...cappedNode([CLI, ...args, '--json'], caps), {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  assert.equal(signal, null, `a cap ended the process: ${stderr}`);
  return { status, report: JSON.parse(stdout), stderr };
}

function assertStopsAt(limit, args) {
  const { status, report, stderr } = capped(args);
  const errors = report.diagnostics.filter(({ severity }) => severity === 'error');
  assert.deepEqual([status, errors[0]?.code], [3, 'limit'], stderr);
  assert.match(errors[0].message, new RegExp(`--limit ${limit}=N or the setting markov.limits.${limit}`));
}

const queue = (size, more = '') => `ctmc
  param load = 0.5
  var x : 0..${size} = 0
  event up rate load when x < ${size} { x += 1 }
  event down rate 1 when x > 0 { x -= 1 }
  ${more}`;

describe('input past a limit, under caps on memory and time', () => {
  const folder = scratchFolder();

  for (const { limit, what, extension, text } of OVERSIZED) {
    it(`stops at ${limit}: ${what}`, () =>
      assertStopsAt(limit, ['check', folder.write(`model.${extension}`, text)]));
  }

  for (const [limit, name, start, bytes] of [
    ['fileBytes', 'model.tra', '1 1\n0 0 1\n', 3e9],
    ['textBytes', 'model.markov', 'dtmc\na -> a : 1\n', 3e8],
  ]) {
    it(`stops at ${limit}: a file`, () => {
      const path = folder.write(name, start.padEnd(1e6, '\n'));
      truncateSync(path, bytes);
      assertStopsAt(limit, ['check', path]);
    });
  }

  if (process.platform !== 'win32')
    it('stops at textBytes: a stream with no end', () => assertStopsAt('textBytes', ['check', '/dev/zero']));

  it('stops at states: an event model', () =>
    assertStopsAt('states', ['solve', folder.write('q.markov', queue(1e9))]));

  it('stops at unboundedStates: a queue with no bound', () =>
    assertStopsAt('unboundedStates', ['solve', folder.write('q.markov', queue('inf'))]));

  it('stops at sweepPoints', () =>
    assertStopsAt('sweepPoints', ['solve', folder.write('q.markov', queue(1)), '--sweep', 'load=0:1e-12:1']));

  it('stops at reportBytes, and answers with --top', () => {
    const path = folder.write('q.markov', queue(5000, `var ${'long'.repeat(25_000)} : bool`));
    assertStopsAt('reportBytes', ['solve', path]);
    assert.equal(capped(['solve', path, '--top', '2']).report.distribution.length, 2);
  });

  it('lists only the likeliest states past reportStates, and says so', () => {
    const { status, report } = capped(['solve', folder.write('q.markov', queue(120_000))]);
    assert.deepEqual([status, report.truncated, report.distribution.length], [0, true, 100_000]);
  });

  it('answers once the limit is raised', () => {
    const path = folder.write('deep.markov', `dtmc\na -> a : ${'('.repeat(300)}1${')'.repeat(300)}`);
    assertStopsAt('nesting', ['solve', path]);
    assert.equal(capped(['solve', path, '--limit', 'nesting=400']).status, 0);
  });
});
