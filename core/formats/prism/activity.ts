/** How often commands fire, as expressions of the state. */
import type { Range } from '../../diagnostics';
import { Ranges } from '../../kernel/ranges';
import type { Builder } from '../../language/typing/builder';
import type { Expression } from '../../model/program';
import { type Action, isConstant, type TypedCommand } from './commands';

export function sumOf(build: Builder, terms: Expression[], range: Range): Expression {
  const kept = terms.filter((term) => !isConstant(term, 0));
  return kept.length > 0 ? build.join('+', kept, range) : build.number(0, range);
}

export function productOf(build: Builder, factors: Expression[], range: Range): Expression {
  const kept = factors.filter((factor) => !isConstant(factor, 1));
  return kept.length > 0 ? build.join('*', kept, range) : build.number(1, range);
}

/** The product of synchronised rates. Two negative ones must not cancel: the least stands in, and is a fault. */
export function jointRate(build: Builder, rates: Expression[], range: Range): Expression {
  const product = productOf(build, rates, range);
  const ranges = new Ranges(build.variables);
  const doubtful = rates.length > 1 ? rates.filter((rate) => !(ranges.of(rate).low >= 0)) : [];
  if (doubtful.length < 2) return product;
  const least = build.join('min', doubtful, range);
  return build.conditional(build.binary('<', least, build.number(0, range), range), least, product, range);
}

/** `value` where the condition holds, and 0 elsewhere, without evaluating it there. */
export function where(build: Builder, condition: Expression, value: Expression): Expression {
  return build.conditional(condition, value, build.number(0, value.range), value.range);
}

export function anyEnabled(build: Builder, commands: TypedCommand[], range: Range): Expression {
  return commands.length > 0
    ? build.join(
        'or',
        commands.map(({ guard }) => guard),
        range,
      )
    : build.boolean(false, range);
}

export function isEnabled(build: Builder, { parties }: Action, range: Range): Expression {
  return build.join(
    'and',
    parties.map((party) => anyEnabled(build, party, range)),
    range,
  );
}

export function partyRate(build: Builder, party: TypedCommand[], range: Range): Expression {
  const rates = party.map(({ guard, branches }) =>
    where(
      build,
      guard,
      sumOf(
        build,
        branches.map(({ weight }) => weight),
        range,
      ),
    ),
  );
  return sumOf(build, rates, range);
}

/** In a CTMC: the rates of synchronised commands multiply, so their total is a product of sums. */
export function actionRate(build: Builder, { parties }: Action, range: Range): Expression {
  return jointRate(
    build,
    parties.map((party) => partyRate(build, party, range)),
    range,
  );
}

/** In a DTMC: how many combinations of the action's commands are enabled. */
export function choiceCount(build: Builder, { parties }: Action, range: Range): Expression {
  const counts = parties.map((party) =>
    sumOf(
      build,
      party.map(({ guard }) => build.numeric(guard)),
      range,
    ),
  );
  return productOf(build, counts, range);
}
