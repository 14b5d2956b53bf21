import { coupling } from './coupling';
import type { SamplingMethod, TaskRunner } from './method';
import { perfect } from './perfect';
import { regenerative } from './regenerative';
import { simulate } from './simulate';

/** The methods that have tasks. A task thread loads no others. */
export const SAMPLERS: Readonly<Record<string, SamplingMethod<unknown, unknown, unknown>>> = {
  perfect,
  coupling,
  regenerative,
  simulate,
};

export function createRunner(command: string, shared: unknown): TaskRunner<unknown> {
  return SAMPLERS[command].createRunner(shared);
}
