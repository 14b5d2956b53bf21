import assert from 'node:assert/strict';
import { version } from '../../package.json';
import { examplePath, markov, markovJson, scratchFolder } from '../support/cli';
import { assertClose, codesOf, rewardOf } from '../support/run';
import { assertCovers, CONFIDENCE } from '../support/statistics';

const WEATHER = examplePath('weather');

describe('the command line', () => {
  const folder = scratchFolder();

  it('prints tables on standard output, and nothing else when all is well', () => {
    const { status, stdout, stderr } = markov(['solve', WEATHER]);
    assert.deepEqual([status, stderr], [0, '']);
    assert.match(stdout, /^ {2}cloud +0\.357143 +5\/14$/m);
  });

  it('gives its version and its help', () => {
    assert.equal(markov(['--version']).stdout.trim(), version);
    assert.match(markov(['perfect', '--help']).stdout, /--stop-on <REWARD>/);
    assert.equal(markov([]).status, 2);
  });

  it('places each diagnostic, and exits with 1 on an error', () => {
    const path = folder.write('bad.markov', 'dtmc\nmatrix {\n  0.5 0.5\n  0.5 0.2\n}\n');
    const { status, stderr, stdout } = markov(['check', path, WEATHER, '--json']);
    assert.equal(status, 1);
    assert.ok(stderr.startsWith(`${path}:4:3: error row-sum: `), stderr);
    assert.deepEqual(
      JSON.parse(stdout).reports.map(({ file }) => file),
      [path, WEATHER],
    );
  });

  for (const [status, code, ...args] of [
    [2, 'usage', 'slove', WEATHER],
    [2, 'usage', 'solve'],
    [2, 'usage', 'solve', WEATHER, '--samples', '3'],
    [2, 'usage', 'perfect', WEATHER, '--samples', '1.5'],
    [2, 'usage', 'perfect', WEATHER, '--confidence', '95'],
    [2, 'usage', 'solve', WEATHER, '--set', 'nothing=1'],
    [2, 'usage', 'solve', WEATHER, '--limit', 'nothing=1'],
    [2, 'usage', 'perfect', WEATHER, '--shards', '4'],
    [1, 'file', 'solve', 'no-such-file.markov'],
    [1, 'no-runs', 'run', examplePath('generator')],
    [1, 'no-coalescence', 'perfect', examplePath('coin-permutations'), '--coupling', 'maps'],
    [3, 'limit', 'solve', examplePath('queue-line'), '--limit', 'states=10'],
    [3, 'timeout', 'solve', examplePath('queue-line'), '--set', 'cap=150', '--timeout', '0.001'],
  ]) {
    it(`exits with ${status} and one JSON object for ${code}: ${args.slice(2).join(' ') || args[0]}`, () => {
      const result = markov([...args, '--json']);
      assert.equal(result.status, status, result.stderr);
      assert.ok(codesOf(JSON.parse(result.stdout)).includes(code), result.stdout);
      assert.doesNotMatch(result.stderr, /^\s+at /m);
    });
  }

  it('runs the run lines, with its own options over theirs', () => {
    const path = folder.write(
      'm.markov',
      'ctmc\nparam a = 1\nup -> down : a\ndown -> up : 1\nreward d = state == down\nrun solve set=a=3\nrun perfect samples=500 seed=1\n',
    );
    const [solved, sampled] = markovJson(['run', path, '--seed', '2']).reports;
    assertClose(rewardOf(solved, 'd').value, 0.75);
    assert.deepEqual([sampled.options.samples, sampled.options.seed], [500, '2']);
    assertClose(
      rewardOf(markovJson(['run', path, '--line', '6', '--set', 'a=4']).reports[0], 'd').value,
      0.8,
    );
  });

  it('prints each sweep of the run lines under its own parameter and settings', () => {
    const path = folder.write(
      'm.markov',
      'ctmc\nparam a = 1\nparam b = 1\nu -> d : a\nd -> u : b\nreward r = state == d\nrun solve sweep=a=3\nrun solve sweep=b=3 set=a=2\n',
    );
    assert.match(
      markov(['run', path]).stdout,
      /:7\n\nSweep over a\n.*\n +3 +0\.75[^]*:8, a = 2\n\nSweep over b\n.*\n +3 +0\.4/,
    );
  });

  it('accepts a seed, a confidence level and a precision where the answer is exact', () => {
    assert.deepEqual(
      markovJson(['solve', WEATHER, '--seed', '1', '--confidence', '0.9', '--precision', '0.1']),
      markovJson(['solve', WEATHER]),
    );
  });

  it('reports a drawn seed that repeats the run', () => {
    const first = markovJson(['perfect', WEATHER, '--samples', '1e3']);
    assert.deepEqual(
      markovJson(['perfect', WEATHER, '--samples', '1e3', '--seed', first.options.seed]),
      first,
    );
  });

  for (const [command, model, ...options] of [
    ['perfect', 'weather', '--samples', '3e5'],
    ['perfect', 'two-components', '--precision', '0.02'],
    ['perfect', 'fork-join', '--coupling', 'envelope', '--samples', '2e4'],
    ['perfect', 'renewal', '--samples', '2e4'],
    ['coupling', 'weather'],
    ['regenerative', 'four-components', '--steps', '2e7'],
    ['regenerative', 'open-queue', '--cycles', '3e5'],
    ['simulate', 'weather', '--runs', '40', '--steps', '5e5'],
    ['simulate', 'queue-line', '--runs', '9', '--time', '5e4'],
  ]) {
    it(`gives one report on any number of threads: ${command} ${model} ${options.join(' ')}`, () => {
      const on = (threads) =>
        markovJson([command, examplePath(model), ...options, '--seed', 's', '--threads', threads]);
      assert.deepEqual(on(3), on(1));
    });
  }

  for (const command of ['perfect', 'regenerative', 'simulate']) {
    it(`${command} runs to --precision`, () => {
      const args = [
        command,
        examplePath('two-components'),
        '--precision',
        '0.03',
        '--confidence',
        CONFIDENCE,
        '--seed',
        '1',
      ];
      const estimate = rewardOf(markovJson(args), 'unavailable');
      assertCovers(estimate, 1 / 61);
      assert.ok(estimate.high - estimate.low <= 2 * 0.03 * estimate.value);
    });

    it(`${command} marks a run that --timeout cut short`, () => {
      const report = markovJson([
        command,
        WEATHER,
        command === 'perfect' ? '--samples' : '--steps',
        '1e13',
        '--timeout',
        '3',
      ]);
      assert.equal(report.stopped, true);
      assert.ok(codesOf(report).includes('stopped'));
    });
  }

  it('tells of a worker that runs out of memory', () => {
    const path = folder.write(
      'big.markov',
      `dtmc\n${Array.from({ length: 1e5 }, (_, i) => `s${i} -> s${(i + 1) % 1e5} : 1`).join('\n')}`,
    );
    const { status, stderr } = markov(['solve', path, '--limit', 'heapMegabytes=16']);
    assert.equal(status, 3);
    assert.match(stderr, /error limit: .*heapMegabytes/);
  });

  it('lines up wide letters, and lets no name reverse the digits after it', () => {
    const path = folder.write('m.markov', 'ctmc\n"漢字" -> "\\u202e" : 1\n"\\u202e" -> "漢字" : 1');
    assert.match(markov(['solve', path]).stdout, /^ {2}漢字 {4}0\.5 .*\n {2}\\u202e {2}0\.5 /m);
  });

  it('keeps control characters in names off the terminal', () => {
    const { stdout } = markov([
      'solve',
      folder.write('m.csv', ',"a\x1b[2J\nb",c\n"a\x1b[2J\nb",0.5,0.5\nc,0.5,0.5\n'),
    ]);
    assert.ok(stdout.includes('a\\x1b[2J\\nb') && !stdout.includes('\x1b'), stdout);
  });
});
