import { error, Refusal } from '../../diagnostics';
import { Mistakes } from '../../language/mistakes';
import { Typer } from '../../language/typing/typer';
import type { TimeKind } from '../../model/chain';
import type { EventSystem } from '../../model/event-system';
import type { Work } from '../../work';
import type { Reading } from '../input';
import type { ReadOptions } from '../read-options';
import { FILE_START } from '../written-chain';
import { deadlockCondition, rivalGuards } from './cautions';
import { lowerActions } from './commands';
import { defineConstants } from './constants';
import { type Context, firstOfEachName } from './context';
import { lowerEvents } from './events';
import { parsePrism } from './parse';
import { expandModules } from './renaming';
import { lowerRewards } from './rewards';
import { Tokens } from './tokens';
import type { PrismFile } from './tree';
import { declareVariables, lowerInitial } from './variables';

/** Reads a `dtmc` or `ctmc` in the PRISM language as an event model. */
export function readPrism(text: string, options: ReadOptions, work: Work): Reading {
  const mistakes = new Mistakes();
  const reading: Reading = { diagnostics: mistakes.diagnostics };
  try {
    const file = parsePrism(new Tokens(text, mistakes, work));
    const context = { file, kind: kindOf(file, options, mistakes), typer: new Typer(work), mistakes };
    reading.parameters = defineConstants(context, options.set ?? [], text);
    reading.model = lower(context, options);
  } catch (thrown) {
    if (thrown instanceof RangeError)
      mistakes.add(
        error('limit', 'The model is too large or too deeply nested to read, whatever the limits.'),
      );
    else if (thrown instanceof Refusal && thrown.diagnostic.code !== 'timeout')
      reading.diagnostics.push(thrown.diagnostic);
    else throw thrown;
  }
  reading.diagnostics.sort(
    ({ range: a = FILE_START }, { range: b = FILE_START }) => a.line - b.line || a.column - b.column,
  );
  return reading;
}

function kindOf({ types: [type, second] }: PrismFile, options: ReadOptions, mistakes: Mistakes): TimeKind {
  if (!type) {
    const fixes = ['dtmc', 'ctmc'].map((word) => ({
      title: `Start with '${word}'`,
      edits: [{ range: FILE_START, text: `${word}\n\n` }],
    }));
    const message =
      "A PRISM model that states no type is an MDP, which is not supported. Start with 'dtmc' or 'ctmc'.";
    throw new Refusal('unsupported', message, FILE_START, fixes);
  }
  if (second)
    mistakes.add(
      error('duplicate', `The model's type is given already, on line ${type.range.line}.`, second.range),
    );
  const kind = ['dtmc', 'probabilistic'].includes(type.name) ? 'dtmc' : 'ctmc';
  const misfit = (['transpose', 'normalize'] as const).find((name) => options[name]);
  if (misfit) throw new Refusal('usage', `--${misfit} applies to matrices, not to PRISM models.`);
  if (options.kind && options.kind !== kind)
    throw new Refusal(
      'usage',
      `The file says that it is a ${kind}, so --kind ${options.kind} does not apply.`,
      type.range,
    );
  return kind;
}

function lower(context: Context, options: ReadOptions): EventSystem | undefined {
  const { file, kind, typer, mistakes } = context;
  const header = file.types[0].range;
  for (const { name, value } of file.formulas) typer.define(name.name, { node: value });
  const modules = expandModules(context);
  const locals = modules.flatMap((module) => module.variables);
  firstOfEachName(
    [...file.constants, ...file.formulas, ...file.globals, ...locals],
    ({ name }) => name,
    mistakes,
  );
  const variables = declareVariables(context, modules);
  if (variables.size === 0 && !mistakes.failed)
    mistakes.add(
      error('syntax', "The model has no state. Add a module with a variable, such as 'x : [0..9];'.", header),
    );
  // A definition that nothing uses is still checked, unless it is waiting for `--set`.
  for (const { name, value } of [...file.constants, ...file.formulas]) {
    const unused = new Mistakes();
    if (value) unused.attempt(() => typer.value({ kind: 'name', ...name }));
    for (const found of unused.diagnostics) if (found.code !== 'undefined-constant') mistakes.add(found);
  }
  const initial = lowerInitial(context, variables);
  const actions = lowerActions(context, modules, variables);
  const rewards = lowerRewards(context, actions);
  if (!initial || mistakes.failed) return undefined;
  const events = lowerEvents(context, actions);
  const deadlock = deadlockCondition(context, actions, header);
  // The built-in label would otherwise stand in every report, and cost every sampler time.
  if (options.until === 'deadlock' && !rewards.some(({ name }) => name === 'deadlock'))
    rewards.push({ name: 'deadlock', value: deadlock, range: header });
  const { build, cellCount } = typer;
  const selection = kind === 'ctmc' ? 'rate' : 'enabled';
  return {
    type: 'events',
    kind,
    selection,
    variables: build.variables,
    cellCount,
    slotCount: build.slotCount,
    events,
    initial,
    rewards,
    cautions: {
      deadlock: options.absorb || options.until === 'deadlock' ? undefined : deadlock,
      rivals: rivalGuards(context, actions),
    },
    header,
  };
}
