import { type Uri, workspace } from 'vscode';
import { DEFAULT_LIMITS } from '../core/limits';
import type { Options } from '../core/methods/option';

/** The options that come from the user's settings. A limit at its default is left out of reports. */
export function configuredOptions(uri: Uri): Options {
  const settings = workspace.getConfiguration('markov', uri);
  const limit = Object.entries(DEFAULT_LIMITS).flatMap(([name, standard]) => {
    const value = settings.get(`limits.${name}`, standard);
    return value === standard ? [] : [`${name}=${value}`];
  });
  const threads = settings.get('run.threads', 0);
  return { ...(limit.length > 0 && { limit }), ...(threads > 0 && { threads }) };
}

export function includedPatterns(): string[] {
  return workspace.getConfiguration('markov').get('files.include', []);
}
