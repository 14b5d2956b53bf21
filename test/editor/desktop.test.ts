import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { runTests } from '@vscode/test-electron';
import { unzipSync } from 'fflate';
import { scratchFolder } from '../support/cli';
import { bundleApiSuite, VSIX } from './api/bundle';

describe('the packaged extension, in desktop VS Code', function () {
  this.timeout(600_000);
  const folder = scratchFolder();

  it('passes the extension host suite', async () => {
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(VSIX)))) {
      mkdirSync(dirname(folder.at(name)), { recursive: true });
      writeFileSync(folder.at(name), bytes);
    }
    const status = await runTests({
      extensionDevelopmentPath: folder.at('extension'),
      extensionTestsPath: bundleApiSuite(),
      extensionTestsEnv: { MARKOV_TEST_FOLDER: folder.path },
      launchArgs: ['--disable-extensions', `--user-data-dir=${folder.at('profile')}`],
    });
    assert.equal(status, 0);
  });
});
