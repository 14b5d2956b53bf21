import { Refusal } from '../../core/diagnostics';
import { outputsOf } from '../../core/driver/experiment';
import type { Host } from '../../core/driver/host';
import { runCommand } from '../../core/driver/run-command';
import { bytesInput, type Input } from '../../core/formats/input';
import { flagName } from '../../core/methods/option';
import { findMethod, optionsOf } from '../../core/methods/table';
import type { Report, ReportSet } from '../../core/report/report';
import { listSome } from '../../core/text';
import { openInput } from '../files';
import { jobIdentity, type Part, readPart, sha256, unpack } from './part';

interface NamedPart extends Part {
  path: string;
}

/** The report of the unsharded run: the same driver, with the tasks' results read back, not computed. */
export function mergeParts(
  paths: readonly string[],
  given: Readonly<Record<string, unknown>>,
  host: Host,
): Promise<Report | ReportSet> {
  const parts = completeSet(paths.map((path) => ({ ...readPart(path), path })));
  const { job } = parts[0];
  requireSameOutputs(parts[0], given);
  let experiment = 0;
  const startExperiment = (index: number): void => host.startExperiment?.((experiment = index));
  const execute: Host['execute'] = async (batch, listener) => {
    if (batch.end !== job.taskCounts[experiment]) {
      throw new Refusal(
        'bad-part',
        `'${parts[0].path}' divides the job differently from this release. Merge with the release that wrote it.`,
      );
    }
    for (const { results } of parts)
      for (const result of unpack<unknown[]>(results[experiment])) listener.receive(result);
    return 'finished';
  };
  return runCommand(
    { command: job.command, input: modelOf(parts[0]), options: { ...job.options, ...given } },
    { ...host, startExperiment, execute },
  );
}

/** The parts in order, once they are known to be all those of one job. */
function completeSet(parts: NamedPart[]): NamedPart[] {
  const identity = (part: Part): string => `${part.shard.count} ${jobIdentity(part.job)}`;
  // Judged against the job that most parts belong to, so that the stray one is named.
  const votes = new Map<string, number>();
  for (const part of parts) votes.set(identity(part), (votes.get(identity(part)) ?? 0) + 1);
  const reference = parts.reduce((best, part) =>
    Number(votes.get(identity(part))) > Number(votes.get(identity(best))) ? part : best,
  );

  const byIndex = new Map<number, NamedPart>();
  for (const part of parts) {
    if (identity(part) !== identity(reference)) {
      throw new Refusal(
        'bad-part',
        `'${part.path}' belongs to another job than '${reference.path}': ${difference(part, reference)}. Merge the parts of one job only.`,
      );
    }
    const twin = byIndex.get(part.shard.index);
    if (twin)
      throw new Refusal(
        'bad-part',
        `Part ${part.shard.index}/${part.shard.count} is repeated: '${twin.path}' and '${part.path}'. Give it once.`,
      );
    byIndex.set(part.shard.index, part);
  }
  const { count } = reference.shard;
  if (byIndex.size < count) {
    const missing = [];
    for (let index = 1; index <= count && missing.length < 10; index++)
      if (!byIndex.has(index)) missing.push(`${index}/${count}`);
    throw new Refusal(
      'bad-part',
      `Parts are missing: ${listSome(missing, 10, count - byIndex.size)}. Compute them with --shard, and give all ${count}.`,
    );
  }
  return [...parts].sort((a, b) => a.shard.index - b.shard.index);
}

function difference({ job: a, shard }: Part, { job: b, shard: other }: Part): string {
  if (a.command !== b.command) return `it ran ${a.command}, not ${b.command}`;
  if (a.sha256.join() !== b.sha256.join()) return 'its model is different';
  if (shard.count !== other.count) return `it is one of ${shard.count} parts, not of ${other.count}`;
  const option = Object.keys({ ...a.options, ...b.options }).find(
    (key) => String(a.options[key]) !== String(b.options[key]),
  );
  return option
    ? `its --${flagName(option)} is ${a.options[option] ?? 'not set'}, not ${b.options[option] ?? 'unset'}`
    : 'its outputs or its release differ';
}

/** Paths come from the command line alone, so that a part can never choose where to write. */
function requireSameOutputs({ job, path }: NamedPart, given: Readonly<Record<string, unknown>>): void {
  const method = findMethod(job.command);
  if (!method || !('precision' in method.options) || outputsOf(optionsOf(method), job.options).length > 0)
    throw new Refusal('bad-part', `'${path}' was not written by --shard. Run that shard again.`);
  for (const key of job.outputs) {
    if (given[key] === undefined)
      throw new Refusal(
        'usage',
        `The shards ran with --${flagName(key)}. Give it to merge too, which writes the file.`,
      );
  }
  for (const [key, value] of Object.entries(given)) {
    if (value !== undefined && !['csv', 'top'].includes(key) && !job.outputs.includes(key)) {
      throw new Refusal(
        'usage',
        `The shards ran without --${flagName(key)}, so they hold nothing for it. Run them again with it.`,
      );
    }
  }
}

function modelOf({ files, job }: Part): Input {
  const [model, ...companions] = files.map(({ path, content }, i) => {
    if (content !== undefined) return bytesInput(path, unpack<Uint8Array>(content));
    const input = openInput({ path });
    if (sha256(input.chunks()) !== job.sha256[i])
      throw new Refusal(
        'bad-part',
        `'${path}' has changed since the shards ran. Restore it, or run them again.`,
      );
    return input;
  });
  return { ...model, companions: () => companions };
}
