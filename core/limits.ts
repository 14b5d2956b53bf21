import { type Range, Refusal } from './diagnostics';

/** Every limit that a user can raise, by `--limit NAME=VALUE` or the setting `markov.limits.NAME`. */
export const LIMITS = {
  fileBytes: { default: 2e9, help: 'bytes in one input file' },

  textBytes: { default: 2e8, help: 'bytes in a file that is read whole, or in an unpacked workbook' },

  tableCells: { default: 1e7, help: 'cells in one table' },

  nesting: { default: 200, help: 'depth of nested expressions and blocks' },

  arrayCells: { default: 2e7, help: 'cells in all arrays and variables of a model' },

  evaluationWork: { default: 1e8, help: 'operations spent on constants while a model is read' },

  states: { default: 1e7, help: 'states in a listed or explored chain' },

  transitions: { default: 1e8, help: 'transitions in a listed or explored chain' },

  couplingWork: { default: 4e9, help: 'state updates for one exact sample' },

  tallyCells: { default: 2e7, help: 'cells in all the distinct samples of a run' },

  unboundedStates: { default: 2e6, help: 'states explored in a model with an unbounded variable' },

  stepWork: { default: 1e9, help: 'operations spent on one state or step of an event model' },

  listedStates: {
    default: 5e4,
    help: 'states of an event model that simulate and regenerative list before they walk it',
  },

  runSteps: { default: 1e7, help: 'steps of a run under --until that is given no length' },

  cycleSteps: { default: 5e7, help: 'steps in one regeneration cycle' },

  trieNodes: { default: 2e6, help: 'nodes in a context tree or a coupling trie' },

  pastSymbols: { default: 4e6, help: "symbols of a source's past that one sample may need" },

  solverWork: { default: 2e11, help: 'operations in one exact solution' },

  solverEntries: { default: 1e8, help: 'numbers stored by one elimination or matrix power' },

  reportStates: { default: 1e5, help: 'states listed in one report' },

  reportBytes: { default: 2e8, help: 'bytes in the names of the states listed in one report or sweep' },

  sweepPoints: { default: 1e4, help: 'points in one sweep' },

  heapMegabytes: { default: 4096, help: 'megabytes of objects in one thread, not counting numeric tables' },
} as const;

export type LimitName = keyof typeof LIMITS;
export type Limits = Record<LimitName, number>;

export const DEFAULT_LIMITS = Object.fromEntries(
  Object.entries(LIMITS).map(([name, limit]) => [name, limit.default]),
) as Limits;

/** `what` is a clause such as "The model reaches more states than allowed". */
export function limitReached(name: LimitName, limits: Limits, what: string, range?: Range): Refusal {
  return new Refusal(
    'limit',
    `${what} (the limit is ${limits[name]} ${LIMITS[name].help}). ` +
      `Raise it with --limit ${name}=N or the setting markov.limits.${name}.`,
    range,
  );
}

/** Reads settings of the form NAME=VALUE. */
export function parseLimits(settings: readonly string[]): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const setting of settings) {
    const [, name = '', value] = /^(\w+)=(.+)$/.exec(setting) ?? [];
    if (!Object.hasOwn(LIMITS, name) || !(Number(value) >= 1)) {
      throw new Refusal(
        'usage',
        `--limit takes NAME=NUMBER, not '${setting}'. The names are: ${Object.keys(LIMITS).join(', ')}.`,
      );
    }
    limits[name as LimitName] = Math.floor(Number(value));
  }
  return limits;
}
