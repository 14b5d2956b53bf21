// What benchmark suites share. A suite is `bench/suites/NAME.mjs` with `export default async function ()`.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
const SCRATCH = join(ROOT, '.cache', 'bench');
const DEFAULT_REPEATS = Number(process.env.BENCH_REPEATS ?? 3);
mkdirSync(SCRATCH, { recursive: true });

/** A path for a generated file, written first if `text` is given. */
export function scratchFile(name, text) {
  const path = join(SCRATCH, name);
  if (text !== undefined) writeFileSync(path, text);
  return path;
}

/** Runs a whole process: `{ seconds, stdout, stderr }` of the run with the median wall time. */
export function timeProcess(program, args, { repeats = DEFAULT_REPEATS, env, status = 0 } = {}) {
  const runs = Array.from({ length: repeats }, () => {
    const start = performance.now();
    const result = spawnSync(program, args.map(String), {
      cwd: ROOT,
      env: { ...process.env, ...env },
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
    if (result.status !== status)
      throw new Error(`${program} ${args.join(' ')} failed: ${result.error ?? result.stderr}`);
    return { seconds: (performance.now() - start) / 1000, stdout: result.stdout, stderr: result.stderr };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[repeats >> 1];
}

/** Runs `markov ARGS --json` as a whole process: `{ seconds, cpuSeconds, megabytes, report }`. */
export function timeMarkov(args, options) {
  const probe = join(import.meta.dirname, 'report-usage.cjs');
  const { seconds, stdout, stderr } = timeProcess(
    process.execPath,
    ['--require', probe, 'dist/cli.js', ...args, '--json'],
    options,
  );
  return { seconds, ...JSON.parse(stderr.trim().split('\n').at(-1)), report: JSON.parse(stdout) };
}

/** Compiles `baselines/NAME.c` and gives the program's path. */
export function baseline(name) {
  const program = scratchFile(name);
  timeProcess('gcc', ['-O3', '-march=native', `bench/baselines/${name}.c`, '-lm', '-o', program], {
    repeats: 1,
  });
  return program;
}

/** The path of a seeded random DTMC as a `.tra` file. */
export function randomChain(states, degree) {
  const path = scratchFile(`random-${states}-${degree}.tra`);
  if (!existsSync(path)) {
    const file = openSync(`${path}.part`, 'w');
    const { status } = spawnSync(
      process.execPath,
      ['bench/baselines/make-chain.mjs', `${states}`, `${degree}`],
      { cwd: ROOT, stdio: ['ignore', file, 'inherit'] },
    );
    closeSync(file);
    if (status !== 0) throw new Error('The random chain could not be written.');
    renameSync(`${path}.part`, path);
  }
  return path;
}

/** Prints one figure, with its goal if it has one. */
export function figure(name, value, { unit = '', atLeast, atMost, detail } = {}) {
  const show = (number) => `${Number(number.toPrecision(3))}${unit === 'x' ? '' : ' '}${unit}`.trim();
  const goal =
    atLeast !== undefined
      ? `at least ${show(atLeast)}`
      : atMost !== undefined
        ? `at most ${show(atMost)}`
        : '';
  const verdict = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity) ? 'met' : 'MISSED';
  console.log(
    `  ${name}: ${show(value)}${goal && ` (goal: ${goal}, ${verdict})`}${detail ? `; ${detail}` : ''}`,
  );
}

/** Says why a figure is absent. */
export function notMeasured(name, reason) {
  console.log(`  ${name}: not measured, ${reason}`);
}
