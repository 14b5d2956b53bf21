import { Refusal } from '../../diagnostics';
import { sweptValues } from '../../driver/sweep';
import type { RunLine } from '../../formats/input';
import { parseLimits } from '../../limits';
import { flagName, type Option, parseOptions } from '../../methods/option';
import { METHODS, optionsOf } from '../../methods/table';
import { ALREADY_REPORTED, didYouMean, Mistake, unknownName } from '../mistakes';
import { Names } from '../names';
import { isIdentifier } from '../syntax/labels';
import { type DeclarationOf, declarationsOf, type RunOption } from '../syntax/tree';
import type { Lowering } from './context';
import { noSuchParameter } from './definitions';

/** The commands that a `run` line may name: those that answer a question about the model. */
export const RUN_COMMANDS = METHODS.filter(({ name, models }) => models.length > 0 && name !== 'convert');

/** A command's options, keyed as a `run` line spells them. */
export function runOptionsOf(command: string): Map<string, Option> {
  const method = RUN_COMMANDS.find(({ name }) => name === command);
  return new Map(
    Object.entries(method ? optionsOf(method) : {}).map(([key, option]) => [flagName(key), option]),
  );
}

export function lowerRunLines(lowering: Lowering): RunLine[] {
  const params = declarationsOf(lowering.tree, 'param').map(({ name }) => name.name);
  const lines = declarationsOf(lowering.tree, 'run');
  checkTargets(lowering, lines);
  return lines.flatMap((line) => lowering.mistakes.attempt(() => lowerRunLine(lowering, line, params)) ?? []);
}

/** A misspelt reward or state shows as it is typed. Any that is not one word is left to the method. */
function checkTargets({ tree, mistakes }: Lowering, lines: DeclarationOf<'run'>[]): void {
  const targets = lines
    .flatMap(({ options }) => options)
    .flatMap(({ name, value }) =>
      ['until', 'stop-on'].includes(name.name) && value && isIdentifier(value.name) ? value : [],
    );
  if (targets.length === 0 || tree.declarations.some(({ broken }) => broken)) return;
  const { rewards, labels } = new Names(tree);
  for (const target of targets) {
    if (rewards.has(target.name) || labels.has(target.name)) continue;
    const remedy = `Define it with 'reward ${target.name} = ...'.`;
    mistakes.add(
      unknownName(target, 'reward or state', [...rewards.keys(), ...labels.keys()], remedy).diagnostic,
    );
  }
}

function lowerRunLine({ mistakes }: Lowering, line: DeclarationOf<'run'>, params: string[]): RunLine {
  const { command, range } = line;
  if (line.broken) throw ALREADY_REPORTED;
  const table = runOptionsOf(command.name);
  if (table.size === 0) {
    const names = RUN_COMMANDS.map(({ name }) => name);
    throw unknownName(command, 'command', names, `The commands are: ${names.join(', ')}.`);
  }
  const options: RunLine['options'] = {};
  for (const written of line.options) {
    mistakes.attempt(() => {
      const flag = flagName(written.name.name);
      const option = table.get(flag);
      if (!option) {
        const flags = [...table].flatMap(([name, { type }]) => (type === 'output' ? [] : name));
        const remedy = `'${command.name}' takes: ${flags.join(', ')}.`;
        throw unknownName(written.name, 'option', flags, remedy);
      }
      if (flag in options && option.type !== 'list') {
        throw new Mistake('duplicate', `This line already sets '${flag}'.`, written.name.range);
      }
      checkValue(flag, option, written, params);
      (options[flag] ??= []).push(written.value?.name ?? 'true');
    });
  }
  return { command: command.name, options, range };
}

function checkValue(flag: string, option: Option, { name, value }: RunOption, params: string[]): void {
  if (option.type === 'output') {
    const message = `A model cannot write files, so a run line cannot set '${flag}'. Give --${flag} on the command line.`;
    throw new Mistake('bad-option', message, name.range);
  }
  if (!value) {
    if (option.type === 'flag') return;
    throw new Mistake(
      'bad-option',
      `'${flag}' needs a value: ${flag}=${option.placeholder ?? '...'}.`,
      name.range,
    );
  }
  try {
    parseOptions({ [flag]: option }, { [flag]: value.name });
    if (flag === 'limit') parseLimits([value.name]);
    if (flag === 'sweep' && value.name.includes('=')) sweptValues(value.name);
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    const { fixes } = didYouMean(value, option.type === 'choice' ? option.choices : []);
    throw new Mistake('bad-option', thrown.message.replace(`--${flag}`, `'${flag}'`), value.range, fixes);
  }
  if (flag !== 'set' && flag !== 'sweep') return;
  const [param, ...values] = value.name.split('=');
  if (values.length === 0)
    throw new Mistake('bad-option', `Write ${flag}=${option.placeholder}.`, value.range);
  if (!params.includes(param)) throw new Mistake('unknown-name', noSuchParameter(param, params), value.range);
}
