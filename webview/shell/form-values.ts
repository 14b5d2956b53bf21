import { Refusal } from '../../core/diagnostics';
import type { MethodDescription } from '../../core/methods/method';
import { flagName, type Options, parseOptions } from '../../core/methods/option';
import { optionsOf } from '../../core/methods/table';

/** The form as typed. An empty field stands for the default. */
export interface FormValues {
  /** By flag name. */
  options: ReadonlyMap<string, string>;
  /** A value, or the values to sweep over. */
  parameters: ReadonlyMap<string, string>;
}

export function formValuesOf(given: Options): FormValues {
  const options = new Map<string, string>();
  const parameters = new Map<string, string>();
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const texts = Array.isArray(value) ? value : [String(value)];
    if (key !== 'set' && key !== 'sweep') {
      // A flag on a `run` line may have no value.
      options.set(flagName(key), texts.join(' ') || 'true');
      continue;
    }
    for (const text of texts) {
      const [name, ...rest] = text.split('=');
      parameters.set(name.trim(), rest.join('='));
    }
  }
  return { options, parameters };
}

/** A list or a range is a sweep; commas inside brackets belong to one value. */
export function isSweep(text: string): boolean {
  let depth = 0;
  for (const character of text) {
    if ('(['.includes(character)) depth++;
    else if (')]'.includes(character)) depth--;
    else if (depth === 0 && ',:'.includes(character)) return true;
  }
  return false;
}

/** What the user gave, without defaults and without what was typed for other commands. */
export function optionsFrom(values: FormValues, method: MethodDescription): Options {
  const assignments = (swept: boolean): string[] =>
    [...values.parameters]
      .filter(([, text]) => text.trim() !== '' && isSweep(text) === swept)
      .map(([name, text]) => `${name}=${text.trim()}`);
  const options: Options = {};
  for (const [key, { type }] of Object.entries(optionsOf(method))) {
    const text = values.options.get(flagName(key))?.trim() ?? '';
    if (key === 'set' || key === 'sweep') {
      const list = assignments(key === 'sweep');
      if (list.length > 0) options[key] = list;
    } else if (type === 'flag' ? text === 'true' : text !== '') {
      options[key] = type === 'flag' ? true : type === 'list' ? text.split(/\s+/) : text;
    }
  }
  return options;
}

/** Why the command would refuse these options, if it would. */
export function problemWith(options: Options, method: MethodDescription): string | undefined {
  try {
    parseOptions(optionsOf(method), options);
    return undefined;
  } catch (problem) {
    if (problem instanceof Refusal) return problem.message.replace(/^--/, '');
    throw problem;
  }
}
