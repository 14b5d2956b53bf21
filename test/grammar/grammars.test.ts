import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/run';

describe('TextMate grammars', () => {
  for (const language of ['markov', 'prism']) {
    it(`gives the tokens of ${language} their scopes`, () => {
      const files = readdirSync(__dirname).filter((name) => name.endsWith(`.${language}`));
      const { status, stdout, stderr } = spawnSync(
        process.execPath,
        [
          require.resolve('vscode-tmgrammar-test/dist/unit.js'),
          ...['--grammar', `syntaxes/${language}.tmLanguage.json`],
          ...files.map((name) => join('test', 'grammar', name)),
        ],
        { cwd: ROOT, encoding: 'utf8' },
      );
      assert.equal(status, 0, stdout + stderr);
      assert.equal(stdout.match(/run successfuly/g).length, files.length);
    });
  }
});
