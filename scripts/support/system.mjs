// Runs before `npm ci` may have, so it imports nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..', '..');

export function findOnPath(program) {
  const names = process.platform === 'win32' ? [`${program}.cmd`, `${program}.exe`] : [program];
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** Runs a program to its end, and throws if it fails. */
export function run(program, args, options = {}) {
  // On Windows, npm and code are batch files, which only a shell can start.
  const shell = process.platform === 'win32' && ['npm', 'code'].includes(program);
  const result = spawnSync(program, shell ? args.map((arg) => `"${arg}"`) : args, {
    cwd: ROOT,
    stdio: 'inherit',
    encoding: 'utf8',
    shell,
    ...options,
  });
  if (result.status !== 0)
    throw new Error(`${program} ${args.join(' ')} failed. ${result.error?.message ?? result.stderr ?? ''}`);
  return result.stdout;
}

export function installDependencies() {
  const installed = statSync(join(ROOT, 'node_modules', '.package-lock.json'), { throwIfNoEntry: false });
  if (!installed || installed.mtimeMs < statSync(join(ROOT, 'package-lock.json')).mtimeMs) run('npm', ['ci']);
}

/** `programs` maps each program that is needed to the Debian package that has it. */
export function installSystemPackages(programs) {
  const missing = [
    ...new Set(
      Object.keys(programs)
        .filter((program) => !findOnPath(program))
        .map((program) => programs[program]),
    ),
  ];
  if (missing.length === 0) return;
  if (!findOnPath('apt-get')) throw new Error(`Install ${missing.join(' and ')}, then run this again.`);
  console.log(`Installing ${missing.join(', ')}`);
  const [program, ...prefix] = [
    ...(process.getuid() === 0 ? [] : ['sudo']),
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
    '-qq',
    '-o',
    'DPkg::Lock::Timeout=600',
  ];
  run(program, [...prefix, 'update']);
  run(program, [...prefix, 'install', '-y', '--no-install-recommends', ...missing], {
    stdio: ['inherit', 'ignore', 'inherit'],
  });
}

/** Builds the `.vsix` and gives its path. */
export function packageExtension(path = join(ROOT, '.cache', 'markov-workbench.vsix')) {
  mkdirSync(dirname(path), { recursive: true });
  run('npm', ['run', '--silent', 'package', '--', '--out', path], { stdio: ['ignore', 'ignore', 'inherit'] });
  return path;
}

/** Runs a script's work, and ends with its message in place of a stack trace. */
export async function main(work) {
  try {
    await work();
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
}
