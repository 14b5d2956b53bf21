// Bundles every entry point into dist/. --release adds the library's declarations and the licences.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { build } from 'esbuild';
import { require as requireTypeScript } from 'tsx/cjs/api';

const common = {
  bundle: true,
  metafile: true,
  minifyWhitespace: true,
  minifySyntax: true,
  outdir: 'dist',
  logLevel: 'warning',
};
const node = { ...common, platform: 'node', target: 'node20', external: ['vscode'] };

const { bytecodePath, runBundle } = requireTypeScript(
  '../runtime/threads/compiled-bundle.ts',
  import.meta.url,
);
const threadBundles = ['job-worker', 'task-worker'].map((name) => resolve(`dist/${name}.js`));
// V8 matches bytecode to its text by length alone, so old bytecode must never lie beside new text.
for (const path of threadBundles) rmSync(bytecodePath(path), { force: true });

const bundles = await Promise.all([
  build({ ...node, entryPoints: { cli: 'cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } }),
  build({
    ...node,
    entryPoints: {
      library: 'runtime/library.ts',
      'start-thread': 'runtime/threads/start-thread.ts',
      'job-worker': 'runtime/threads/job-worker.ts',
      'task-worker': 'runtime/threads/task-worker.ts',
      extension: 'client/extension.ts',
      server: 'server/main.ts',
      'server-worker': 'server/worker.ts',
    },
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
for (const path of threadBundles) writeFileSync(bytecodePath(path), runBundle(path).createCachedData());

if (process.argv.includes('--release')) {
  writeDeclarations();
  writeFileSync('dist/third-party-licenses.txt', licensesOfBundledPackages());
}

/** tsc declares every module that the library runs; only those that its types mention are kept. */
function writeDeclarations() {
  rmSync('dist/types', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json'], {
    stdio: 'inherit',
  });
  const needed = new Set([resolve('dist/types/runtime/library.d.ts')]);
  for (const path of needed) {
    for (const [, imported] of readFileSync(path, 'utf8').matchAll(/(?:from |import\()['"](\.[^'"]*)/g)) {
      const stem = resolve(dirname(path), imported);
      needed.add(existsSync(`${stem}.d.ts`) ? `${stem}.d.ts` : resolve(stem, 'index.d.ts'));
    }
  }
  for (const name of readdirSync('dist/types', { recursive: true })) {
    const path = resolve('dist/types', name);
    if (name.endsWith('.d.ts') && !needed.has(path)) rmSync(path);
  }
}

function licensesOfBundledPackages() {
  const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  const packagesByText = new Map();
  for (const folder of [...folders].sort()) {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const text =
      files.map((file) => readFileSync(`${folder}/${file}`, 'utf8')).join('\n') || `Licence: ${license}\n`;
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), name]);
  }
  return [...packagesByText]
    .map(([text, names]) => `${names.join(', ')}\n\n${text}`)
    .join(`\n${'-'.repeat(80)}\n`);
}
