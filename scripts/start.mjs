// Opens the examples with the extension loaded: in desktop VS Code if there is one, else in a browser.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { installCodeServer, startCodeServer, workbenchAddress } from './support/code-server.mjs';
import { findOnPath, installDependencies, main, packageExtension, ROOT, run } from './support/system.mjs';

await main(async () => {
  const examples = join(ROOT, 'examples');
  const first = join(examples, 'weather.markov');
  installDependencies();
  if (findOnPath('code')) {
    run(process.execPath, ['scripts/build.mjs']);
    run('code', ['--new-window', `--extensionDevelopmentPath=${ROOT}`, examples, first]);
    return;
  }
  installCodeServer();
  const password = randomBytes(12).toString('hex');
  const { url } = await startCodeServer({
    profile: join(ROOT, '.cache', 'editor'),
    vsix: packageExtension(),
    password,
  });
  console.log(
    `\nMarkov Workbench is running. Ctrl-C stops it.\n\n  Open      ${workbenchAddress(url, examples, { openFile: first })}\n  Password  ${password}\n`,
  );
});
