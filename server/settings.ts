import { DEFAULT_LIMITS, type LimitName, type Limits } from '../core/limits';

export interface Settings {
  limits: Limits;
  exactAnswers: boolean;
}

/** Reads the `markov` section. A value of the wrong kind leaves the default in force. */
export function readSettings(section: unknown): Settings {
  const given = (section ?? {}) as { limits?: Record<string, unknown>; hints?: { exactAnswers?: unknown } };
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as LimitName[]) {
    const value = given.limits?.[name];
    if (typeof value === 'number' && value >= 1) limits[name] = value;
  }
  return { limits, exactAnswers: given.hints?.exactAnswers !== false };
}
