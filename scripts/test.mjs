// node scripts/test.mjs [checks | core | editor | desktop | cluster]...
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { installCodeServer } from './support/code-server.mjs';
import {
  findOnPath,
  installDependencies,
  installSystemPackages,
  main,
  packageExtension,
  ROOT,
  run,
} from './support/system.mjs';

const totals = { passed: 0, failed: 0 };
const tool = (path, ...args) => run(process.execPath, [`node_modules/${path}`, ...args]);

async function mocha(args, prefix = []) {
  const [program, ...rest] = [...prefix, process.execPath, 'node_modules/mocha/bin/mocha.js', ...args];
  const child = spawn(program, rest, { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  child.stdout.on('data', (data) => {
    output += data;
    process.stdout.write(data);
  });
  const status = await new Promise((resolve) => child.on('close', resolve));
  const count = (word) =>
    Number([...output.matchAll(new RegExp(`^ {2}(\\d+) ${word}`, 'gm'))].at(-1)?.[1] ?? 0);
  totals.passed += count('passing');
  totals.failed += Math.max(count('failing'), status === 0 ? 0 : 1);
}

function installBrowser() {
  if (process.platform === 'linux' && !process.env.CHROMIUM && !findOnPath('chromium-browser'))
    installSystemPackages({ chromium: 'chromium' });
}

const STAGES = {
  checks() {
    tool('eslint/bin/eslint.js', '--max-warnings=0', '.');
    tool('prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.');
    tool('typescript/bin/tsc');
    tool(
      'dependency-cruiser/bin/dependency-cruise.mjs',
      'core',
      'runtime',
      'cli',
      'server',
      'client',
      'webview',
    );
    tool('tsx/dist/cli.mjs', 'scripts/generate.ts', '--check');
  },
  async core() {
    installBrowser();
    run(process.execPath, ['scripts/build.mjs', '--release']);
    await mocha([
      '--parallel',
      `--jobs=${availableParallelism()}`,
      '--ignore=test/{editor,cluster}/**',
      'test',
    ]);
  },
  async editor() {
    installBrowser();
    installCodeServer();
    packageExtension();
    await mocha(['test/editor/ui']);
  },
  async desktop() {
    packageExtension();
    await mocha(['test/editor/desktop.test.ts']);
  },
  async cluster() {
    installSystemPackages({
      slurmctld: 'slurm-wlm',
      slurmd: 'slurm-wlm',
      sbatch: 'slurm-wlm',
      munged: 'munge',
      ip: 'iproute2',
    });
    if (process.getuid() !== 0)
      throw new Error('The cluster test needs root, for its private network and for slurmd.');
    run(process.execPath, ['scripts/build.mjs']);
    // A network of its own: this Slurm can reach no other host, and no other host can reach it.
    await mocha(['test/cluster'], ['unshare', '--net']);
  },
};

await main(async () => {
  const chosen =
    process.argv.length > 2
      ? process.argv.slice(2)
      : ['checks', 'core', process.platform === 'linux' ? 'editor' : 'desktop'];
  installDependencies();
  for (const name of chosen) {
    if (!Object.hasOwn(STAGES, name))
      throw new Error(`There is no stage '${name}'. The stages are: ${Object.keys(STAGES).join(', ')}.`);
    console.log(`\n== ${name}`);
    await STAGES[name]();
  }
  console.log(`\n${totals.passed} passed, ${totals.failed} failed`);
  process.exitCode = totals.failed > 0 ? 1 : 0;
});
