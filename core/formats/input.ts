import type { Diagnostic, Range } from '../diagnostics';
import type { Model } from '../model/model';

/** A file, as the host hands it over: core never opens one itself. */
export interface Input {
  /** The path or file name; its extension is a hint at the format. */
  name: string;
  byteLength: number;
  /** The bytes, from the start, in pieces. May be called again. A piece is valid until the next. */
  chunks(): Iterable<Uint8Array>;
  /** The files beside this one whose names start with its own stem (`a.lab`, `a1.srew`). */
  companions(): Input[];
}

export function bytesInput(name: string, bytes: Uint8Array, companions: () => Input[] = () => []): Input {
  return { name, byteLength: bytes.length, chunks: () => [bytes], companions };
}

export function textInput(name: string, text: string, companions?: () => Input[]): Input {
  return bytesInput(name, new TextEncoder().encode(text), companions);
}

/** A value that `--set` and the panel can override. */
export interface Parameter {
  name: string;
  /** The value in force, written as `--set` would take it; empty if it has none yet. */
  value: string;
  range: Range;
}

/** A saved experiment. */
export interface RunLine {
  command: string;
  /** As written, keyed by flag name without dashes; a repeatable option has several values. */
  options: Record<string, string[]>;
  range: Range;
}

/** What every reader returns. Readers report bad input as diagnostics and never throw for it. */
export interface Reading {
  /** Absent when there are errors. */
  model?: Model;
  diagnostics: Diagnostic[];
  parameters?: Parameter[];
  runs?: RunLine[];
}
