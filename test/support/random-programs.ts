/** Seeded random event models that cover the whole typed program. */
import type { EventSystem } from '../../core/model/event-system';
import type { Expression, Statement, Variable } from '../../core/model/program';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';

export interface ProgramTraits {
  selection?: EventSystem['selection'];
  /** Lets indices, values and arithmetic go wrong now and then. */
  faults?: boolean;
  /** Each of these is drawn at random unless it is given. */
  constraint?: boolean;
  target?: boolean;
  /** The most states that the variables can hold together (default 300). */
  maxStates?: number;
}

const range = { line: 1, column: 1, endLine: 1, endColumn: 2 };
const node = (type, fields): Expression => ({ type, range, ...fields });
const int = (value) => node('int', { op: 'constant', value });
const real = (value) => node('real', { op: 'constant', value });
const bool = (value) => node('bool', { op: 'constant', value: Number(value) });
const unary = (type, fn, operand) => node(type, { op: 'unary', fn, operand });
const binary = (type, fn, left, right) => node(type, { op: 'binary', fn, left, right });
const local = (slot, type = 'int') => node(type, { op: 'local', slot });
const either = (type, condition, whenTrue, whenFalse) =>
  node(type, { op: 'if', condition, whenTrue, whenFalse });

/**
 * A scope has the `slots` in view, whether `state` may be read, and the `draws` left to a whole body,
 * which keep its outcomes few.
 */
class Generator {
  slotCount = 0;
  variables: Variable[] = [];

  constructor(
    private stream: Stream,
    private faults: boolean,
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
      const shape = this.oneOf([[], [], [2], [3], [4], [6], [2, 2], [2, 3]]);
      const low = this.between(-2, 1);
      const domain = this.oneOf([
        { type: 'bool', low: 0, high: 1 },
        { type: 'int', low, high: low + this.between(1, 4) },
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
    const to = this.coin(0.8) ? int(this.between(1, 5)) : this.index(4, scope, depth - 1);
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
    const graph = this.variables.findIndex(({ type, shape }) => type === 'bool' && shape.join() === '2,2');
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

  /** A value for a variable, brought into its range. */
  valueFor({ type, low, high, members }, scope, near?) {
    if (type === 'bool') return near && this.coin() ? unary('bool', 'not', near) : this.bool(scope, 1);
    const step = near && this.coin(0.6) && binary('int', '+', near, int(this.oneOf([-1, 1])));
    const value = step || this.int(scope, 2);
    if (this.careless()) return value;
    if (members) {
      const index = binary('int', 'mod', binary('int', 'div', value, int(2)), int(members.length));
      return node('int', { op: 'select', index, options: members.map(int) });
    }
    if (this.coin()) return binary('int', 'max', int(low), binary('int', 'min', value, int(high)));
    return binary(
      'int',
      '+',
      int(low),
      binary('int', 'mod', binary('int', '-', value, int(low)), int(high - low + 1)),
    );
  }

  block(outer, depth): Statement[] {
    let scope = outer;
    const assign = () => {
      const variable = this.between(0, this.variables.length - 1);
      const value = (near) => this.valueFor(this.variables[variable], scope, near);
      // Indices that bind nothing may stand twice: on the left and on the right.
      const cell = this.cell({ ...scope, state: this.coin(0.2), draws: { left: 0 } }, 0, variable);
      return { op: 'assign', variable, indices: cell.indices, value: value(cell) };
    };
    const compound = [
      () => {
        const [value, slot] = [this.int(scope, 2), this.slotCount++];
        scope = { ...scope, slots: [...scope.slots, slot] };
        return { op: 'let', slot, value };
      },
      () => ({
        op: 'if',
        condition: this.mayDraw(scope) ? this.chance(scope) : this.bool(scope, 1),
        whenTrue: this.block(scope, depth - 1),
        whenFalse: this.coin() ? this.block(scope, depth - 1) : [],
      }),
      () => {
        const { loop, inner } = this.loop({ ...scope, draws: { left: 0 } }, 1);
        return { op: 'for', loop, body: this.block(inner, depth - 1) };
      },
      () => {
        if (!this.mayDraw(scope)) return assign();
        const first = this.oneOf([0, 0.2, 0.5]);
        const probabilities = [first, 0.3, this.careless() ? 0.9 : 0.7 - first];
        const branches = probabilities.map((p) => ({
          probability: real(p),
          body: this.block(scope, depth - 1),
        }));
        return { op: 'choose', branches };
      },
    ];
    const some = this.times(this.between(0, 1), () => (depth > 0 ? this.oneOf(compound)() : assign()));
    return [...some, assign()].map((statement) => ({ ...statement, range }));
  }

  event(name, selection) {
    const indices = this.times(this.oneOf([0, 1, 1, 2]), (i) => {
      const from = this.between(0, 1);
      return { name: `i${i}`, slot: this.slotCount++, from, to: from + this.between(1, 2) };
    });
    const scope = { slots: indices.map(({ slot }) => slot), state: true, draws: { left: 0 } };
    const weight = this.coin() ? real(1) : this.positive({ ...scope, state: selection === 'rate' }, 1);
    return {
      name,
      indices,
      guard: this.coin(0.4) ? bool(true) : this.bool(scope, 2),
      intensity:
        selection === 'enabled' ? int(1) : this.careless() ? this.int({ ...scope, state: false }, 0) : weight,
      body: this.block({ ...scope, draws: { left: 2 } }, 2),
      range,
    };
  }

  /** Each cell of each variable, with a value for it. */
  someState() {
    return this.variables.flatMap(({ shape, cellCount, low, high, members, type }, variable) =>
      this.times(cellCount, (at) => {
        const indices = (
          shape.length === 2 ? [Math.floor(at / shape[1]), at % shape[1]] : shape.map(() => at)
        ).map(int);
        const value = members ? this.oneOf(members) : this.between(low, high);
        return { variable, indices, type, value: type === 'bool' ? bool(value) : int(value), low };
      }),
    );
  }
}

/** Unless `faults` is set, no state within the variables' ranges has a fault. */
export function randomSystem(seed: number | string, traits: ProgramTraits = {}): EventSystem {
  const g = new Generator(new Stream(keyFromSeed(`program ${seed}`)), traits.faults ?? false);
  g.declare(traits.maxStates ?? 300);
  const selection = traits.selection ?? g.oneOf(['rate', 'rate', 'weight', 'weight', 'enabled']);
  const scope = { slots: [], state: true, draws: { left: 0 } };
  const events = g.times(g.between(2, 4), (i) => g.event(`e${i}`, selection));

  // Only the first cell may start at random, and the constraint holds wherever the others are unmoved.
  const [first, ...others] = g.someState();
  const isSet = ({ variable, indices, type, value }) =>
    binary('bool', '==', node(type, { op: 'cell', variable, indices }), value);
  const atStart = others.map(isSet).reduce((all, one) => binary('bool', 'and', all, one), bool(true));
  const lowest = first.type === 'bool' ? bool(false) : int(first.low);
  const drawn = {
    ...first,
    value: either(first.type, g.chance({ ...scope, state: false }), first.value, lowest),
  };
  const body = [g.coin() ? drawn : first, ...others].map(({ variable, indices, value }) => {
    return { op: 'assign', variable, indices, value, range } as Statement;
  });
  const constraint = (traits.constraint ?? g.coin(0.3)) && binary('bool', 'or', g.bool(scope, 2), atStart);
  const target =
    selection !== 'rate' &&
    (traits.target ?? g.coin(0.4)) &&
    (g.coin()
      ? {
          scale: 'energy',
          value: binary('real', 'max', int(-3), binary('real', 'min', g.real(scope, 3), int(3))),
        }
      : {
          scale: 'weight',
          value: binary('real', '*', g.positive(scope, 2), binary('bool', 'or', g.bool(scope, 1), atStart)),
        });
  const rewards = [g.bool(scope, 2), g.int(scope, 3), g.real(scope, 3)].map((value, i) => {
    return { name: `r${i}`, value, range };
  });
  return {
    type: 'events',
    kind: selection === 'rate' ? 'ctmc' : 'dtmc',
    selection,
    variables: g.variables,
    cellCount: others.length + 1,
    events,
    initial: g.coin(0.2) ? { by: 'condition', condition: atStart } : { by: 'statements', body },
    ...(constraint && { constraint }),
    ...(target && { target }),
    rewards,
    slotCount: g.slotCount,
    header: range,
  } as EventSystem;
}
