import { randomInt } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Refusal } from '../../core/diagnostics';
import { onFile, openInput } from '../files';
import { writeAtomically } from '../outputs';
import { type Part, readPart, sha256, unpack } from '../shards/part';

interface Record {
  seed: string;
  /** The job arrays submitted so far, which may outlive the command that submitted them. */
  arrays: string[];
}

/** Where one cluster job keeps its model, script, logs and parts, so that the same command can resume it. */
export class JobFolder {
  readonly path: string;
  readonly record: Record;
  private readonly verified = new Set<number>();

  constructor(parent: string, name: string, seed?: string) {
    this.path = resolve(parent, name);
    onFile('write', this.path, () => mkdirSync(this.path, { recursive: true }));
    const saved = this.read('job.json');
    this.record = saved
      ? (JSON.parse(saved) as Record)
      : { seed: seed ?? String(randomInt(2 ** 32)), arrays: [] };
    this.save();
  }

  save(): void {
    this.write('job.json', JSON.stringify(this.record));
  }

  write(name: string, text: string): string {
    writeAtomically(join(this.path, name), text);
    return join(this.path, name);
  }

  read(name: string): string {
    const path = join(this.path, name);
    return existsSync(path) ? onFile('read', path, () => readFileSync(path, 'utf8')) : '';
  }

  /**
   * Copies the model and its companions here, and gives the model's new path. Shards may wait for
   * hours in the queue, while their author edits the original.
   */
  keepModel({ files, job }: Part): string {
    const folder = join(this.path, 'model');
    const copies = files.map(({ path, content }, i) => {
      const copy = join(folder, basename(path));
      const isKept = (): boolean =>
        existsSync(copy) && sha256(openInput({ path: copy }).chunks()) === job.sha256[i];
      if (isKept()) return copy;
      onFile('write', copy, () => {
        mkdirSync(folder, { recursive: true });
        if (content === undefined) copyFileSync(path, copy);
        else writeFileSync(copy, unpack<Uint8Array>(content));
      });
      if (isKept()) return copy;
      throw new Refusal('file', `'${path}' changed while it was being read. Run the command again.`);
    });
    return copies[0];
  }

  partPath(shard: number): string {
    return join(this.path, `part-${shard}.json`);
  }

  /** Those of `shards` with no intact part. A damaged one is removed, to be computed again. */
  missing(shards: readonly number[]): number[] {
    // Listing the folder also refreshes what a network file system has cached of it.
    const present = new Set(readdirSync(this.path));
    for (const shard of shards) {
      if (this.verified.has(shard) || !present.has(`part-${shard}.json`)) continue;
      try {
        readPart(this.partPath(shard));
        this.verified.add(shard);
      } catch (thrown) {
        if (!(thrown instanceof Refusal)) throw thrown;
        rmSync(this.partPath(shard), { force: true });
      }
    }
    return shards.filter((shard) => !this.verified.has(shard));
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
    if (readdirSync(dirname(this.path)).length === 0) rmdirSync(dirname(this.path));
  }
}
