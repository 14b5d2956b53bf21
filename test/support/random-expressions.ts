/** Seeded random variables and typed expressions, for `random-programs`. */
import type { Expression, Variable } from '../../core/model/program';
import type { Stream } from '../../core/random/stream';

export const range = { line: 1, column: 1, endLine: 1, endColumn: 2 };
export const node = (type, fields): Expression => ({ type, range, ...fields });
export const int = (value) => node('int', { op: 'constant', value });
export const real = (value) => node('real', { op: 'constant', value });
export const bool = (value) => node('bool', { op: 'constant', value: Number(value) });
export const unary = (type, fn, operand) => node(type, { op: 'unary', fn, operand });
export const binary = (type, fn, left, right) => node(type, { op: 'binary', fn, left, right });
const local = (slot, type = 'int') => node(type, { op: 'local', slot });
export const either = (type, condition, whenTrue, whenFalse) =>
  node(type, { op: 'if', condition, whenTrue, whenFalse });

const SHAPES = [[], [], [2], [3], [4], [6], [2, 2], [2, 3]];
const WIDE_SHAPES = [[], [9], [20], [4, 4], [3, 5]];

/**
 * A scope has the `slots` in view, whether `state` may be read, and the `draws` left to a whole body,
 * which keep its outcomes few.
 */
export class RandomExpressions {
  slotCount = 0;
  variables: Variable[] = [];

  constructor(
    private stream: Stream,
    private faults: boolean,
    protected wide: boolean,
  ) {}

  between = (low, high) => low + this.stream.below(high - low + 1);
  coin = (p = 0.5) => this.stream.uniform() < p;
  oneOf = (options) => options[this.stream.below(options.length)];
  times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  careless = () => this.faults && this.coin(0.04);
  mayDraw = (scope) => scope.draws.left > 0 && scope.draws.left-- > 0;

  declare(maxStates) {
    let [states, offset] = [1, 0];
    for (let tries = 0; tries < 8 && this.variables.length < 3; tries++) {
      const shape = this.oneOf(this.wide ? WIDE_SHAPES : SHAPES);
      const low = this.between(-2, 1);
      const domain = this.oneOf([
        { type: 'bool', low: 0, high: 1 },
        { type: 'int', low, high: low + this.between(1, this.wide ? 300 : 4) },
        { type: 'int', low: 0, high: 2 },
        { type: 'int', low: -1, high: 1, members: [-1, 1] },
        { type: 'int', low: 0, high: 6, members: [0, 2, 6] },
      ]);
      const cellCount = shape.reduce((a, b) => a * b, 1);
      const size = (domain.members?.length ?? domain.high - domain.low + 1) ** cellCount;
      if (states * size > maxStates) continue;
      this.variables.push({ name: `v${this.variables.length}`, shape, offset, cellCount, range, ...domain });
      [states, offset] = [states * size, offset + cellCount];
    }
    if (offset === 0)
      this.variables.push({
        name: 'v0',
        type: 'bool',
        shape: [],
        offset,
        cellCount: 1,
        low: 0,
        high: 1,
        range,
      });
  }

  index(length, scope, depth) {
    const useLocal = scope.slots.length > 0 && this.coin(0.7);
    if (!useLocal && this.coin(0.6)) return int(this.between(0, length - 1));
    const value = useLocal
      ? binary('int', '+', local(this.oneOf(scope.slots)), int(this.between(-1, 1)))
      : this.int(scope, depth);
    return this.careless() ? value : binary('int', 'mod', value, int(length));
  }

  cell(scope, depth, variable = this.between(0, this.variables.length - 1)) {
    const { type, shape } = this.variables[variable];
    return node(type, { op: 'cell', variable, indices: shape.map((n) => this.index(n, scope, depth - 1)) });
  }

  loop(scope, depth) {
    const from = int(this.between(0, 1));
    const longest = this.wide && scope.slots.length < 2 ? 20 : 5;
    const to = this.coin(0.8) ? int(this.between(1, longest)) : this.index(4, scope, depth - 1);
    const slot = this.slotCount++;
    return { loop: { slot, from, to }, inner: { ...scope, slots: [...scope.slots, slot] } };
  }

  aggregate(type, fn, scope, depth, term) {
    const { loop, inner } = this.loop({ ...scope, draws: { left: 0 } }, depth);
    const needsTerm = (fn === 'min' || fn === 'max') && !this.careless();
    if (needsTerm) loop.from = int(0);
    const filter =
      !needsTerm && this.coin(0.3) && this.bool({ ...inner, state: inner.state && this.coin() }, 1);
    const body = this.coin(0.2) && depth > 1 ? this.aggregate(type, fn, inner, depth - 1, term) : term(inner);
    return node(type, { op: 'aggregate', fn, loop, body, ...(filter && { filter }) });
  }

  table(type, scope, depth) {
    const shape = this.oneOf([[3], [2, 2]]);
    const entry = () => this.between(0, 3) / (type === 'real' ? 7 : 1);
    const table = { name: 't', shape, values: Float64Array.from(this.times(shape.length + 2, entry)) };
    return node(type, { op: 'table', table, indices: shape.map((n) => this.index(n, scope, depth - 1)) });
  }

  int(scope, depth) {
    if (depth <= 0 || this.coin(0.15)) {
      if (scope.state && this.coin(0.6)) return this.cell(scope, 0);
      return scope.slots.length && this.coin() ? local(this.oneOf(scope.slots)) : int(this.between(-2, 3));
    }
    const part = (inner = scope) => this.int(inner, depth - 1);
    const divisor = () => (this.careless() ? part() : int(this.oneOf([2, 3, -2])));
    return this.oneOf([
      () => binary('int', this.oneOf(['+', '-', '*', 'min', 'max']), part(), part()),
      () => binary('int', this.oneOf(['+', '-']), part(), this.bool(scope, depth - 1)),
      () => binary('int', this.oneOf(['div', 'mod']), part(), divisor()),
      () => binary('int', 'mod', binary('int', '*', part(), int(1_500_000_001)), int(7)),
      () => binary('int', '^', binary('int', 'mod', part(), int(-3)), int(this.between(0, 3))),
      () => unary('int', this.oneOf(['neg', 'abs']), part()),
      () => unary('int', this.oneOf(['floor', 'ceil']), binary('real', '/', part(), int(3))),
      () => either('int', this.bool(scope, depth - 1), part(), part()),
      () => this.aggregate('int', this.oneOf(['sum', 'sum', 'min', 'max']), scope, depth, part),
      () => this.aggregate('int', 'prod', scope, 1, (inner) => binary('int', 'mod', part(inner), int(3))),
      () => this.table('int', scope, depth),
      () => node('int', { op: 'select', index: this.index(2, scope, depth - 1), options: [part(), part()] }),
      () => (scope.state ? this.cell(scope, depth) : part()),
      () => {
        const [value, slot] = [part(), this.slotCount++];
        return node('int', {
          op: 'bind',
          slot,
          value,
          body: part({ ...scope, slots: [...scope.slots, slot] }),
        });
      },
      () =>
        this.mayDraw(scope)
          ? node('int', { op: 'pick', low: int(this.careless() ? 1 : -1), high: this.index(2, scope, 0) })
          : part(),
    ])();
  }

  bool(scope, depth) {
    const part = (inner = scope) => this.bool(inner, depth - 1);
    const comparison = () => {
      const fn = this.oneOf(['==', '!=', '!=', '<', '<=', '>', '>=']);
      return binary('bool', fn, this.int(scope, depth - 1), this.int(scope, depth - 1));
    };
    if (depth <= 0) return comparison();
    const graph = this.variables.findIndex(
      ({ type, shape }) => type === 'bool' && ['2,2', '4,4'].includes(shape.join()),
    );
    return this.oneOf([
      comparison,
      () => binary('bool', this.oneOf(['and', 'or', 'or']), part(), part()),
      () => unary('bool', 'not', part()),
      () => this.aggregate('bool', this.oneOf(['all', 'any']), scope, depth, part),
      () => (this.mayDraw(scope) ? this.chance(scope) : comparison()),
      () =>
        scope.state && graph >= 0
          ? node('bool', { op: 'graph', property: this.oneOf(['acyclic', 'connected']), variable: graph })
          : comparison(),
    ])();
  }

  /** Reals are never compared or rounded, so the order of a sum's terms changes only last digits. */
  real(scope, depth) {
    if (depth <= 0) return this.coin(0.3) ? real(this.between(1, 9) / 10) : this.int(scope, 1);
    const part = (inner = scope) => this.real(inner, depth - 1);
    const positive = () => (this.careless() ? this.int(scope, 1) : this.positive(scope, depth - 1));
    return this.oneOf([
      () => binary('real', this.oneOf(['+', '-', '*', 'min', 'max']), part(), part()),
      () => binary('real', '/', part(), positive()),
      () => unary('real', this.oneOf(['log', 'sqrt']), positive()),
      () => binary('real', '^', positive(), real(this.oneOf([0.5, -1, 2]))),
      () => either('real', this.bool(scope, depth - 1), part(), part()),
      () => this.aggregate('real', this.oneOf(['sum', 'sum', 'min', 'max']), scope, depth, part),
      () => this.table('real', scope, depth),
    ])();
  }

  positive(scope, depth) {
    const small = (inner = scope) =>
      unary('real', 'abs', binary('real', 'min', this.real(inner, depth), int(2)));
    const factor = (inner) => binary('real', '+', binary('real', 'min', small(inner), int(1)), real(0.5));
    return this.oneOf([
      () => binary('real', '+', small(), real(0.25)),
      () => unary('real', 'exp', unary('real', 'neg', binary('real', 'min', small(), int(3)))),
      () => this.aggregate('real', 'prod', scope, 1, factor),
    ])();
  }

  probability(scope) {
    if (this.coin(0.4)) return real(this.oneOf([0, 0.25, 0.5, 0.7, 1]));
    const odds = this.careless() ? real(-0.5) : this.positive({ ...scope, draws: { left: 0 } }, 0);
    return binary('real', '/', int(1), binary('real', '+', int(1), odds));
  }

  chance(scope) {
    return node('bool', { op: 'chance', probability: this.probability(scope) });
  }
}
