import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { seal } from '../../runtime/shards/part';
import { examplePath, markov, markovJson, scratchFolder, withoutTiming } from '../support/cli';
import { example } from '../support/run';

describe('--shard and merge', () => {
  const folder = scratchFolder();
  const shard = (args, index, count, name = `part-${index}.json`) => {
    const { status, stdout, stderr } = markov([...args, '--shard', `${index}/${count}`]);
    assert.equal(status, 0, stderr);
    return folder.write(name, stdout);
  };

  for (const [command, model, ...options] of [
    ['perfect', 'weather', '--samples', '2e5', '--length', '2'],
    ['perfect', 'ising', '--coupling', 'envelope', '--samples', '1e4'],
    ['perfect', 'context-tree', '--samples', '1e4'],
    ['coupling', 'coin-mixed'],
    ['regenerative', 'four-components', '--steps', '1e7', '--estimator', 'bootstrap'],
    ['simulate', 'queue-line', '--runs', '12', '--steps', '2e5', '--sweep', 'lambda=0.5,0.7'],
  ]) {
    it(`join into the unsharded report: ${command} ${model}`, () => {
      const args = [command, examplePath(model), ...options, '--seed', '3'];
      assert.deepEqual(
        markovJson(['merge', ...[3, 1, 2].map((index) => shard(args, index, 3))]),
        markovJson(args),
      );
    });
  }

  it('keep each point of a sweep with its own results, when others have no answer', () => {
    // The first point cannot be read. The second has a fault that only the exact values of the merge meet.
    const text = `ctmc
      param top = 20
      param load = 1e-3
      var x : 0..top
      event up rate load when x < 20 { x += 1 }
      event down rate 1 when x > 0 { x -= 1 }
      reward length = x`;
    const args = ['simulate', folder.write('m.markov', text), '--seed', '1', '--runs', '4', '--steps', '100'];
    args.push('--limit', 'listedStates=1', '--sweep', 'top=-1,19,20', '--sweep', 'load=1e-3,1e-2');
    const reportOf = (command) => withoutTiming(markov([...command, '--json']).stdout);
    const merged = reportOf(['merge', shard(args, 1, 2), shard(args, 2, 2)]);
    assert.deepEqual(
      merged.reports.map(({ rewards }) => rewards !== undefined),
      [false, false, false, false, true, true],
    );
    assert.deepEqual(merged, reportOf(args));
  });

  it('never let a part choose a file to write', () => {
    const part = JSON.parse(
      readFileSync(shard(['perfect', examplePath('weather'), '--seed', '1', '--samples', '5'], 1, 1), 'utf8'),
    );
    part.job.options.csv = folder.write('mine.csv', 'good');
    assert.match(markov(['merge', folder.write('part.json', JSON.stringify(seal(part)))]).stderr, /bad-part/);
    assert.equal(readFileSync(folder.at('mine.csv'), 'utf8'), 'good');
  });

  it('need neither the model nor as many tasks as shards, and write files at the merge', () => {
    const args = [
      'perfect',
      folder.write('m.markov', example('weather')),
      '--samples',
      '5',
      '--seed',
      '1',
      '--samples-out',
      folder.at('whole.csv'),
    ];
    const parts = [1, 2, 3].map((index) => shard(args, index, 3));
    const whole = markovJson(args);
    rmSync(args[1]);
    assert.match(markov(['merge', ...parts]).stderr, /usage: .*--samples-out/);
    assert.deepEqual(markovJson(['merge', ...parts, '--samples-out', folder.at('merged.csv')]), whole);
    assert.deepEqual(readFileSync(folder.at('merged.csv')), readFileSync(folder.at('whole.csv')));
  });

  it('refuse missing, repeated, cut-off, edited and foreign parts by name', () => {
    const args = ['perfect', examplePath('weather'), '--samples', '1000', '--seed', '1'];
    const [first, second, third] = [1, 2, 3].map((index) => shard(args, index, 3));
    const text = readFileSync(second, 'utf8');
    const otherModel = ['perfect', examplePath('generator'), ...args.slice(2)];
    for (const [middle, message] of [
      [[], /missing: 2\/3/],
      [[second, folder.write('copy.json', text)], /2\/3 is repeated: .*part-2\.json.*copy\.json/],
      [[folder.write('cut.json', text.slice(0, -30))], /cut\.json' is cut off/],
      [
        [folder.write('edited.json', text.replace('"samples":1000', '"samples":2000'))],
        /edited\.json' was changed/,
      ],
      [[folder.write('report.json', '{"format":1}')], /report\.json' is not a part/],
      [
        [shard([...args, '--seed', '2'], 2, 3, 'seed.json')],
        /seed\.json' belongs to another job.*--seed is 2, not 1/,
      ],
      [[shard(otherModel, 2, 3, 'model.json')], /model\.json' belongs to another job.*model is different/],
    ]) {
      const { status, stderr } = markov(['merge', first, ...middle, third]);
      assert.equal(status, 1);
      assert.match(stderr, message);
    }
  });

  it('refuse a job that has no seed or no fixed size', () => {
    for (const options of [
      ['1/2'],
      ['0/2', '--seed', '1'],
      ['3/2', '--seed', '1'],
      ['1/2', '--seed', '1', '--precision', '0.1'],
    ]) {
      assert.equal(
        markov(['perfect', examplePath('weather'), '--shard', ...options]).status,
        2,
        options.join(' '),
      );
    }
  });
});
