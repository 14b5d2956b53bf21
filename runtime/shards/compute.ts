import { resolve } from 'node:path';
import { Refusal } from '../../core/diagnostics';
import { conduct } from '../../core/driver/conduct';
import { experimentsOf, outputsOf } from '../../core/driver/experiment';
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

/** One shard's share of a sampling job, or the report of why there is none. */
export async function computePart(request: Request, shard: Shard, host: Host): Promise<Part | Report> {
  const { command } = request;
  const experiments = experimentsOf(command, request.options);
  const table = optionsOf(experiments[0].method);
  const options = parseOptions(table, request.options) as Options;
  requireShardable(options);

  const { input, read } = recordingReads(request.input);
  // Files are written when the parts are merged.
  const silent: Host = { ...host, open: () => ({ write: () => undefined }) };
  const taskCounts: number[] = [];
  const results: string[] = [];
  for (const experiment of experiments) {
    const supervisor = new Supervisor(experiment, silent);
    const { findings } = await conduct(experiment, input, supervisor, async ({ plan }) => {
      const { first, end } = tasksOf(shard, plan.taskCount);
      const parts: unknown[] = [];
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
      taskCounts.push(plan.taskCount);
      results.push(pack(parts));
      return { diagnostics: [] };
    });
    const report = failureReport(command, findings.diagnostics);
    if (exitStatus(report) !== 0) return report;
  }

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
      taskCounts,
    },
    files: [...read].map((file) => ({
      path: resolve(file.name),
      ...(embeds && {
        content: pack(Buffer.concat(Array.from(file.chunks(), (chunk) => Buffer.from(chunk)))),
      }),
    })),
    results,
  });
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
