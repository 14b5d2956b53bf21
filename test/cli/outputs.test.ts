import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { examplePath, markov, markovJson, scratchFolder, startMarkov, until } from '../support/cli';
import { assertClose, example } from '../support/run';

describe('files that the command line writes', () => {
  const folder = scratchFolder();
  const read = (name) => readFileSync(folder.at(name), 'utf8');

  it('holds every state in --csv, whatever --top lists', () => {
    const report = markovJson([
      'solve',
      examplePath('queue-line'),
      '--top',
      '2',
      '--csv',
      folder.at('out.csv'),
    ]);
    const rows = parse(read('out.csv'), { columns: true }).filter(({ quantity }) => quantity === 'state');
    assert.deepEqual([report.distribution.length, rows.length], [2, 125]);
    assertClose(
      rows.reduce((sum, { value }) => sum + Number(value), 0),
      1,
    );
    assert.equal(report.distribution[0].value, Math.max(...rows.map(({ value }) => Number(value))));
  });

  it('keeps names as text in CSV and HTML', () => {
    const names = ['=1+1', '</script><b>', 'a,"b"', '$(id)'];
    const text = `dtmc\n${names.map((name, i) => `${JSON.stringify(name)} -> ${JSON.stringify(names[(i + 1) % 4])} : 1`).join('\n')}`;
    markovJson([
      'solve',
      folder.write('m.markov', text),
      '--csv',
      folder.at('out.csv'),
      '--html',
      folder.at('out.html'),
    ]);
    const written = ["'=1+1", ...names.slice(1)];
    assert.deepEqual(
      parse(read('out.csv'), { columns: true }).map(({ quantity, name }) => [quantity, name]),
      ['state', 'return-time'].flatMap((quantity) => written.map((name) => [quantity, name])),
    );
    assert.ok(!read('out.html').includes(names[1]) && read('out.html').includes('$(id)'));
  });

  it('leaves a good file alone when the command fails', () => {
    folder.write('out.csv', 'good');
    assert.equal(
      markov(['solve', folder.write('m.markov', 'dtmc\na -> b : 2'), '--csv', folder.at('out.csv')]).status,
      1,
    );
    assert.equal(read('out.csv'), 'good');
    assert.deepEqual(readdirSync(folder.path).sort(), ['m.markov', 'out.csv']);
  });

  it('leaves a good file alone when interrupted, and exits with 130', async () => {
    folder.write('trace.csv', 'good');
    const { child, ended, output } = startMarkov([
      'perfect',
      examplePath('weather'),
      '--samples',
      '1e12',
      '--samples-out',
      folder.at('trace.csv'),
      '--json',
    ]);
    await until('the draft to grow', () =>
      readdirSync(folder.path).some((name) => name.endsWith('.tmp') && statSync(folder.at(name)).size > 0),
    );
    child.kill('SIGINT');
    assert.equal(await ended, 130);
    assert.equal(JSON.parse(output.stdout).diagnostics[0].code, 'interrupted');
    assert.deepEqual([read('trace.csv'), readdirSync(folder.path)], ['good', ['trace.csv']]);
  });

  it('never replaces the model, and never lets a model choose a file', () => {
    const path = folder.write('m.markov', example('weather'));
    for (const flag of ['--csv', '--html']) assert.equal(markov(['solve', path, flag, path]).status, 2);
    assert.equal(read('m.markov'), example('weather'));
    folder.write('m.markov', `${example('weather')}\nrun perfect samples-out=stolen.csv\n`);
    assert.notEqual(markov(['run', path], { cwd: folder.path }).status, 0);
    assert.deepEqual(readdirSync(folder.path), ['m.markov']);
  });

  it('refuses one name for two outputs', () => {
    for (const flag of ['--html', '--samples-out']) {
      const { stderr } = markov(['perfect', examplePath('weather'), '--csv', 'out', flag, './out'], {
        cwd: folder.path,
      });
      assert.match(stderr, /usage: Two outputs/);
    }
  });

  it('converts, and overwrites only with --force', () => {
    const args = ['convert', examplePath('weather'), folder.write('out.csv', 'good')];
    assert.equal(markov(args).status, 1);
    assert.equal(read('out.csv'), 'good');
    assert.equal(markov([...args, '--force']).status, 0);
    assertClose(markovJson(['solve', folder.at('out.csv')]).distribution[0].value, 9 / 28);
  });
});
