/** What a listed chain attaches to its states: rewards, a target and the initial law. */
import { warning } from '../../diagnostics';
import type { ChainReward, SparseLaw } from '../../model/chain';
import { evaluate, Fault } from '../../model/evaluate';
import type { Expression } from '../../model/program';
import { Mistake } from '../mistakes';
import type { Node, NodeOf } from '../syntax/tree';
import { describeShape, elementsOf } from '../typing/arrays';
import { asScalar, type Value } from '../typing/values';
import { declaredRewards, distinct, isRest, type Lowering, single, withoutDraws } from './context';
import type { States } from './states';
import { normalised, totalOf, weightOf } from './weights';

/** Evaluates functions of `state`, which it defines. */
export class StateFunctions {
  private readonly current: Expression & { op: 'local' };

  constructor(
    private readonly lowering: Lowering,
    private readonly states: States,
  ) {
    const { typer, header } = lowering;
    const { numbers } = (typer.labels = states.labels);
    const least =
      numbers &&
      typer.build.number(
        numbers.reduce((a, b) => Math.min(a, b), 0),
        header,
      );
    const position = (this.current = typer.build.local('int', header, least));
    if (typer.isDefined('state')) return;
    typer.define('state', {
      make: (range): Value => (numbers ? position : { op: 'label', position, range }),
    });
  }

  /** The value in each state of an expression, a table, or an array with an item for each state. */
  valuesOf(
    node: Node,
    rewrite = (term: Expression): Expression => term,
  ): { values: Float64Array; isSet: boolean } {
    const { typer } = this.lowering;
    const { names, labels } = this.states;
    const { terms, isSet } = this.termsOf(node);
    const zero = typer.build.number(0, node.range);
    const environment = typer.build.environment(node.range);
    const rewritten = new Map<Expression, Expression>();
    const values = Float64Array.from(names, (name, state) => {
      environment.locals[this.current.slot] = labels.numbers?.[state] ?? state;
      const term = terms(state) ?? zero;
      if (!rewritten.has(term)) rewritten.set(term, rewrite(term));
      try {
        return evaluate(rewritten.get(term) ?? term, environment);
      } catch (thrown) {
        if (!(thrown instanceof Fault)) throw thrown;
        const { code, message, range } = thrown.diagnostic;
        throw new Mistake(code, `${message} This happens in state '${name}'.`, range);
      }
    });
    return { values, isSet };
  }

  private termsOf(node: Node): { terms: (state: number) => Expression | undefined; isSet: boolean } {
    const { typer } = this.lowering;
    if (node.kind === 'table') {
      const table = new Map(
        this.rowsOf(node).map(({ state, value }) => [state, withoutDraws(typer.scalar(value))]),
      );
      const isSet = table.size > 0 && [...table.values()].every((term) => term.type === 'bool');
      return { terms: (state) => table.get(state), isSet };
    }
    const value = typer.value(node);
    if (value.op !== 'array') {
      const term = withoutDraws(asScalar(value, node.range));
      return { terms: () => term, isSet: term.type === 'bool' };
    }
    const size = this.states.names.length;
    if (value.shape.length > 1 || value.shape[0] !== size) {
      throw new Mistake(
        'not-square',
        `This is ${describeShape(value.shape)}, and the chain has ${size} states.`,
        node.range,
      );
    }
    this.states.warnIfUnsorted(this.lowering, 'items of this array', node.range);
    const items = elementsOf(typer.build, value).map(withoutDraws);
    return { terms: (state) => items[state], isSet: value.type === 'bool' };
  }

  private rowsOf({ entries }: NodeOf<'table'>): { state: number; value: Node }[] {
    return distinct(entries, (entry) => entry.label, this.lowering.mistakes).map(({ label, value }) => ({
      state: this.states.find(label),
      value,
    }));
  }

  rewards(): ChainReward[] {
    return declaredRewards(this.lowering).flatMap(({ name: { name, range }, value }) => {
      const reward = this.lowering.mistakes.attempt(() => {
        const { values, isSet } = this.valuesOf(value);
        const state = values.findIndex((item) => !Number.isFinite(item));
        if (state < 0) return { name, isSet, values, range };
        throw new Mistake(
          'bad-number',
          `This reward is infinite in state '${this.states.names[state]}'.`,
          value.range,
        );
      });
      return reward ?? [];
    });
  }

  initialLaw(): SparseLaw {
    const { lowering } = this;
    const { law, broken } = single(lowering, 'initial') ?? {};
    if (!law || broken || !('entries' in law)) {
      const state = law && !('entries' in law) ? this.states.find(law) : 0;
      return { states: Uint32Array.of(state), probabilities: Float64Array.of(1) };
    }
    const rows = this.rowsOf(law).sort((a, b) => a.state - b.state);
    const rest = rows.find(({ value }) => isRest(value, lowering.typer));
    const weights = rows.map((row) =>
      row === rest ? { value: 0 } : weightOf(lowering, row.value, 'A probability'),
    );
    const total = totalOf(weights.filter((_, at) => rows[at] !== rest)).value;
    const miss = rest ? Math.max(0, total - 1) : Math.abs(total - 1);
    const facts = `The initial probabilities sum to ${Number(total.toPrecision(12))}, not 1`;
    if (miss > 0.02) throw new Mistake('row-sum', `${facts}.`, law.range);
    if (miss > 1e-9)
      lowering.mistakes.add(warning('row-rounded', `${facts}, so they were normalised.`, law.range));
    if (rest)
      lowering.known.set(rest.value, (weights[rows.indexOf(rest)] = { value: Math.max(0, 1 - total) }));
    const kept = normalised(weights, law.range)
      .map(({ value }, at) => ({ value, state: rows[at].state }))
      .filter(({ value }) => value > 0);
    return {
      states: Uint32Array.from(kept, ({ state }) => state),
      probabilities: Float64Array.from(kept, ({ value }) => value),
    };
  }
}
