// Bundles every entry point into dist/. With --types it also writes the library's declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { build } from 'esbuild';

const common = {
  bundle: true,
  minifyWhitespace: true,
  minifySyntax: true,
  outdir: 'dist',
  logLevel: 'warning',
};
const node = { ...common, platform: 'node', target: 'node20', external: ['vscode'] };

await Promise.all([
  build({ ...node, entryPoints: { cli: 'cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } }),
  build({
    ...node,
    entryPoints: Object.fromEntries(
      Object.entries({
        library: 'runtime/library.ts',
        'job-worker': 'runtime/threads/job-worker.ts',
        'task-worker': 'runtime/threads/task-worker.ts',
        extension: 'client/extension.ts',
        server: 'server/main.ts',
        'server-worker': 'server/worker.ts',
      }).filter(([, entry]) => existsSync(entry)),
    ),
  }),
  build({
    ...common,
    entryPoints: { webview: 'webview/main.tsx' },
    format: 'iife',
    target: 'es2022',
    minify: true,
  }),
]);
chmodSync('dist/cli.js', 0o755);

if (process.argv.includes('--types')) {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json'], {
    stdio: 'inherit',
  });
}
