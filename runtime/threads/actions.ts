import type { Host } from '../../core/driver/host';
import { type Preview, previewOf } from '../../core/driver/preview';
import { runCommand } from '../../core/driver/run-command';
import type { Limits } from '../../core/limits';
import type { Report, ReportSet } from '../../core/report/report';
import { type FileReference, openInput } from '../files';
import { computePart } from '../shards/compute';
import { mergeParts } from '../shards/merge';
import type { Part, Shard } from '../shards/part';

type Options = Readonly<Record<string, unknown>>;
type Outcome = Report | ReportSet;

interface CommandJob {
  command: string;
  file: FileReference;
  options: Options;
}

function command({ command, file, options }: CommandJob, host: Host, limits: Limits): Promise<Outcome> {
  return runCommand({ command, input: openInput(file, limits), options }, host);
}

function preview({ file, options }: Omit<CommandJob, 'command'>, _: Host, limits: Limits): Promise<Preview> {
  return previewOf(openInput(file, limits), options);
}

function shard(job: CommandJob & { shard: Shard }, host: Host, limits: Limits): Promise<Part | Report> {
  const request = { command: job.command, input: openInput(job.file, limits), options: job.options };
  return computePart(request, job.shard, host);
}

function merge({ parts, options }: { parts: string[]; options: Options }, host: Host): Promise<Outcome> {
  return mergeParts(parts, options, host);
}

/** What a job thread can be asked to do. */
export const ACTIONS = { command, preview, shard, merge };

export type Action = keyof typeof ACTIONS;
export type JobOf<A extends Action> = Parameters<(typeof ACTIONS)[A]>[0];
export type ResultOf<A extends Action> = Awaited<ReturnType<(typeof ACTIONS)[A]>>;
