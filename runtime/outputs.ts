import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Refusal } from '../core/diagnostics';
import type { Output } from '../core/methods/method';
import { companionPaths, onFile } from './files';

const BUFFERED_CHARACTERS = 1 << 16;

/** A file being written under a temporary name, so that a failure never damages the one it replaces. */
export interface Draft {
  temporary: string;
  path: string;
}

export function publish({ temporary, path }: Draft): void {
  onFile('write', path, () => renameSync(temporary, path));
}

export function discard({ temporary }: Draft): void {
  rmSync(temporary, { force: true });
}

/** The files of one job. Whoever is told of the drafts publishes or discards them. */
export class Outputs {
  private readonly closers: (() => void)[] = [];
  private readonly targets = new Set<string>();

  constructor(
    private readonly inputs: readonly string[],
    private readonly onDraft: (draft: Draft) => void,
  ) {}

  readonly open = (path: string, options?: { overwrite: boolean }): Output => {
    const file = onFile('write', path, () => this.create(path, options?.overwrite));
    let pending = '';
    const flush = (): void => {
      onFile('write', path, () => writeFileSync(file.descriptor, pending));
      pending = '';
    };
    this.closers.push(() => {
      flush();
      if (file.isDraft) fsyncSync(file.descriptor);
      closeSync(file.descriptor);
    });
    return {
      write(text) {
        pending += text;
        if (pending.length > BUFFERED_CHARACTERS) flush();
      },
      neighbours: () => companionPaths(path),
    };
  };

  close(): void {
    for (const close of this.closers.splice(0)) close();
  }

  private create(path: string, overwrite?: boolean): { descriptor: number; isDraft: boolean } {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Renaming over a device or a pipe would destroy it.
    if (existing && !existing.isFile()) return { descriptor: openSync(path, 'w'), isDraft: false };
    if (existing && overwrite === false) {
      throw new Refusal(
        'file-exists',
        `'${path}' exists already. Choose another name, or pass --force to overwrite it.`,
      );
    }
    const target = identify(path);
    if (this.inputs.some((input) => identify(input) === target)) {
      throw new Refusal('usage', `'${path}' is the file being read. Choose another name for the output.`);
    }
    if (this.targets.has(target)) throw namedTwice(path);
    this.targets.add(target);
    const temporary = join(
      dirname(target),
      `.${basename(target).slice(0, 50)}.${randomBytes(6).toString('hex')}.tmp`,
    );
    this.onDraft({ temporary, path: target });
    return { descriptor: openSync(temporary, 'wx', existing?.mode), isDraft: true };
  }
}

function namedTwice(path: string): Refusal {
  return new Refusal('usage', `Two outputs are both named '${path}'. Give each its own name.`);
}

function identify(path: string): string {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? realpathSync(path) : resolve(path);
}

function drafting(inputs: readonly string[], use: (outputs: Outputs, drafts: Draft[]) => void): void {
  const drafts: Draft[] = [];
  try {
    use(new Outputs(inputs, (draft) => drafts.push(draft)), drafts);
  } finally {
    drafts.forEach(discard);
  }
}

/** Writes a whole file, or leaves what was there. */
export function writeAtomically(path: string, text: string): void {
  drafting([], (outputs, drafts) => {
    outputs.open(path).write(text);
    outputs.close();
    drafts.forEach(publish);
  });
}

/** Refuses now, not after a long run, a path that cannot be written or is among the other files of the command. */
export function checkWritable(path: string, inputs: readonly string[], others: readonly string[]): void {
  if (others.some((other) => identify(other) === identify(path))) throw namedTwice(path);
  drafting(inputs, (outputs) => {
    outputs.open(path);
    outputs.close();
  });
}
