import { check } from './check';
import type { DirectMethod, ObservationMethod, SamplingMethod, TaskRunner } from './method';
import { convert } from './convert';
import { coupling } from './coupling';
import { fit } from './fit';
import { perfect } from './perfect';
import { regenerative } from './regenerative';
import { simulate } from './simulate';
import { solve } from './solve';

type Implementation =
  DirectMethod<unknown> | ObservationMethod<unknown> | SamplingMethod<unknown, unknown, unknown>;

/** The code behind each method of the table, by name. */
export const IMPLEMENTATIONS: Readonly<Record<string, Implementation>> = {
  check,
  solve,

  perfect,
  coupling,

  regenerative,
  simulate,

  fit,

  convert,
};

export function createRunner(command: string, shared: unknown): TaskRunner<unknown> {
  const implementation = IMPLEMENTATIONS[command];
  if (implementation.style !== 'sampling') throw new Error(`${command} has no tasks.`);
  return implementation.createRunner(shared);
}
