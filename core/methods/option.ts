import { Refusal } from '../diagnostics';

/** One option. Its key in a table is camelCase; its flag and its `run` spelling are kebab-case. */
export type Option = { help: string; placeholder?: string } & (
  | { type: 'count'; default?: number; min?: number }
  /** Bounds: `min` is included; `above` and `below` are not. */
  | { type: 'number'; default?: number; min?: number; above?: number; below?: number }
  | { type: 'choice'; choices: readonly string[]; default?: string }
  /** `output` is a path that the command writes. */
  | { type: 'text' | 'output'; default?: string }
  | { type: 'flag' }
  /** Repeatable text. */
  | { type: 'list' }
);

export type OptionTable = Readonly<Record<string, Option>>;
export type OptionValue = number | string | boolean | string[];
export type Options = Record<string, OptionValue | undefined>;

type ValueOf<O extends Option> = O extends { choices: readonly (infer Choice)[] }
  ? Choice
  : {
      count: number;
      number: number;
      choice: string;
      text: string;
      output: string;
      flag: boolean;
      list: string[];
    }[O['type']];

type HasDefault = { default: number | string };

/** The parsed options of a table: those with a default are always there. */
export type OptionValues<T extends OptionTable> = {
  -readonly [K in keyof T as T[K] extends HasDefault ? K : never]: ValueOf<T[K]>;
} & { -readonly [K in keyof T as T[K] extends HasDefault ? never : K]?: ValueOf<T[K]> };

export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/**
 * Checks and converts options from any front end, and fills in defaults. Keys may be spelled either
 * way, and values may be text or already typed. Throws a `usage` refusal.
 */
export function parseOptions<T extends OptionTable>(
  table: T,
  given: Readonly<Record<string, unknown>>,
): OptionValues<T> {
  const parsed: Options = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const key = Object.keys(table).find((candidate) => flagName(candidate) === flagName(name));
    if (key === undefined) {
      const known = Object.keys(table).map(flagName).join(', ');
      throw new Refusal('usage', `There is no option '${name}' here. The options are: ${known}.`);
    }
    parsed[key] = parseValue(flagName(key), table[key], value);
  }
  const ordered = Object.entries(table).flatMap(([key, option]) => {
    const value = parsed[key] ?? ('default' in option ? option.default : undefined);
    return value === undefined ? [] : [[key, value]];
  });
  return Object.fromEntries(ordered) as OptionValues<T>;
}

function parseValue(flag: string, option: Option, given: unknown): OptionValue {
  const texts = (Array.isArray(given) ? given : [given]).map(String);
  if (option.type === 'list') return texts;
  const text = texts.at(-1) ?? '';
  const reject = (expected: string): never => {
    throw new Refusal('usage', `--${flag} must be ${expected}, not '${text}'.`);
  };
  const number = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  switch (option.type) {
    case 'flag':
      return ['', 'true'].includes(text) || (text === 'false' ? false : reject('true or false'));
    case 'choice':
      return option.choices.includes(text) ? text : reject(`one of ${option.choices.join(', ')}`);
    case 'count': {
      const { min = 1 } = option;
      return Number.isSafeInteger(number) && number >= min
        ? number
        : reject(`a whole number from ${min} to 9e15`);
    }
    case 'number': {
      const { min = -Infinity, above = -Infinity, below = Infinity } = option;
      if (number >= min && number > above && number < below) return number;
      const bounds = Object.entries({ 'at least': min, above, below }).filter(([, bound]) =>
        Number.isFinite(bound),
      );
      return reject(`a number ${bounds.map((bound) => bound.join(' ')).join(' and ')}`.trim());
    }
    default:
      return text === '' ? reject('some text') : text;
  }
}

/** How an option is typed, as in `--samples N`. */
export function usageOf(key: string, option: Option): string {
  if (option.type === 'flag') return `--${flagName(key)}`;
  const byType = { count: 'N', number: 'X', text: 'TEXT', list: 'TEXT', output: 'FILE' };
  return `--${flagName(key)} ${option.placeholder ?? (option.type === 'choice' ? option.choices.join('|') : byType[option.type])}`;
}

/** An option's help, with the choices that its usage does not show, and its default. */
export function helpOf(option: Option): string {
  const choices = option.type === 'choice' && option.placeholder ? `: ${option.choices.join(', ')}` : '';
  return (
    option.help +
    choices +
    ('default' in option && option.default !== undefined ? ` (default: ${option.default})` : '')
  );
}
