/** Slurm's own commands, called with argument lists and never through a shell. */
import { execFile } from 'node:child_process';
import { Refusal } from '../../core/diagnostics';

/** The job state codes of squeue(1) after which a task will not run again. */
const ENDED = [
  'BOOT_FAIL',
  'CANCELLED',
  'COMPLETED',
  'DEADLINE',
  'FAILED',
  'NODE_FAIL',
  'OUT_OF_MEMORY',
  'PREEMPTED',
  'TIMEOUT',
];

function call(program: string, args: readonly string[]): Promise<string> {
  // These variables would filter or reformat what squeue and scancel see.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_|^SBATCH_WAIT$/.test(name)),
  );
  return new Promise((resolve, reject) => {
    execFile(program, args, { env, maxBuffer: 2 ** 26 }, (failure, stdout, stderr) => {
      if (!failure) return resolve(stdout);
      const cause =
        failure.code === 'ENOENT'
          ? "it is not on the PATH. Run this on one of the cluster's login nodes"
          : stderr.trim() || failure.message;
      reject(new Refusal('cluster', `${program} failed: ${cause}.`));
    });
  });
}

/** Submits a job array with these task numbers, and returns its id. */
export async function submit(
  script: string,
  tasks: readonly number[],
  flags: readonly string[],
): Promise<string> {
  const output = await call('sbatch', [...flags, '--parsable', `--array=${asRanges(tasks)}`, script]);
  // With --parsable the last line is "ID" or "ID;CLUSTER".
  const id = /^(\d+)(;.*)?$/m.exec(output)?.[1];
  if (!id) throw new Refusal('cluster', `sbatch gave no job id, but '${output.trim()}'.`);
  return id;
}

/** The tasks of these arrays that are waiting or running. */
export async function liveTasks(arrays: readonly string[]): Promise<Set<number>> {
  // Asking by user, since squeue --jobs fails once the controller has forgotten an ended job.
  const output = await call('squeue', [
    '--me',
    '--all',
    '--noheader',
    '--array',
    '--states=all',
    '--format=%F %K %T',
  ]);
  const rows = output.split('\n').map((line) => line.trim().split(' '));
  return new Set(
    rows
      .filter(([id, , state]) => arrays.includes(id) && !ENDED.includes(state))
      .map(([, task]) => Number(task)),
  );
}

export async function cancel(arrays: readonly string[]): Promise<void> {
  await call('scancel', ['--quiet', ...arrays]);
}

/** Ascending numbers as `1-3,7`. */
export function asRanges(numbers: readonly number[]): string {
  return numbers
    .map((number, i) => {
      const continues = numbers[i - 1] === number - 1;
      if (!continues) return i === 0 ? `${number}` : `,${number}`;
      return numbers[i + 1] === number + 1 ? '' : `-${number}`;
    })
    .join('');
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** The script of one array task. A part appears under its final name only once it is whole. */
export function batchScript(folder: string, commandLine: readonly string[], shards: number): string {
  return `#!/bin/sh
set -eu
cd ${quoted(folder)}
shard=$SLURM_ARRAY_TASK_ID
draft="draft-$shard-$SLURM_JOB_ID"
${commandLine.map(quoted).join(' ')} \\
  --threads "\${SLURM_CPUS_PER_TASK:-1}" --shard "$shard/${shards}" >"$draft" 2>"log-$shard.txt"
mv "$draft" "part-$shard.json"
`;
}
