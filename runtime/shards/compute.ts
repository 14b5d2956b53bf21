import { resolve } from 'node:path';
import { Refusal } from '../../core/diagnostics';
import { conduct } from '../../core/driver/conduct';
import { type Experiment, experimentsOf, outputsOf } from '../../core/driver/experiment';
import type { Host, Request } from '../../core/driver/host';
import { Supervisor } from '../../core/driver/supervisor';
import type { Input } from '../../core/formats/input';
import { type Options, parseOptions } from '../../core/methods/option';
import { optionsOf } from '../../core/methods/table';
import { failureReport } from '../../core/report/failure';
import type { Report } from '../../core/report/report';
import { exitStatus } from '../../core/report/status';
import { pack, type Part, seal, sha256, type Shard, tasksOf } from './part';

const MOST_EMBEDDED_BYTES = 64e6;

/** What one shard did for one experiment. `taskCount` is that of all shards together. */
interface Share {
  taskCount: number;
  packed: string;
  failure?: Report;
}

/** One shard's part of a sampling job, or the report of why there is none. */
export async function computePart(request: Request, shard: Shard, host: Host): Promise<Part | Report> {
  const { command } = request;
  const experiments = experimentsOf(command, request.options);
  const table = optionsOf(experiments[0].method);
  const options = parseOptions(table, request.options) as Options;
  requireShardable(options);

  const { input, read } = recordingReads(request.input);
  // Files are written when the parts are merged.
  const silent: Host = { ...host, open: () => ({ write: () => undefined }) };
  const shares: Share[] = [];
  for (const [index, experiment] of experiments.entries()) {
    host.startExperiment?.(index);
    const share = await shareOf(experiment, input, shard, silent);
    if (share.failure && share.taskCount > 0) return share.failure;
    shares.push(share);
  }
  // A point of a sweep that cannot even be planned fails in the same way at the merge, which says so.
  const { failure } = shares[0];
  if (failure && (exitStatus(failure) === 2 || shares.every((share) => share.failure))) return failure;

  const outputs = outputsOf(experiments[0].method.options, options);
  const local = ['threads', 'csv', ...outputs];
  const embeds =
    shard.index === 1 && [...read].reduce((sum, file) => sum + file.byteLength, 0) <= MOST_EMBEDDED_BYTES;
  return seal({
    format: 1,
    shard,
    job: {
      command,
      options: Object.fromEntries(Object.entries(options).filter(([key]) => !local.includes(key))),
      outputs,
      sha256: [...read].map((file) => sha256(file.chunks())),
      taskCounts: shares.map(({ taskCount }) => taskCount),
    },
    files: [...read].map((file) => ({
      path: resolve(file.name),
      ...(embeds && {
        content: pack(Buffer.concat(Array.from(file.chunks(), (chunk) => Buffer.from(chunk)))),
      }),
    })),
    results: shares.map(({ packed }) => packed),
  });
}

async function shareOf(experiment: Experiment, input: Input, shard: Shard, host: Host): Promise<Share> {
  const command = experiment.method.name;
  const supervisor = new Supervisor(experiment, host);
  const parts: unknown[] = [];
  let taskCount = 0;
  const { findings } = await conduct(experiment, input, supervisor, async ({ plan }) => {
    ({ taskCount } = plan);
    const { first, end } = tasksOf(shard, taskCount);
    await host.execute(
      { command, shared: plan.shared, first, end, threads: experiment.driverOptions.threads },
      {
        receive: (part) => parts.push(part) > 0,
        shouldStop(tasksDone) {
          supervisor.show('simulating', tasksDone / (end - first));
          return false;
        },
      },
    );
    return { diagnostics: [] };
  });
  const report = { ...failureReport(command, findings.diagnostics), sweep: experiment.sweep };
  return { taskCount, packed: pack(parts), ...(exitStatus(report) !== 0 && { failure: report }) };
}

function requireShardable(options: Options): void {
  if (options.seed === undefined)
    throw new Refusal('usage', '--shard needs --seed, so that every part belongs to the same job.');
  for (const name of ['precision', 'timeout']) {
    if (options[name] !== undefined) {
      throw new Refusal(
        'usage',
        `A sharded job needs a size fixed in advance, so --${name} does not apply. Give its samples, steps or cycles.`,
      );
    }
  }
}

/** Notes which companions the reader opens: only those are part of the job. */
function recordingReads(original: Input): { input: Input; read: Set<Input> } {
  const read = new Set([original]);
  let companions: Input[] | undefined;
  const recorded = (file: Input): Input => ({
    ...file,
    chunks() {
      read.add(file);
      return file.chunks();
    },
  });
  return {
    read,
    input: { ...original, companions: () => (companions ??= original.companions().map(recorded)) },
  };
}
