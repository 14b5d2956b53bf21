import assert from 'node:assert/strict';
import { readMarkov } from '../../core/language/read-markov';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { unattended } from '../../core/work';

export function systemOf(text) {
  const { model, diagnostics } = readMarkov(text, {}, unattended());
  assert.equal(model?.type, 'events', JSON.stringify(diagnostics));
  return model;
}

/** What random programs seldom hold: narrowing through reals, draws in loops, short circuits, infinities. */
const TRICKY = {
  'draws in a loop whose length is the state': `ctmc
    var n : 0..4 = 0
    var hit[4] : bool = false
    event grow rate 1 when n < 4 { n += 1 }
    event spray rate 2 { for i in 0..n-1 { if chance(0.3 + 0.1 * n) { hit[i] = chance(0.6) } } }
    event thin rate 1 { n = count(chance(0.5) for i in 1..n) }
    reward r = sum(hit[i] for i in 0..n-1)`,
  'nested draws and overlapping writes': `dtmc
    var x[3] : 0..2 = 0
    event e { for i in 0..2 { for j in i..2 { if chance(0.2) { x[(x[j] + i) mod 3] = pick(0..x[i]) } } } }
    event f(i in 0..2, j in 0..2) when x[i] < 2 { x[i] += 1; if chance(0.5) { x[j] = x[i] } }
    reward r = prod(x[i] - 1 for i in 0..2)`,
  'thinning and batches': `ctmc
    var q[2] : 0..9 = 0
    event come rate 1.5 { let b = pick(1..3); if q[0] + b <= 9 { q[0] += b } }
    event pair rate 0.3 * q[0] + 0.1 when q[0] >= 2 and q[1] != 9 { q[0] -= 2; q[1] += 1 }
    event leave rate 2 * q[1] / (q[0] + q[1]) when q[0] + q[1] > 0 { q[1] = max(q[1] - 3, 0) }
    event slow rate 1 / q[0] when q[0] > 0 { q[0] = q[0] div 2 }
    reward r = q[0] / (1 + q[1])`,
  'the shortest queue by index': `ctmc
    var q[3] : 0..3 = 0
    let best = min(i for i in 0..2 if q[i] == min(q))
    event come rate 2 when q[best] < 3 { q[best] += 1 }
    event leave(i in 0..2) rate exp(-q[i] * q[(i + 1) mod 3] / 5) when q[i] > 0 { q[i] -= 1 }
    reward r = max(q) - min(q)`,
  'uneven sets': `dtmc
    var a : {-3, 1, 2, 8} = 1
    var b : {-3, 1, 2, 8} = 2
    var s : {-2, 0, 2} = 0
    event swap when a < b or s == 0 { a = b; b = a }
    event step { a = if a == 8 then -3 else if a > 1 then 8 else 2; s = -s }
    event mend when a * b > 1.5 * s { s = 2 * pick(-1..1); b = 1 }
    event slip when abs(a - b) < 2 { a += s }
    reward r = a * s + b ^ 2`,
  'short circuits that avoid a fault': `dtmc
    var x[4] : 0..2 = 1
    event e(k in 0..3) { x[k] = if all(x[i + 1] > 0 and 2 div x[i] > 0 for i in 0..2) then pick(0..2) else 1 }
    event f when any(x[i] == 0 or x[i + x[i]] == 1 for i in 0..3) { x[3] = 2 }
    reward r = min(1 / x[0], 5) + log(x[1] + 1) * sqrt(x[2] * x[3])`,
  'a constraint and a loop': `dtmc
    var s[5] : 0..2 = 0
    event e(i in 0..4) { s[i] = pick(0..2) }
    event shift when s[0] < 2 { for i in 0..4 { s[i] = s[(i + 1) mod 5] }; s[2] = 1 }
    constraint sum(s) <= 5 and all(s[i] * s[i + 1] < 3 for i in 0..3)
    reward r = sum(s)`,
  'flips that carry other cells along': `dtmc
    var b[3] : 1..2 = 1
    var n : 0..3 = 0
    event flip(i in 0..2, j in 0..2) weight 1 + i when n < 3 or b[j] == 1 { b[i] = 3 - b[i]; b[j] = b[i]; n = min(n + b[i] - 1, 3) }
    event drain { n = max(n - 1, 0) }
    reward r = n * b[0]`,
  'an uneven energy': `dtmc
    param J = [[0, 0.5, -0.3, 0], [0, 0, 0.8, 0.2], [0, 0, 0, -0.6], [0, 0, 0, 0]]
    var s[4] : {-1, 1} = 1
    var b : bool = false
    let pair(i, j) = s[i] * (s[j] + b)
    event flip(i in 0..3) weight 1 + i { s[i] = -s[i] }
    event again(i in 0..3) when i != 2 { if chance(0.5) { s[i div 2] = -s[i div 2] } }
    event toggle { b = not b }
    energy sum(J[i, j] * pair(i, j) for i in 0..3 for j in i..3 if J[i, j] != 0) - sum(s[i] * s[2 * i mod 4] for i in 0..3) / 3 + 0.4 * b
    reward r = sum(s) + b`,
  'a target and a constraint': `dtmc
    var on[5] : bool = false
    event flip(i in 0..4) { on[i] = not on[i] }
    constraint all(not (on[i] and on[(i + 1) mod 5]) for i in 0..4)
    target prod(if on[i] then 1 + i / 2 else 1 for i in 0..4) * (1 + on[0] * on[2])
    reward r = sum(on)`,
  'a loop that skips the cell just written': `ctmc
    var x[4] : bool = false
    event count(i in 0..3) rate 1 { x[i] = true; for k in 0..i-1 { x[k] = false } }
    reward r = x[0]`,
  'uneven rates behind a long sum': `ctmc
    var q[4] : 0..1 = 0
    event e(i in 0..3) rate 1 + 8 * i when sum(q[j] + 1 for j in 0..3 if j != i) > 3 { q[i] = 1 - q[i] }
    reward r = q[0]`,
  'a division by a zero of either sign': `dtmc
    var x : -2..2 = 0
    var y : -1..1 = 0
    event e { x = if (x + 3) / (x * y) > 0 then pick(0..2) else -1; y = if (-y) ^ (-1) > 0 then 0 else pick(-1..1) }
    reward r = min(1 / (-x), 2)`,
  'a constraint that a harmless move makes fault': `dtmc
    param t = [1, 2]
    var x : 0..2 = 0
    event e { x = min(x + 1, 2) }
    constraint t[x] > 0
    reward r = x`,
  'monotone moves': `ctmc
    var q[3] : 0..3 = 0
    event come rate 2 { if q[0] <= q[1] and q[0] < 3 { q[0] += 1 } else if q[1] < q[0] { q[1] += 1 } }
    event pass(i in 0..1) rate min(q[i], 2) when q[i + 1] < 3 { q[i] -= 1; q[i + 1] += 1 }
    event redraw rate 1 { for i in 0..2 { if chance(0.4) { q[i] = if chance(q[(i + 1) mod 3] / 4) then 3 else 0 } } }
    reward r = sum(q) >= 4`,
  'a monotone lattice': `dtmc
    var s[2, 3] : {-1, 1} = 1
    let at(i, j) = if j in 0..2 then s[i mod 2, j] else 0
    event e(i in 0..1, j in 0..2) { s[i, j] = if chance(1 / (1 + exp(-at(i + 1, j) - at(i, j - 1) - at(i, j + 1)))) then 1 else -1 }
    reward r = abs(sum(s))`,
};

export function trickyModels() {
  return Object.entries(TRICKY).map(([name, text]) => [name, systemOf(text)]);
}

/** One event whose guard and values compare and round reals, with infinities and faults on the way. */
export function numericModel(seed) {
  const stream = new Stream(keyFromSeed(`numeric ${seed}`));
  const oneOf = (...options) => options[stream.below(options.length)];
  const cell = () => oneOf('x', 'y', 'z', 'wide');
  const number = (depth) => {
    if (depth === 0) return cell();
    const part = () => number(stream.below(depth));
    const constant = () => oneOf('0.1', '0.3', '(-0.7)', '2', '3', '(-1)', '1e-9', '1e300', '(1/3)');
    return oneOf(
      () => `(${part()} ${oneOf('+', '-', '*', '/')} ${part()})`,
      () => `(${part()} ${oneOf('+', '-', '*', '/', '^', 'mod')} ${constant()})`,
      () => `(${constant()} ${oneOf('+', '-', '*', '/')} ${part()})`,
      () => `(${cell()} ${oneOf('div', 'mod', '^')} ${cell()})`,
      () => `${oneOf('exp', 'log', 'sqrt', 'abs', 'floor', 'ceil')}(${part()})`,
      () => `${oneOf('min', 'max')}(${part()}, ${oneOf(part, constant)()})`,
      () => `(if ${condition(depth - 1)} then ${part()} else ${part()})`,
    )();
  };
  const condition = (depth) => {
    const comparison = () =>
      `${number(depth)} ${oneOf('<', '<=', '>', '>=', '==', '!=')} ${oneOf(cell(), '0', '0.3', '1', '-2')}`;
    return stream.below(3) ? comparison() : `(${comparison()} ${oneOf('and', 'or')} ${comparison()})`;
  };
  const value = () => oneOf('-y', `max(-3, min(4, floor(${number(2)})))`, 'max(x - 2, -3)');
  return systemOf(`dtmc
    var x : -3..4 = 0
    var y : -3..3 = 0
    var z : {-2, 0, 1, 5} = 0
    var wide : 2147483645..2147483647 = 2147483645
    event e when ${condition(2)} { x = ${value()}; if ${condition(2)} { y = -y } }
    reward r = ${number(3)}`);
}
