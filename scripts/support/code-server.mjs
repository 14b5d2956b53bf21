// A real VS Code, served to a browser, from npm alone.
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { findOnPath, installSystemPackages, run } from './system.mjs';

/** VS Code 1.100, the last line that runs on Node 20. */
const VERSION = '4.100.3';
const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'markov-workbench');
const HOME = join(CACHE, `code-server-${VERSION}`);

const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  // Otherwise an address that names a file to open loses the other tabs on a reload.
  'window.restoreWindows': 'preserve',
  'workbench.enableExperiments': false,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'git.enabled': false,
};

export function installCodeServer() {
  if (existsSync(HOME)) return;
  if (!process.versions.node.startsWith('20.') || process.platform === 'win32') {
    throw new Error(
      'The embedded editor needs Node 20 on Linux or macOS. Use that, or install desktop VS Code with `code` on the PATH.',
    );
  }
  installSystemPackages({ rg: 'ripgrep', make: 'make', 'g++': 'g++', python3: 'python3' });
  console.log(`Installing code-server ${VERSION} in ${HOME} (once; about 300 MB)`);
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${HOME}-draft-`);
  try {
    unpackAndBuild(draft);
    renameSync(draft, HOME);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The package's own install script downloads binaries, so its steps are taken here, from source. */
function unpackAndBuild(root) {
  // Started from `npm test`, npm would otherwise take this project for the one to install.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    JOBS: 'max',
    npm_config_build_from_source: 'true',
    npm_config_loglevel: 'error',
  };
  const npm = (cwd, ...args) => run('npm', args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] }).trim();
  const vscode = join(root, 'lib', 'vscode');
  const modules = join(vscode, 'node_modules');

  const tarball = npm(root, 'pack', '--silent', `code-server@${VERSION}`);
  run('tar', ['xzf', tarball, '--strip-components=1'], { cwd: root });
  rmSync(join(root, tarball));
  for (const folder of [root, vscode, join(vscode, 'extensions')])
    npm(folder, 'install', '--omit=dev', '--ignore-scripts');
  npm(root, 'rebuild', 'argon2');
  npm(vscode, 'rebuild', '@vscode/spdlog', 'native-watchdog');
  npm(join(modules, 'node-pty'), 'exec', '-c', 'node-gyp rebuild');
  symlinkSync('node_modules', `${modules}.asar`);
  mkdirSync(join(modules, '@vscode', 'ripgrep', 'bin'), { recursive: true });
  symlinkSync(findOnPath('rg'), join(modules, '@vscode', 'ripgrep', 'bin', 'rg'));
}

/**
 * Serves the editor on loopback behind `password`, with the extension installed and everything that it
 * stores under `profile`. Gives its address, its process id, and a function that stops it.
 */
export async function startCodeServer({ profile, vsix, password, settings = {} }) {
  const settingsFile = join(profile, 'data', 'User', 'settings.json');
  mkdirSync(join(profile, 'data', 'User'), { recursive: true });
  if (!existsSync(settingsFile))
    writeFileSync(settingsFile, JSON.stringify({ ...QUIET_SETTINGS, ...settings }));

  const xdg = join(profile, 'xdg');
  const { PORT, CODE_SERVER_HOST, HASHED_PASSWORD, VSCODE_IPC_HOOK_CLI, ...inherited } = process.env;
  const env = {
    ...inherited,
    PASSWORD: password,
    EXTENSIONS_GALLERY: '{}',
    XDG_DATA_HOME: xdg,
    XDG_CONFIG_HOME: xdg,
    XDG_CACHE_HOME: xdg,
  };
  const common = [
    join(HOME, 'out', 'node', 'entry.js'),
    `--config=${join(profile, 'config.yaml')}`,
    `--user-data-dir=${join(profile, 'data')}`,
    `--extensions-dir=${join(profile, 'extensions')}`,
    '--disable-telemetry',
    '--disable-update-check',
  ];
  run(process.execPath, [...common, '--install-extension', vsix, '--force'], { env, stdio: 'pipe' });

  const flags = [
    '--bind-addr=127.0.0.1:0',
    '--auth=password',
    '--disable-proxy',
    '--disable-workspace-trust',
    '--disable-getting-started-override',
  ];
  // In a process group of its own, so that stopping it ends its extension hosts too.
  const server = spawn(process.execPath, [...common, ...flags], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stop = () => {
    process.off('exit', stop);
    if (server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
  };
  process.on('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(130));

  const url = await new Promise((resolve, reject) => {
    let log = '';
    const listen = (data) => {
      log = (log + data).slice(-4000);
      const address = /listening on (http:\S+\/)/.exec(log)?.[1];
      if (address) resolve(address);
    };
    server.stdout.on('data', listen);
    server.stderr.on('data', listen);
    server.on('exit', () => reject(new Error(`code-server did not start:\n${log}`)));
  });
  return { url, pid: server.pid, stop };
}

/** The address that opens `folder`. `payload` holds start-up options, with paths as their values. */
export function workbenchAddress(url, folder, payload = {}) {
  const entries = Object.entries(payload).map(([name, path]) => [
    name,
    `vscode-remote://${new URL(url).host}${path}`,
  ]);
  return `${url}?${new URLSearchParams({ folder, payload: JSON.stringify(entries) })}`;
}
