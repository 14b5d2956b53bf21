import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ROOT } from '../../support/run';

export const VSIX = join(ROOT, '.cache', 'markov-workbench.vsix');

/** The extension host loads plain JavaScript, so the suite is compiled first. Gives its path. */
export function bundleApiSuite() {
  const outfile = join(ROOT, '.cache', 'api-suite.js');
  buildSync({
    entryPoints: [join(__dirname, 'index.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  return outfile;
}
