/** Seeded random event models that cover the whole typed program. */
import type { EventSystem } from '../../core/model/event-system';
import type { Statement } from '../../core/model/program';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { binary, bool, either, int, node, RandomExpressions, range, real, unary } from './random-expressions';

export interface ProgramTraits {
  selection?: EventSystem['selection'];
  /** Lets indices, values and arithmetic go wrong now and then. */
  faults?: boolean;
  /** Each of these is drawn at random unless it is given. */
  constraint?: boolean;
  target?: boolean;
  /** The most states that the variables can hold together (default 300). */
  maxStates?: number;
  /** Long arrays and loops, too many states to list: what a stepper keeps up to date term by term. */
  wide?: boolean;
}

class RandomEvents extends RandomExpressions {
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
      return {
        name: `i${i}`,
        slot: this.slotCount++,
        from,
        to: from + this.between(1, this.wide && i === 0 ? 6 : 2),
      };
    });
    const scope = { slots: indices.map(({ slot }) => slot), state: true, draws: { left: 0 } };
    const weight = this.coin() ? real(1) : this.positive({ ...scope, state: selection === 'rate' }, 1);
    // A body that opens with a pick, as a stepper turns that into an index.
    const slot = this.wide && this.coin(0.3) && this.slotCount++;
    const value = node('int', { op: 'pick', low: int(0), high: int(3) });
    const picks = slot === false ? [] : [{ op: 'let', slot, value, range }];
    const slots = [...scope.slots, ...picks.map((pick) => pick.slot)];
    return {
      name,
      indices,
      guard: this.coin(0.4) ? bool(true) : this.bool(scope, 2),
      intensity:
        selection === 'enabled' ? int(1) : this.careless() ? this.int({ ...scope, state: false }, 0) : weight,
      body: [...picks, ...this.block({ ...scope, slots, draws: { left: 2 - picks.length } }, 2)],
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
  const { faults = false, wide = false, maxStates = wide ? Infinity : 300 } = traits;
  const g = new RandomEvents(new Stream(keyFromSeed(`program ${seed}`)), faults, wide);
  g.declare(maxStates);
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
