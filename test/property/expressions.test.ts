import assert from 'node:assert/strict';
import seedrandom from 'seedrandom';
import { evaluate } from '../../core/model/evaluate';
import { modelOf } from '../unit/language/support';

const RUNS = Number(process.env.FUZZ_RUNS ?? 1500) / 3;
/** So few that indices and arguments keep shadowing one another, and the param `k`. */
const LOCALS = ['i', 'j', 'k'];

const modulo = (a, b) => ((a % b) + b) % b;
const span = (from, to) => Array.from({ length: Math.max(0, to - from + 1) }, (_, at) => from + at);
const total = (terms) => terms.flat().reduce((sum, term) => sum + term, 0);

/** Random expressions, each as text and as a plain function of the names in scope. Every array has three items. */
class Writer {
  functions = [];
  definitions = [];

  constructor(private readonly random) {}

  below = (count) => Math.floor(this.random() * count);
  oneOf = (items) => items[this.below(items.length)];

  /** Makes one of `forms`, of which the first `leaves` have no parts. */
  choose(depth, leaves, forms) {
    const [text, value] = this.oneOf(depth > 0 ? forms : forms.slice(0, leaves))();
    return { text, value };
  }

  number(depth, scope) {
    const part = (inner = scope) => this.number(depth - 1, inner);
    const array = () => this.array(depth - 1, scope);
    const test = (inner = scope) => this.condition(depth - 1, inner);
    const [name, constant] = [this.oneOf(scope.numbers), this.below(5)];
    const [i, j] = [this.oneOf(LOCALS), this.oneOf(LOCALS)];
    const withI = { ...scope, numbers: [...scope.numbers, i, i] };
    const withJ = { ...scope, numbers: [...withI.numbers, j, j] };
    return this.choose(depth, 2, [
      () => [`${constant}`, () => constant],
      () => [name, (env) => env[name]],
      (a = part(), b = part(), c = part()) => [
        `(${a.text} - ${b.text} * -${c.text})`,
        (env) => a.value(env) + b.value(env) * c.value(env),
      ],
      (a = part()) => [`(${a.text} div 2)`, (env) => Math.floor(a.value(env) / 2)],
      (c = test()) => [`(${c.text} + 0)`, (env) => Number(c.value(env))],
      (c = test(), a = part(), b = part()) => [
        `(if ${c.text} then ${a.text} else ${b.text})`,
        (env) => (c.value(env) ? a : b).value(env),
      ],
      (a = array(), at = part()) => [
        `${a.text}[${at.text} mod 3]`,
        (env) => a.value(env)[modulo(at.value(env), 3)],
      ],
      (a = array(), b = array(), row = part(), at = part()) => [
        `[${a.text}, ${b.text}][${row.text} mod 2, ${at.text} mod 3]`,
        (env) => [a, b][modulo(row.value(env), 2)].value(env)[modulo(at.value(env), 3)],
      ],
      (a = array(), b = part()) => [
        `max(${a.text}, ${b.text})`,
        (env) => Math.max(...a.value(env), b.value(env)),
      ],
      (a = array()) => [`sum(${a.text})`, (env) => total(a.value(env))],
      (to = part(), c = test(withI), body = part(withI)) => [
        `min(9, ${body.text} for ${i} in 1..${to.text} mod 3 if ${c.text})`,
        (env) => {
          const turns = span(1, modulo(to.value(env), 3)).map((index) => ({ ...env, [i]: index }));
          return Math.min(9, ...turns.filter(c.value).map(body.value));
        },
      ],
      (from = part(withI), body = part(withJ)) => [
        `sum(${body.text} for ${i} in -1..1 for ${j} in ${from.text} mod 3..1)`,
        (env) =>
          total(
            span(-1, 1)
              .map((index) => ({ ...env, [i]: index }))
              .map((outer) =>
                span(modulo(from.value(outer), 3), 1).map((at) => body.value({ ...outer, [j]: at })),
              ),
          ),
      ],
      () => this.call('number', depth, scope),
    ]);
  }

  condition(depth, scope) {
    const part = () => this.number(depth - 1, scope);
    const test = () => this.condition(depth - 1, scope);
    return this.choose(depth, 1, [
      (a = part(), b = part()) => [`(${a.text} < ${b.text})`, (env) => a.value(env) < b.value(env)],
      (a = part(), b = part()) => [
        `(${a.text} in {1, ${b.text}})`,
        (env) => [1, b.value(env)].includes(a.value(env)),
      ],
      (a = test(), b = test(), c = test()) => [
        `(${a.text} or not ${b.text} and ${c.text})`,
        (env) => a.value(env) || (!b.value(env) && c.value(env)),
      ],
      (a = this.array(depth - 1, scope), b = this.array(depth - 1, scope)) => [
        `(${a.text} != ${b.text})`,
        (env) => a.value(env).join() !== b.value(env).join(),
      ],
    ]);
  }

  array(depth, scope) {
    const [name, i, first] = [this.oneOf(scope.arrays), this.oneOf(LOCALS), this.below(3) - 1];
    const array = () => this.array(depth - 1, scope);
    const withI = { ...scope, numbers: [...scope.numbers, i, i] };
    const turns = (env) => span(first, first + 2).map((index) => ({ ...env, [i]: index }));
    return this.choose(depth, 1, [
      () => [name, (env) => env[name]],
      (items = span(1, 3).map(() => this.number(depth - 1, scope))) => [
        `[${items.map(({ text }) => text).join(', ')}]`,
        (env) => items.map(({ value }) => value(env)),
      ],
      (body = this.number(depth - 1, withI)) => [
        `[${body.text} for ${i} in ${first}..${first + 2}]`,
        (env) => turns(env).map(body.value),
      ],
      (row = this.array(depth - 1, withI), at = this.number(depth - 1, scope)) => [
        `[${row.text} for ${i} in ${first}..${first + 2}][${at.text} mod 3]`,
        (env) => row.value(turns(env)[modulo(at.value(env), 3)]),
      ],
      (c = this.condition(depth - 1, scope), a = array(), b = array()) => [
        `(if ${c.text} then ${a.text} else ${b.text})`,
        (env) => (c.value(env) ? a : b).value(env),
      ],
      () => this.call('array', depth, scope),
    ]);
  }

  /** Calls a new function of a number and an array, or one of those before it. */
  call(kind, depth, scope) {
    const known = this.functions.filter((each) => each.kind === kind);
    const { name, body } =
      known.length > 0 && this.below(3) > 0 ? this.oneOf(known) : this.define(kind, depth);
    const [number, array] = [this.number(depth - 1, scope), this.array(depth - 1, scope)];
    return [
      `${name}(${number.text}, ${array.text})`,
      (env) =>
        body.value({ ...env.globals, globals: env.globals, i: number.value(env), a: array.value(env) }),
    ];
  }

  define(kind, depth) {
    const body = this[kind](depth - 1, { numbers: ['x', 'k', 'i', 'i'], arrays: ['q', 'w', 'a', 'a'] });
    const name = `f${this.functions.length}`;
    this.functions.push({ kind, name, body });
    this.definitions.push(`let ${name}(i, a) = ${body.text}`);
    return { name, body };
  }
}

describe('expressions, once their functions, arrays and constants are worked out', () => {
  it('have the values that a direct reading gives', () => {
    for (let seed = 0; seed < RUNS; seed++) {
      const writer = new Writer(seedrandom(`${seed}`));
      const { text, value } = writer.number(4, { numbers: ['x', 'k'], arrays: ['q', 'w'] });
      const head = 'dtmc\nparam k = 2\nparam w = [3, -1, 0]\nvar x : -2..2\nvar q[3] : -2..2\nevent e { }';
      const source = [head, ...writer.definitions, `reward r = ${text}`].join('\n');
      const { rewards, variables } = modelOf(source);
      for (let trial = 0; trial < 4; trial++) {
        const [x, ...q] = span(1, 4).map(() => writer.below(5) - 2);
        const globals = { x, q, k: 2, w: [3, -1, 0] };
        const found = evaluate(rewards[0].value, { variables, cells: Int32Array.of(x, ...q), locals: [] });
        assert.equal(found + 0, value({ ...globals, globals }) + 0, `${source}\nx = ${x}, q = ${q}`);
      }
    }
  });
});
