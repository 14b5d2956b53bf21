import { error, type Range } from '../../diagnostics';
import type { Expression } from '../../model/program';
import type { Context, NextLaw, Source } from '../../model/source';
import { counted } from '../../text';
import { ALREADY_REPORTED, Mistake, typeMistake, unknownName } from '../mistakes';
import { type Binder, type DeclarationOf, declarationsOf, type Node } from '../syntax/tree';
import { asInteger, type Labels, type Scope } from '../typing/values';
import {
  distinct,
  forbid,
  isRest,
  labelsOf,
  type Lowering,
  lowerRewards,
  single,
  withoutDraws,
} from './context';
import { checkDefinitions } from './definitions';

export function lowerSource(lowering: Lowering): Source | undefined {
  const { tree, typer, mistakes, header } = lowering;
  const declared = single(lowering, 'alphabet');
  if (!declared) mistakes.add(error('syntax', "A source needs its symbols, as in 'alphabet 0, 1'.", header));
  if (!declared || declared.broken) return undefined;
  const alphabet = distinct(declared.labels, (label) => label, mistakes).map(({ name }) => name);
  const labels = (typer.labels = labelsOf('symbol', alphabet));
  checkDefinitions(lowering);

  const written = declarationsOf(tree, 'context');
  const next = single(lowering, 'next');
  if (next && written.length > 0) {
    mistakes.add(error('syntax', "A source has contexts or one 'next', not both.", next.keyword));
  } else if (!next && written.length === 0) {
    const message =
      "Nothing says which symbol comes next. Add contexts, as in 'context 0 : 0.6, 0.4', or 'next'.";
    mistakes.add(error('syntax', message, header));
  }
  const contexts = written.flatMap(
    (context) => mistakes.attempt(() => lowerContext(lowering, context, labels)) ?? [],
  );
  const law = next && mistakes.attempt(() => lowerLaw(lowering, next, labels, undefined));
  const rewards = lowerRewards(lowering);
  return {
    type: 'source',
    alphabet,
    symbolValues: labels.numbers ?? alphabet.map((_, position) => position),
    kernel: law ? { by: 'formula', ...law } : { by: 'contexts', contexts },
    rewards,
    slotCount: typer.build.slotCount,
    header,
  };
}

function withoutMemory(expression: Expression): Expression {
  return forbid(
    expression,
    ['past', 'discounted'],
    "A context cannot read the past. Use 'next' in place of contexts.",
  );
}

function lowerContext(lowering: Lowering, context: DeclarationOf<'context'>, labels: Labels): Context {
  const { typer } = lowering;
  if (context.broken) throw ALREADY_REPORTED;
  const { family, scope } = context.family ? openFamily(lowering, context.family) : {};
  const pattern = context.pattern.map(({ symbol: label, repeat: node }) => {
    const symbol = labels.positions.get(label.name);
    if (symbol === undefined) {
      const remedy = `The alphabet is ${[...labels.positions.keys()].join(', ')}; put spaces between symbols.`;
      throw unknownName(label, 'symbol', /^\d+$/.test(label.name) ? [] : labels.positions.keys(), remedy);
    }
    const repeat = node
      ? withoutMemory(withoutDraws(typer.integer(node, scope)))
      : typer.build.number(1, label.range);
    if (repeat.op === 'constant' && repeat.value < 0) {
      throw new Mistake('out-of-range', `A symbol cannot be repeated ${repeat.value} times.`, repeat.range);
    }
    return { symbol, repeat };
  });
  const law = lowerLaw(lowering, context, labels, scope);
  law.probabilities.forEach(withoutMemory);
  return { ...law, pattern, ...(family && { family }) };
}

function openFamily(
  { typer }: Lowering,
  { variable, over }: Binder,
): { family: Context['family']; scope: Scope } {
  if (over.kind !== 'range') throw typeMistake('A family needs a range, such as 1..inf.', over.range);
  const [from, to] = [over.from, over.to].map((end) => {
    const value = typer.constant(end, 'The range of a family');
    if (end === over.from || value !== Infinity) asInteger(typer.build.number(value, end.range));
    return value;
  });
  const value = typer.build.local('int', variable.range, typer.build.number(from, over.range));
  const { name } = variable;
  return { family: { name, slot: value.slot, from, to }, scope: { name, value, outer: undefined } };
}

function lowerLaw(
  { typer, known }: Lowering,
  { probabilities: nodes, broken, range }: { probabilities: Node[]; broken: boolean; range: Range },
  { positions }: Labels,
  scope: Scope,
): NextLaw {
  const { build } = typer;
  if (broken) throw ALREADY_REPORTED;
  if (nodes.length !== positions.size) {
    const given = counted(nodes.length, 'probability', 'probabilities');
    throw new Mistake('not-square', `This gives ${given} for ${counted(positions.size, 'symbol')}.`, range);
  }
  const [rest, second] = nodes.filter((node) => isRest(node, typer));
  if (second) throw new Mistake('syntax', "Only one probability can be 'rest'.", second.range);
  const typeOne = (node: Node) => build.numeric(withoutDraws(typer.scalar(node, scope)));
  const typeRest = () => {
    const others = nodes.filter((node) => node !== rest).map(typeOne);
    const total = others.length > 0 ? build.join('+', others, rest.range) : build.number(0, rest.range);
    const value = build.withExactValue(build.binary('-', build.number(1, rest.range), total, rest.range));
    if (value.op === 'constant') known.set(rest, { value: value.value, fraction: build.fractionOf(value) });
    return value;
  };
  const probabilities = nodes.map((node) =>
    node === rest ? typeRest() : build.withExactValue(typeOne(node)),
  );
  return { probabilities, ...(rest && { restAt: nodes.indexOf(rest) }), range };
}
