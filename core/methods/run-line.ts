import { flagName, type Options } from './option';
import { findMethod } from './table';

/** The `run` line that repeats a command. Files to write are left out, as a model may not name any. */
export function formatRunLine(command: string, options: Options): string {
  const table = findMethod(command)?.options ?? {};
  const words = Object.entries(options).flatMap(([key, value]) => {
    if (value === undefined || value === false || table[key]?.type === 'output') return [];
    if (value === true) return [flagName(key)];
    return [value].flat().map((each) => `${flagName(key)}=${asWord(String(each))}`);
  });
  return ['run', command, ...words].join(' ');
}

function asWord(text: string): string {
  return /^[\w.]+([=,:/-]-?[\w.]+)*$/.test(text) ? text : JSON.stringify(text);
}
