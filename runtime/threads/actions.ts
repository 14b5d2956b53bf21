import type { Host } from '../../core/driver/host';
import { previewOf } from '../../core/driver/preview';
import { runCommand } from '../../core/driver/run-command';
import type { Limits } from '../../core/limits';
import { type FileReference, openInput } from '../files';
import { computePart } from '../shards/compute';
import { mergeParts } from '../shards/merge';
import type { Shard } from '../shards/part';

type Options = Readonly<Record<string, unknown>>;

interface CommandJob {
  command: string;
  file: FileReference;
  options: Options;
}

/** What a job thread can be asked to do. */
export const ACTIONS = {
  command: ({ command, file, options }: CommandJob, host: Host, limits: Limits) =>
    runCommand({ command, input: openInput(file, limits), options }, host),
  preview: ({ file, options }: Omit<CommandJob, 'command'>, _: Host, limits: Limits) => previewOf(openInput(file, limits), options),
  shard: ({ command, file, options, shard }: CommandJob & { shard: Shard }, host: Host, limits: Limits) =>
    computePart({ command, input: openInput(file, limits), options }, shard, host),
  merge: ({ parts, options }: { parts: string[]; options: Options }, host: Host) =>
    mergeParts(parts, options, host),
};

export type Action = keyof typeof ACTIONS;
export type JobOf<A extends Action> = Parameters<(typeof ACTIONS)[A]>[0];
export type ResultOf<A extends Action> = Awaited<ReturnType<(typeof ACTIONS)[A]>>;
