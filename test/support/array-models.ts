/** Random models in the shapes that people write: indexed events that touch several cells of one array. */
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { systemOf } from './envelope-models';

function grammar(seed) {
  const stream = new Stream(keyFromSeed(seed));
  const oneOf = (...options) => {
    const option = options[stream.below(options.length)];
    return typeof option === 'function' ? option() : option;
  };
  const some = (least, most, make) => Array.from({ length: least + stream.below(most - least + 1) }, make);
  let loops = 0;
  /** Each part takes the indices in view, which all lie in 0..3. */
  const loop = (names, inside) => {
    const [name, other] = [`k${loops++}`, oneOf(...names)];
    const range = oneOf('0..3', `0..${other} - 1`, `${other} + 1..3`, `${other}..3`, '0..y', `y..${other}`);
    return inside(`${name} in ${range}`, [...names, name, name]);
  };
  const index = (names) => {
    const name = oneOf(...names);
    return oneOf(name, name, `(${name} + 1) mod 4`, `3 - ${name}`, '0', 'y', `min(${name} + 1 + y, 3)`);
  };
  return { oneOf, some, loop, index };
}

export function arrayModel(seed) {
  const { oneOf, some, loop, index } = grammar(`arrays ${seed}`);
  const cell = (names) => `x[${index(names)}]`;
  const number = (names) =>
    oneOf(
      () => cell(names),
      () => oneOf('y', '1', '2', ...names),
      () => `${cell(names)} ${oneOf('+', '-', '*')} ${oneOf('y', () => cell(names))}`,
      () => loop(names, (range, inner) => `sum(w[${index(inner)}] * ${cell(inner)} for ${range})`),
      () => loop(names, (range, inner) => `count(w[${index(inner)}] > 1 for ${range})`),
    );
  const test = (names) => `${number(names)} ${oneOf('<', '<=', '>', '==', '!=', '!=')} ${number(names)}`;
  const condition = (names) =>
    oneOf(
      () => test(names),
      () => `${oneOf(...names)} != ${index(names)}`,
      () => `(${test(names)} ${oneOf('and', 'or')} ${test(names)})`,
      () => loop(names, (range, inner) => `${oneOf('all', 'any')}(${test(inner)} for ${range})`),
    );
  // Few draws keep the reference interpreter's outcomes few.
  const block = (names, depth, mayDraw) => {
    const value = () =>
      oneOf(
        () => oneOf('0', '1', '2', () => cell(names)),
        () => `min(${cell(names)} + 1, 2)`,
        () => `(${number(names)}) mod 3`,
        () => (mayDraw ? `pick(0..${oneOf('2', () => cell(names))})` : `2 - ${cell(names)}`),
      );
    const drawn = () => (mayDraw ? `x[pick(${oneOf('0..3', 'y..3', `0..${index(names)}`)})]` : cell(names));
    const write = () => `${oneOf(cell(names), cell(names), drawn)} = ${value()}`;
    const simple = () =>
      oneOf(write, write, () => `y = (${number(names)}) mod 4`, `b = ${oneOf('not b', 'y > 1')}`);
    const branch = () => {
      const when = oneOf('b', mayDraw ? 'chance((1 + y) / 5)' : 'not b', () => condition(names));
      const otherwise = oneOf('', () => ` else ${block(names, depth - 1, false)}`);
      return `if ${when} ${block(names, depth - 1, false)}${otherwise}`;
    };
    const repeated = () => loop(names, (range, inner) => `for ${range} ${block(inner, depth - 1, false)}`);
    return `{ ${some(1, depth + 1, () => (depth > 0 ? oneOf(simple, branch, repeated) : simple())).join('; ')} }`;
  };
  const kind = oneOf('ctmc', 'ctmc', 'dtmc');
  const event = (_, position) => {
    const names = oneOf(['i'], ['i'], ['i', 'j']);
    const uneven = () => `1 + w[i] * ${oneOf('1', () => `abs(${number(names)})`)}`;
    const intensity = kind === 'ctmc' ? `rate ${uneven()}` : 'weight w[i]';
    const guard = oneOf('', () => `when ${condition(names)}`);
    const indices = names.map((name) => `${name} in 0..3`).join(', ');
    return `event e${position}(${indices}) ${intensity} ${guard} ${block(names, oneOf(0, 1, 1, 2), true)}`;
  };
  const clause = () => loop(['1'], (range, inner) => `all(${cell(inner)} + ${cell(inner)} < 4 for ${range})`);
  return systemOf(`${kind}
    param w = [3, 0, 1, 2]
    var x[4] : 0..2 = 0
    var y : 0..3 = 0
    var b : bool = false
    ${some(1, 2, event).join('\n')}
    ${oneOf('', '', () => `constraint ${clause()} and ${oneOf(clause, 'sum(x) + y < 8')}`)}
    reward r = ${number(['2'])}`);
}

/** Moves of single cells under an energy or a target. */
export function energyModel(seed) {
  const { oneOf, some } = grammar(`energy ${seed}`);
  const spin = (names) => {
    const name = oneOf(...names);
    return oneOf(
      'b',
      `c[${name} mod 2]`,
      's[0]',
      `s[${name}]`,
      `s[${name}]`,
      `s[(${name} + 1) mod 4]`,
      `s[${name} div 2]`,
    );
  };
  const local = (names) =>
    oneOf(
      () => `w[${oneOf(...names)}] * ${spin(names)} * ${spin(names)}`,
      () => `(${spin(names)} + ${spin(names)}) * (${spin(names)} - 0.5)`,
      () => `abs(${spin(names)} - ${spin(names)}) / 3`,
      () => `(if ${spin(names)} == ${spin(names)} then 0.7 else 0)`,
    );
  const part = () =>
    oneOf(
      () => local(['1', '3']),
      () => `sum(${local(['i'])} for i in 0..3${oneOf('', ' if w[i] > 0')})`,
      () => `0.3 * sum(${local(['i', 'j'])} for i in 0..3 for j in i..3)`,
    );
  const spinTo = oneOf('-s[i]', '-s[i]', 'if chance((1 + i) / 6) then 1 else -1');
  const recolourings = [
    '',
    'event redraw { let i = pick(0..1); c[i] = pick(-1..0) }',
    `event up(i in 0..1) weight 2 + i when c[i] < 0 { c[i] += 1 }
    event down(i in 0..1) when c[i] == 0 { c[i] = -1 }`,
    'event turn(i in 0..1) { c[i] = if c[i] > 0 or chance(0.2) then -1 else if c[i] < 0 or chance(0.5) then 0 else top }',
  ];
  const [colours, top] = oneOf(['-1..1', 1], ['{-1, 0, 2}', 2]);
  const energy = some(1, 3, part).join(oneOf(' + ', ' - '));
  return systemOf(`dtmc
    param top = ${top}
    param w = [0.6, 0, -0.4, 0.2]
    var s[4] : {-1, 1} = -1
    var b : bool = false
    var c[2] : ${colours} = 0
    event flip(i in 0..3) weight ${oneOf('1', '1 + i')} { s[i] = ${spinTo} }
    event toggle { ${oneOf('b = not b', 'if chance(0.4) { b = not b }', 'b = chance(0.3)')} }
    ${oneOf(...recolourings)}
    ${oneOf('', '', 'constraint all(s[i] + s[i + 1] < 2 for i in 0..2)')}
    ${oneOf(`energy ${energy}`, `target exp(${energy}) * prod(2 + s[i] for i in 0..1)`)}
    reward r = ${energy}`);
}

/** Guards on whole rows and arrays, and indices that the state chooses. Many can fault, and some just cannot. */
export function queueModel(seed) {
  const { oneOf, some } = grammar(`queues ${seed}`);
  const range = () => oneOf('0..3', '0..3', '0..3', '1..3', '0..2', '0..i');
  const measure = oneOf('q[#]', 'q[#]', 'w[#] * q[#]', '(q[#] - r[# mod 2, 0])', 'q[3 - #]');
  const load = (k) => measure.replaceAll('#', k);
  const room = () =>
    oneOf(
      () =>
        `${oneOf('sum', 'sum', 'max', 'min')}(${load('k')} for k in ${range()}) ${oneOf('< 3', '<= 3', '+ w[i] <= 3', '> 0', '> 9')}`,
      () =>
        `${oneOf('all', 'not any', 'any')}(${load('k')} ${oneOf('< 3', '== 3', '> 0')} for k in ${range()})`,
      () =>
        `sum(${oneOf('r', 'r[i mod 2, k] for k in 0..1', 'r[k, 0] for k in 0..1')}) ${oneOf('< 2', '> 6')}`,
      () => `q[${oneOf('0', 'i', '3 - i')}] ${oneOf('< 3', '> 1')}`,
    );
  const extreme = () => {
    const [fn, own] = [oneOf('min', 'min', 'max'), range()];
    const among = `${fn}(${load('j')} for j in ${oneOf(own, own, own, range)})`;
    const test = oneOf(`${load('k')} ${oneOf('==', '==', '<=', '>=')} ${among}`, `${among} == ${load('k')}`);
    return `${oneOf('min', 'max')}(k for k in ${own} if ${test})`;
  };
  const better = (a, b) => `(if ${load(a)} ${oneOf('<', '<=')} ${load(b)} then ${a} else ${b})`;
  const index = () =>
    oneOf('i', 'pick(0..3)', extreme, extreme, better('i', '1'), better(better('i', '(3 - i)'), 'r[0, 1]'));
  const change = () =>
    oneOf(
      'q[b] += 1',
      'q[b] -= 1',
      'if q[b] < 3 { q[b] += 1 }',
      'if q[b] > 0 { q[b] -= 1; q[i] = min(q[i] + 1, 3) }',
      'q[b] = q[3 - b]',
      'r[b mod 2, b div 2] += 1',
      'r[i mod 2, 1] += 1',
      'r[1, min(b, 1)] = w[b]',
    );
  const event = (_, position) => {
    const rate = oneOf(
      '1',
      '1 + q[i]',
      'w[i] * (3 - q[3 - i])',
      '1 + r[i mod 2, 1]',
      'sum(q)',
      '9 / (1 + sum(q))',
    );
    return `event e${position}(i in 0..3) rate ${rate} when ${room()} { let b = ${index()}; ${change()} }`;
  };
  return systemOf(`ctmc
    param w = [2, 1, 1, 2]
    var r[2, 2] : 0..2 = 0
    var q[4] : 0..3 = 0
    ${some(1, 2, event).join('\n')}
    reward best = sum(q[${extreme()}] for i in 3..3)`);
}
