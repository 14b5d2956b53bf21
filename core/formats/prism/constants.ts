import { Refusal } from '../../diagnostics';
import { noSuchParameter } from '../../language/lowering/definitions';
import { Mistake, Mistakes, typeMistake } from '../../language/mistakes';
import { parseValue } from '../../language/syntax/parse';
import type { Node } from '../../language/syntax/tree';
import type { Expression } from '../../model/program';
import { LineIndex } from '../../text';
import type { Parameter } from '../input';
import type { Context } from './context';
import type { Constant } from './tree';

const DESCRIPTIONS = { int: 'a whole number', double: 'a number', bool: 'true or false' };

/** Defines every constant. Each is a parameter, whether or not the file gives it a value. */
export function defineConstants(context: Context, set: string[], text: string): Parameter[] {
  const { file, typer } = context;
  const settings = readSettings(
    set,
    file.constants.map(({ name }) => name.name),
  );
  const lines = new LineIndex(text);
  const textOf = ({ range }: Node) =>
    text.slice(lines.offset(range.line, range.column), lines.offset(range.endLine, range.endColumn));
  return file.constants.map((constant) => {
    const { name, range } = constant.name;
    const setting = settings.get(name);
    typer.define(name, {
      make: () =>
        setting === undefined ? written(context, constant) : overridden(context, constant, setting),
    });
    return { name, range, value: setting ?? (constant.value ? textOf(constant.value) : '') };
  });
}

/** As in PRISM's `-const`, one setting may hold several, separated by commas. */
function readSettings(set: string[], names: string[]): Map<string, string> {
  return new Map(
    set
      .flatMap((setting) => setting.split(/,(?=\s*\w+\s*=)/))
      .map((setting) => {
        const [, name, value] = /^([^=]*)=(.*)$/s.exec(setting)?.map((part) => part.trim()) ?? [];
        if (name === undefined) throw new Refusal('usage', `--set takes NAME=VALUE, not '${setting}'.`);
        if (names.includes(name)) return [name, value];
        throw new Refusal(
          'usage',
          names.length > 0 ? noSuchParameter(name, names) : 'The model has no constants to set.',
        );
      }),
  );
}

function written(context: Context, constant: Constant): Expression {
  if (constant.value) return typed(context, constant, constant.value);
  const { name, range } = constant.name;
  const example = constant.type === 'bool' ? 'true' : '1';
  const fix = { title: `Give '${name}' a value`, edits: [{ range, text: `${name} = ${example}` }] };
  throw new Mistake(
    'undefined-constant',
    `The constant '${name}' has no value. Give it one here, or with --set ${name}=VALUE.`,
    range,
    [fix],
  );
}

function overridden(context: Context, constant: Constant, setting: string): Expression {
  const node = parseValue(setting, context.typer.build.work);
  const value = node && new Mistakes().attempt(() => typed(context, constant, node));
  if (value) return value;
  throw new Refusal(
    'usage',
    `--set ${constant.name.name} must be ${DESCRIPTIONS[constant.type]}, not '${setting}'.`,
  );
}

function typed({ typer }: Context, { name, type }: Constant, node: Node): Expression {
  const value = typer.scalar(node);
  typer.constantOf(value, `'${name.name}'`);
  if (value.type === (type === 'double' ? 'real' : type) || (type === 'double' && value.type === 'int'))
    return value;
  const remedy =
    type === 'int' && value.type === 'real' ? " Declare it 'const double', or use floor, ceil or round." : '';
  throw typeMistake(`'${name.name}' must be ${DESCRIPTIONS[type]}.${remedy}`, node.range);
}
