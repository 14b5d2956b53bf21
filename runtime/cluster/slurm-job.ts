import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../core/diagnostics';
import { flagName } from '../../core/methods/option';
import type { Report, ReportSet } from '../../core/report/report';
import { counted } from '../../core/text';
import { hasAnswer, perform, type Watcher } from '../jobs';
import { jobIdentity, sha256 } from '../shards/part';
import type { JobOf } from '../threads/actions';
import { JobFolder } from './job-folder';
import { asRanges, batchScript, cancel, liveTasks, submit } from './slurm';

interface ClusterSettings {
  /** The command line's own script, at a path that the nodes see. */
  program: string;
  shards?: number;
  partsDir?: string;
  sbatch?: string[];
}

const DEFAULT_SHARDS = 16;
const MOST_ATTEMPTS = 3;
/** The controller may be restarting; squeue gets this many chances in a row. */
const MOST_FAILED_POLLS = 10;

/** Polls slow down as the job ages, since each is a request to the controller. */
function pollDelay(elapsedMs: number): number {
  return Math.min(30_000, 500 + elapsedMs / 20);
}

/** Runs a sampling job as a Slurm job array, and gives the report of the unsharded run. */
export async function runOnSlurm(
  job: JobOf<'command'>,
  settings: ClusterSettings,
  watcher: Watcher,
  say: (line: string) => void,
): Promise<Report | ReportSet> {
  const { program, shards = DEFAULT_SHARDS, partsDir = 'markov-parts', sbatch = [] } = settings;
  const { csv, threads, ...options } = job.options;

  // A shard with no tasks finds any fault in the model or the options before a node is asked for.
  const probeOptions = { ...options, seed: options.seed ?? 'unset' };
  const probe = await perform(
    'shard',
    { ...job, options: probeOptions, shard: { index: 1, count: Number.MAX_SAFE_INTEGER } },
    watcher,
  );
  if (!('shard' in probe)) return probe;

  const folder = new JobFolder(
    partsDir,
    sha256([jobIdentity(probe.job), String(shards)]).slice(0, 16),
    options.seed?.toString(),
  );
  const flags = Object.entries({ ...options, seed: folder.record.seed }).flatMap(([key, value]) =>
    [value]
      .flat()
      .map((each: unknown) => (each === true ? `--${flagName(key)}` : `--${flagName(key)}=${each}`)),
  );
  const script = folder.write(
    'shard.sh',
    batchScript(
      folder.path,
      [process.execPath, program, job.command, folder.keepModel(probe), ...flags],
      shards,
    ),
  );
  const sbatchFlags = [
    '--job-name=markov',
    `--chdir=${folder.path}`,
    '--output=slurm-%a.txt',
    `--cpus-per-task=${threads ?? 1}`,
    ...sbatch,
  ];
  const all = Array.from({ length: shards }, (_, i) => i + 1);
  say(
    `Seed ${folder.record.seed}; ${all.length - folder.missing(all).length} of ${counted(shards, 'part')} found in ${folder.path}`,
  );

  try {
    await shepherd(folder, all, (tasks) => submit(script, tasks, sbatchFlags), watcher, say);
  } catch (thrown) {
    if (folder.record.arrays.length === 0) folder.remove();
    // A dropped connection is no reason to lose hours of work: the same command adopts the shards.
    else if (watcher.signal?.reason !== 'SIGHUP') say(await withdraw(folder.record.arrays));
    throw thrown;
  }

  const outputs = Object.fromEntries(probe.job.outputs.map((key) => [key, options[key]]));
  const result = await perform(
    'merge',
    { parts: all.map((shard) => folder.partPath(shard)), options: { ...outputs, csv } },
    watcher,
    hasAnswer,
  );
  if (hasAnswer(result)) folder.remove();
  return result;
}

/** Cancels the arrays, and gives what to tell the user. */
function withdraw(arrays: readonly string[]): Promise<string> {
  return cancel(arrays).then(
    () => 'The remaining shards are cancelled. The same command resumes from the parts already written.',
    (failure: Error) => `${failure.message} Cancel the shards with: scancel ${arrays.join(' ')}`,
  );
}

/** Returns once every part is there, submitting whichever shards have none and are not in the queue. */
async function shepherd(
  folder: JobFolder,
  all: readonly number[],
  submitArray: (tasks: number[]) => Promise<string>,
  { signal, onProgress }: Watcher,
  say: (line: string) => void,
): Promise<void> {
  const start = performance.now();
  const attempts = new Map<number, number>();
  let failedPolls = 0;
  let suspects = new Set(all);
  for (;;) {
    signal?.throwIfAborted();
    let live = new Set<number>();
    try {
      if (folder.record.arrays.length > 0) live = await liveTasks(folder.record.arrays);
      failedPolls = 0;
    } catch (thrown) {
      if (++failedPolls >= MOST_FAILED_POLLS) throw thrown;
      live = new Set(all);
    }
    // The queue is read before the folder, so that a shard that ends in between is not taken for lost.
    const missing = folder.missing(all);
    if (missing.length === 0) return;
    onProgress?.({
      stage: `${all.length - missing.length} of ${all.length} shards`,
      fraction: 1 - missing.length / all.length,
    });

    // A part can be slow to appear over a network, so a shard is lost only if it is absent twice.
    const absent = missing.filter((shard) => !live.has(shard));
    const lost = absent.filter((shard) => suspects.has(shard));
    suspects = new Set(absent.filter((shard) => !suspects.has(shard)));
    for (const shard of lost) {
      const attempt = (attempts.get(shard) ?? 0) + 1;
      if (attempt > MOST_ATTEMPTS) {
        const log = (folder.read(`log-${shard}.txt`) + folder.read(`slurm-${shard}.txt`)).trim().slice(-500);
        throw new Refusal(
          'cluster',
          `Shard ${shard}/${all.length} failed ${MOST_ATTEMPTS} times. ${log ? `It said: ${log}` : `It left no log; check that the nodes see ${folder.path}.`}`,
        );
      }
      attempts.set(shard, attempt);
    }
    if (lost.length > 0) {
      const id = await submitArray(lost);
      folder.record.arrays.push(id);
      folder.save();
      const again = lost.some((shard) => attempts.get(shard) !== 1);
      say(
        `${again ? 'Resubmitted lost' : 'Submitted'} ${lost.length > 1 ? 'shards' : 'shard'} ${asRanges(lost)} as Slurm job ${id}`,
      );
    }
    await sleep(pollDelay(performance.now() - start), undefined, { signal });
  }
}
