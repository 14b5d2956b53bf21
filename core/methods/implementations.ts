import { check } from './check';
import { convert } from './convert';
import { fit } from './fit';
import type { DirectMethod, ObservationMethod, SamplingMethod } from './method';
import { SAMPLERS } from './samplers';
import { solve } from './solve';

type Implementation =
  DirectMethod<unknown> | ObservationMethod<unknown> | SamplingMethod<unknown, unknown, unknown>;

/** The code behind each method of the table, by name. */
export const IMPLEMENTATIONS: Readonly<Record<string, Implementation>> = {
  check,
  solve,
  fit,
  convert,
  ...SAMPLERS,
};
