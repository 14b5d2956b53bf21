/** Params, lets and `--set`. */
import { error, Refusal } from '../../diagnostics';
import type { Parameter } from '../../formats/input';
import { hasDraws } from '../../model/walk';
import { nearestName } from '../../text';
import { Mistakes, typeMistake } from '../mistakes';
import { parseValue } from '../syntax/parse';
import { type DeclarationOf, declarationsOf } from '../syntax/tree';
import { arrayDraws, elementsOf } from '../typing/arrays';
import { isClosed } from '../typing/builder';
import type { Definition } from '../typing/typer';
import { asScalar, type Value } from '../typing/values';
import { distinct, type Lowering } from './context';

type Named = DeclarationOf<'param' | 'let' | 'var'>;

/** The params, lets and variables, which share one set of names. */
export function namedDeclarations({ tree, mistakes }: Lowering): Named[] {
  return distinct(declarationsOf(tree, 'param', 'let', 'var'), (declaration) => declaration.name, mistakes);
}

/** Makes every top-level name known to the typer. Nothing is worked out yet. */
export function defineNames(lowering: Lowering): Parameter[] {
  const { tree, typer, mistakes } = lowering;
  const declarations = namedDeclarations(lowering);
  const params = declarations.filter((declaration) => declaration.kind === 'param');
  const settings = readSettings(
    lowering,
    params.map((param) => param.name.name),
  );
  for (const declaration of declarations) {
    typer.define(
      declaration.name.name,
      definitionOf(lowering, declaration, settings.get(declaration.name.name)),
    );
    if (declaration.broken && declaration.kind !== 'var') typer.defineBroken(declaration.name.name);
    if (declaration.kind === 'let') distinct(declaration.parameters ?? [], (name) => name, mistakes);
  }
  for (const { name, value } of declarationsOf(tree, 'reward'))
    typer.defineFallback(name.name, { node: value });
  return params.map(({ name: { name, range }, value }) => ({
    name,
    value: settings.get(name) ?? lowering.textOf(value.range),
    range,
  }));
}

function readSettings({ options, mistakes }: Lowering, names: string[]): Map<string, string> {
  const settings = new Map<string, string>();
  for (const setting of options.set ?? []) {
    const equals = setting.indexOf('=');
    const name = setting.slice(0, equals).trim();
    if (equals < 0) mistakes.add(error('usage', `--set takes NAME=VALUE, not '${setting}'.`));
    else if (names.includes(name)) settings.set(name, setting.slice(equals + 1).trim());
    else mistakes.add(error('usage', noSuchParameter(name, names)));
  }
  return settings;
}

export function noSuchParameter(name: string, names: string[]): string {
  const nearest = nearestName(name, names);
  const known = names.length > 0 ? `Its parameters are: ${names.join(', ')}.` : "Declare one with 'param'.";
  return `The model has no parameter '${name}'. ${nearest ? `Did you mean '${nearest}'?` : known}`;
}

function definitionOf(lowering: Lowering, declaration: Named, setting: string | undefined): Definition {
  const { name } = declaration.name;
  if (declaration.kind === 'var') {
    // Replaced once the variable's own size and range are known.
    return {
      make: (range) => {
        throw typeMistake(`'${name}' is a state variable, where a constant is needed.`, range);
      },
    };
  }
  if (declaration.kind === 'let') {
    return {
      node: declaration.value,
      parameters: declaration.parameters?.map((parameter) => parameter.name),
    };
  }
  return {
    make: () => {
      const standard = constantValue(lowering, lowering.typer.value(declaration.value), 'A param');
      return setting === undefined ? standard : overridden(lowering, name, setting, standard);
    },
  };
}

function constantValue({ typer }: Lowering, value: Value, what: string): Value {
  if (value.op !== 'array') typer.constantOf(asScalar(value), what);
  else if (!value.isConstant) for (const cell of elementsOf(typer.build, value)) typer.constantOf(cell, what);
  return value;
}

function describe(value: Value): string {
  if (value.op !== 'array') return asScalar(value).type === 'bool' ? 'true or false' : 'a number';
  const items = value.type === 'bool' ? 'booleans' : 'numbers';
  return `an array of ${'arrays of '.repeat(value.shape.length - 1)}${items}`;
}

function overridden(lowering: Lowering, name: string, setting: string, standard: Value): Value {
  const { typer } = lowering;
  const node = parseValue(setting, typer.build.work);
  const value = node && new Mistakes().attempt(() => constantValue(lowering, typer.value(node), 'A param'));
  if (value && describe(value) === describe(standard)) return value;
  throw new Refusal('usage', `--set ${name} must be ${describe(standard)}, not '${setting}'.`);
}

/** Works out every param and plain let, so that a mistake shows even where nothing uses it. */
export function checkDefinitions(lowering: Lowering): void {
  const { typer, mistakes, known } = lowering;
  for (const declaration of namedDeclarations(lowering)) {
    if (declaration.kind === 'var' || (declaration.kind === 'let' && declaration.parameters)) continue;
    mistakes.attempt(() => {
      const value = typer.value({ kind: 'name', ...declaration.name });
      if (value.op === 'label') return;
      if (value.op === 'array' ? arrayDraws(typer.build, value) : hasDraws(value)) {
        const { name, range } = declaration.name;
        throw typeMistake(
          `'${name}' would be drawn anew wherever it is used. To draw it once, move this let into an event; to draw at each use, make it a function: ${name}().`,
          range,
        );
      }
      if (value.op === 'array' || !isClosed(value)) return;
      const fraction = typer.build.fractionOf(value);
      known.set(declaration.value, {
        value: typer.constantOf(value, 'A let'),
        isBoolean: value.type === 'bool',
        fraction,
      });
    });
  }
}
