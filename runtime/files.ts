import { closeSync, constants, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { Refusal } from '../core/diagnostics';
import { bytesInput, type Input, textInput } from '../core/formats/input';
import { DEFAULT_LIMITS, limitReached, type Limits } from '../core/limits';

const CHUNK_BYTES = 1 << 20;
const POLL_MS = 2;

/** A file by path; `text`, where given, stands for its content, as with an unsaved document. */
export interface FileReference {
  path: string;
  text?: string;
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of that path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Check who may use it',
  ENOSPC: 'the disk is full. Free some space',
};

/** Runs a file operation, turning the system's errors into refusals. */
export function onFile<T>(verb: 'read' | 'write', path: string, operation: () => T): T {
  try {
    return operation();
  } catch (thrown) {
    const { code, message } = thrown as NodeJS.ErrnoException;
    if (!code) throw thrown;
    throw new Refusal('file', `Cannot ${verb} '${path}': ${CAUSES[code] ?? message}.`);
  }
}

export function openInput({ path, text }: FileReference, limits = DEFAULT_LIMITS): Input {
  const companions = (): Input[] => companionPaths(path).map((each) => openInput({ path: each }));
  if (text !== undefined) return textInput(path, text, companions);
  return onFile('read', path, () => {
    const stats = statSync(path);
    // A pipe cannot be read twice.
    if (!stats.isFile()) return bytesInput(path, readStream(path, stats.isFIFO(), limits));
    return { name: path, byteLength: stats.size, chunks: () => chunksOf(path), companions };
  });
}

/** All that a pipe or a device gives. It polls, since a thread that waits in a read cannot be cancelled. */
function readStream(path: string, isPipe: boolean, limits: Limits): Uint8Array {
  // Opening a pipe in the ordinary way waits for its writer, without whom it would seem empty.
  const files = isPipe ? [openSync(path, 'r')] : [];
  try {
    files.unshift(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    const buffer = new Uint8Array(CHUNK_BYTES);
    const chunks = [];
    const limit = limits.fileBytes < limits.textBytes ? 'fileBytes' : 'textBytes';
    for (let total = 0; total <= limits[limit];) {
      const length = readWhenReady(files[0], buffer);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(buffer.slice(0, length));
      total += length;
    }
    throw limitReached(limit, limits, 'A pipe or a device is read whole, and this one goes on for too long');
  } finally {
    for (const file of files) closeSync(file);
  }
}

function readWhenReady(file: number, buffer: Uint8Array): number {
  for (;;) {
    try {
      return readSync(file, buffer);
    } catch (thrown) {
      if ((thrown as NodeJS.ErrnoException).code !== 'EAGAIN') throw thrown;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
    }
  }
}

function* chunksOf(path: string): Iterable<Uint8Array> {
  const file = onFile('read', path, () => openSync(path, 'r'));
  try {
    const buffer = new Uint8Array(CHUNK_BYTES);
    const read = (): number => onFile('read', path, () => readSync(file, buffer));
    for (let length = read(); length > 0; length = read()) yield buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

/** The files beside `path` whose names start with its stem. */
export function companionPaths(path: string): string[] {
  let names: string[];
  try {
    names = readdirSync(dirname(path));
  } catch {
    return []; // An unsaved document has no folder.
  }
  const stem = parse(path).name;
  return names
    .filter((name) => name.startsWith(stem) && name !== basename(path))
    .sort()
    .map((name) => join(dirname(path), name))
    .filter((companion) => statSync(companion, { throwIfNoEntry: false })?.isFile());
}
