import type { Chain, ChainReward, PackedStates } from '../../model/chain';
import { stateName, unpackState } from '../../model/state-names';
import { nameComment } from '../explicit/stored-names';
import { distinctNames, entriesOf, type Part, type Written } from './writer';

/** A `.tra` with its `.sta`, `.lab` and `.srew` files. */
export function writePrismFiles(chain: Chain): Written {
  const { sections, lost } = sectionsOf(chain);
  const [transitions, ...others] = sections;
  // Releases of PRISM up to 4.10 write no header, and rows that sum to 1 need none.
  return {
    parts: [{ text: chain.kind === 'ctmc' ? withHeader(transitions) : transitions.text }, ...others],
    lost,
  };
}

/** The same sections in one `.pexp` file. */
export function writePrismSections(chain: Chain): Written {
  const { sections, lost } = sectionsOf(chain);
  function* text() {
    for (const section of sections) yield* withHeader(section);
  }
  return { parts: [{ text: text() }], lost };
}

type Section = Part & { header?: string };

function* withHeader({ header, text }: Section): Generator<string> {
  if (header) yield `# ${header}\n`;
  yield* text;
}

function sectionsOf(chain: Chain): { sections: Section[]; lost: string[] } {
  const written = chain.rewards.map(({ name }) => name);
  const names = distinctNames(written, (name) => name.replace(/["\p{Cc}]/gu, '_') || '_', [
    'init',
    'deadlock',
  ]);
  const rewards = chain.rewards.map((reward, at) => ({ ...reward, name: names[at] }));
  const amounts = rewards.filter(({ isSet }) => !isSet);
  const { probabilities } = chain.initial;
  const isUniform = probabilities.every(
    (probability) => Math.abs(probability / probabilities[0] - 1) < 1e-12,
  );
  return {
    sections: [
      { header: `Transitions (${chain.kind.toUpperCase()})`, text: transitionLines(chain) },
      { header: 'States', ending: '.sta', text: stateLines(chain) },
      {
        header: 'Labels',
        ending: '.lab',
        text: labelLines(
          chain,
          rewards.filter(({ isSet }) => isSet),
        ),
      },
      ...amounts.map((reward, at) => ({
        ending: `${amounts.length > 1 ? at + 1 : ''}.srew`,
        text: rewardLines(reward),
      })),
    ],
    lost: [
      ...(isUniform ? [] : ['the initial probabilities (a reader starts uniformly in those states)']),
      ...(names.some((name, at) => name !== written[at]) ? ['the names of some rewards'] : []),
    ],
  };
}

function* transitionLines(chain: Chain): Generator<string> {
  const { size, rowStart, target, value } = chain;
  yield `${size} ${rowStart[size]}\n`;
  for (const [from, entry] of entriesOf(chain)) yield `${from} ${target[entry]} ${value[entry]}\n`;
}

function* stateLines({ size, names }: Chain): Generator<string> {
  const packed = names.scheme === 'packed' && names.fields.length > 0 ? names : undefined;
  if (!packed || packed.variables.some(({ shape }) => shape.length > 0))
    for (let state = 0; state < size; state++) yield `# ${nameComment(state, stateName(names, state))}\n`;
  const cells = packed ? cellsOf(packed) : [{ name: 's', type: 'int' }];
  yield `(${distinctNames(
    cells.map(({ name }) => name),
    String,
  ).join(',')})\n`;
  for (let state = 0; state < size; state++) {
    const values = packed ? unpackState(packed, state) : [state];
    yield `${state}:(${cells.map(({ type }, at) => (type === 'bool' ? values[at] !== 0 : values[at])).join(',')})\n`;
  }
}

/** PRISM has no arrays, so each cell of one becomes a variable. */
function cellsOf({ variables }: PackedStates): { name: string; type: string }[] {
  return variables.flatMap(({ name, type, shape, cellCount }) =>
    Array.from({ length: cellCount }, (_, cell) => ({
      name: shape.length > 0 ? `${name}_${cell}` : name,
      type,
    })),
  );
}

function* labelLines({ size, initial }: Chain, sets: ChainReward[]): Generator<string> {
  const names = ['init', 'deadlock', ...sets.map(({ name }) => name)];
  yield `${names.map((name, at) => `${at}="${name}"`).join(' ')}\n`;
  const starts = new Set(initial.states);
  for (let state = 0; state < size; state++) {
    const labels = [
      ...(starts.has(state) ? [0] : []),
      ...sets.flatMap(({ values }, at) => (values[state] ? at + 2 : [])),
    ];
    if (labels.length > 0) yield `${state}: ${labels.join(' ')}\n`;
  }
}

function* rewardLines({ name, values }: ChainReward): Generator<string> {
  yield `# Reward structure "${name}"\n# State rewards\n`;
  yield `${values.length} ${values.reduce((count, value) => count + Number(value !== 0), 0)}\n`;
  for (const [state, value] of values.entries()) if (value !== 0) yield `${state} ${value}\n`;
}
