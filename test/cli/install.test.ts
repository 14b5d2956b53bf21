import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { examplePath, scratchFolder } from '../support/cli';
import { assertClose, ROOT } from '../support/run';

describe('the package, installed elsewhere', function () {
  this.timeout(600_000);
  const folder = scratchFolder();
  // As a user's shell would have it, without what `npm test` adds.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
    ),
  );
  const run = (cwd, program, ...args) =>
    execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

  /** The project's files with nothing built, so that packing never disturbs the build under test. */
  function copyOfSources() {
    const copy = folder.at('sources');
    const generated = ['node_modules', 'dist', '.cache', '.git', '.vscode-test'].map((name) =>
      join(ROOT, name),
    );
    cpSync(ROOT, copy, { recursive: true, filter: (path) => !generated.includes(path) });
    return copy;
  }

  function install(specifier) {
    folder.write('package.json', '{ "private": true }');
    run(folder.path, 'npm', 'install', '--prefer-offline', specifier);
    const output = run(
      folder.path,
      folder.at('node_modules/.bin/markov'),
      'perfect',
      examplePath('weather'),
      '--json',
    );
    assertClose(JSON.parse(output).rewards[0].exact, 9 / 28);
  }

  it('works from a git URL', () => {
    const copy = copyOfSources();
    const git = (...args) => run(copy, 'git', '-c', 'user.name=test', '-c', 'user.email=', ...args);
    git('init');
    git('add', '.');
    git('commit', '--message=sources');
    install(`git+${pathToFileURL(copy)}`);
  });

  it('works from its tarball: the command, the library and its types', () => {
    const copy = copyOfSources();
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    install(join(copy, run(copy, 'npm', 'pack', '--silent').trim().split('\n').at(-1)));

    const documented = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs', 'library.md'), 'utf8'))[1];
    const [exact, interval] = run(folder.path, process.execPath, folder.write('use.mjs', documented))
      .trim()
      .split('\n');
    assertClose(Number(exact), 0.2);
    assert.match(interval, /^0\.0\d+ 0\.0\d+$/);

    const failing =
      "require('markov-workbench').solve({ text: 'dtmc; a -> a : 1.5' }).catch((e) => console.log(e.name, e.report.diagnostics[0].code))";
    assert.equal(run(folder.path, process.execPath, '-e', failing), 'MarkovError row-sum\n');

    folder.write(
      'typed.mts',
      `${documented.replaceAll('.rewards[', '.rewards?.[')}\n// @ts-expect-error: no such rule\nvoid perfect({ text }, { coupling: 'fast' });\n`,
    );
    run(
      folder.path,
      process.execPath,
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--module',
      'nodenext',
      'typed.mts',
    );
  });
});
