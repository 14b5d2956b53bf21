import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Refusal } from '../../core/diagnostics';
import type { Options } from '../../core/methods/option';
import { onFile } from '../files';

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** What all the parts of one job have in common. */
interface ShardedJob {
  command: string;
  options: Options;
  /** The options that name a file for `merge` to write. */
  outputs: string[];
  /** Of the model and each companion file that was read. */
  sha256: string[];
  /** For each point of the sweep, or the one run. */
  taskCounts: number[];
}

/** What `--shard` prints. */
export interface Part {
  format: 1;
  shard: Shard;
  job: ShardedJob;
  /** The model and its companions. The first part holds their content too, unless it is very large. */
  files: { path: string; content?: string }[];
  /** For each point of the sweep, this shard's tasks' results, packed. */
  results: string[];
  checksum: string;
}

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count))
    throw new Refusal('usage', `--shard takes I/N with I from 1 to N, such as 2/8, not '${text}'.`);
  return { index, count };
}

/** The tasks of a shard are consecutive, so that parts can be merged one at a time. */
export function tasksOf({ index, count }: Shard, taskCount: number): { first: number; end: number } {
  const boundary = (shard: number): number => Math.floor((shard * taskCount) / count);
  return { first: boundary(index - 1), end: boundary(index) };
}

export function sha256(chunks: Iterable<Uint8Array | string>): string {
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** V8's serialisation keeps every bit of a double and every typed array, and later versions read it. */
export function pack(value: unknown): string {
  return gzipSync(serialize(value), { level: 1 }).toString('base64');
}

export function unpack<T>(packed: string): T {
  return deserialize(gunzipSync(Buffer.from(packed, 'base64'))) as T;
}

export function seal(content: Omit<Part, 'checksum'>): Part {
  const { format, shard, job, files, results } = content;
  const described = [
    shard.index,
    shard.count,
    jobIdentity(job),
    files.map(({ path, content }) => [path, content]),
  ];
  return { format, shard, job, files, results, checksum: sha256([JSON.stringify(described), ...results]) };
}

/** Equal for two parts exactly when they belong to one job, however their JSON was reformatted. */
export function jobIdentity({ command, options, outputs, sha256, taskCounts }: ShardedJob): string {
  return JSON.stringify([command, Object.entries(options).sort(), outputs, sha256, taskCounts]);
}

export function readPart(path: string): Part {
  const text = onFile('read', path, () => readFileSync(path, 'utf8'));
  const bad = (cause: string): Refusal => new Refusal('bad-part', `'${path}' ${cause}.`);
  let part: Partial<Part> | null;
  try {
    part = JSON.parse(text.replace(/^\ufeff/, '')) as Partial<Part> | null;
  } catch {
    throw bad('is cut off, or is not JSON. Run that shard again');
  }
  if (!part?.shard) throw bad('is not a part of a sharded job. Give merge only what --shard printed');
  if (part.format !== 1) throw bad('was written by a later release. Upgrade Markov Workbench');
  if (!isIntact(part as Part)) throw bad('was changed after it was written. Run that shard again');
  return part as Part;
}

function isIntact(part: Part): boolean {
  try {
    return seal(part).checksum === part.checksum;
  } catch {
    return false; // A field is missing, or of the wrong type.
  }
}
