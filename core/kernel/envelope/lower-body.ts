import type { Range } from '../../diagnostics';
import { formatDomain } from '../../model/evaluate';
import type { Statement } from '../../model/program';
import { Aims, conditionInIndex, MOST_SPLITS } from './aims';
import type { Effects } from './effects';
import { levelTerm } from './levels';
import { lowerCell, lowerCondition, lowerExpression, lowerWhole } from './lower-expression';
import type { Scope } from './scope';
import type { Cell, Term } from './term';

type Of<Op extends Statement['op']> = Statement & { op: Op };

/** Typed statements as effects. */
export class BodyLowering {
  readonly aims: Aims;

  constructor(private readonly scope: Scope) {
    this.aims = new Aims(scope);
  }

  block(statements: readonly Statement[], effects: Effects): void {
    for (const statement of statements) this.statement(statement, effects);
  }

  /** The two forks are joined outside the condition, since what it implies is false in one of them. */
  branch(
    effects: Effects,
    condition: Term,
    whenTrue: (fork: Effects) => void,
    whenFalse?: typeof whenTrue,
  ): void {
    const { scope } = this;
    effects.branch(
      condition,
      (fork) => scope.under(condition, () => whenTrue(fork)),
      (fork) => scope.under(scope.terms.not(condition), () => whenFalse?.(fork)),
    );
  }

  private statement(node: Statement, effects: Effects): void {
    const { scope } = this;
    switch (node.op) {
      case 'assign':
        return this.assign(node, effects);
      case 'let':
        return scope.bind(node.slot, lowerExpression(scope, node.value));
      case 'if':
        return this.branch(
          effects,
          lowerCondition(scope, node.condition),
          (fork) => this.block(node.whenTrue, fork),
          (fork) => this.block(node.whenFalse, fork),
        );
      case 'for': {
        const [from, to] = [lowerWhole(scope, node.loop.from), lowerWhole(scope, node.loop.to)];
        return this.repeat(effects, from, to, node.range, (index, fork) =>
          scope.binding(node.loop.slot, index, () => this.block(node.body, fork)),
        );
      }
      case 'choose':
        return this.choose(node, effects);
    }
  }

  private repeat(
    effects: Effects,
    from: Term,
    to: Term,
    range: Range,
    turn: (index: Term, fork: Effects, inside: Term) => void,
  ): void {
    const loop = this.scope.repeat(from, to, range, (index, inside) => {
      const target = index.op === 'constant' ? effects : effects.inner();
      this.branch(target, inside, (fork) => turn(index, fork, inside));
      return target;
    });
    if ('counter' in loop) effects.loop(loop.counter, from, to, loop.body);
  }

  private assign(node: Of<'assign'>, effects: Effects): void {
    const { scope } = this;
    const { terms } = scope;
    const variable = scope.variables[node.variable];
    const cell = lowerCell(scope, variable, node.indices);
    const { level, invalid } = levelTerm(terms, variable, lowerExpression(scope, node.value));
    const what = `${variable.name} is given a value outside ${formatDomain(variable)}`;
    scope.fault(invalid, 'out-of-range', what, node.range);
    // A variable with one value is a constant.
    if (cell.op === 'cell') this.write(effects, cell, level, node.range, MOST_SPLITS);
  }

  private write(effects: Effects, cell: Cell, level: Term, range: Range, splitsLeft: number): void {
    const { terms } = this.scope;
    const [position] = cell.args;
    if (!position.readsState) return effects.assign(cell, level);
    const condition = splitsLeft > 0 && conditionInIndex(cell);
    if (condition) {
      const given = (truth: number) => (fork: Effects) =>
        this.write(
          fork,
          terms.substitute(cell, condition, terms.of(truth)) as Cell,
          level,
          range,
          splitsLeft - 1,
        );
      this.aims.isSplit = true;
      return this.branch(effects, condition, given(1), given(0));
    }
    this.repeat(effects, position, position, range, (index, fork, isHit) => {
      const target = terms.cellLike(cell, {}, index) as Cell;
      this.aims.note(target, position, isHit);
      fork.assign(target, level);
    });
  }

  private choose({ branches, range }: Of<'choose'>, effects: Effects): void {
    const { scope } = this;
    const { terms } = scope;
    const weights = branches.map(({ probability }) => lowerExpression(scope, probability));
    let total = terms.of(0);
    const ends = weights.map((weight) => (total = terms.binary('+', total, weight)));
    const isBad = terms.or(
      ...weights.map((weight) => terms.binary('<', weight, 0)),
      terms.binary('<', 1e-5, terms.unary('abs', terms.binary('-', total, 1))),
    );
    scope.fault(isBad, 'out-of-range', 'the probabilities are not a distribution', range);
    // Outside a fault the clamp changes nothing, and it keeps the bounds on the draw tight.
    const point = terms.binary('*', terms.draw(scope.counters), terms.clamp(total, 1 - 2e-5, 1 + 2e-5));
    const among =
      (first: number, last: number) =>
      (fork: Effects): void => {
        if (first === last) return this.block(branches[first].body, fork);
        const middle = Math.floor((first + last) / 2);
        this.branch(
          fork,
          terms.binary('<', point, ends[middle]),
          among(first, middle),
          among(middle + 1, last),
        );
      };
    if (branches.length > 0) among(0, branches.length - 1)(effects);
  }
}
