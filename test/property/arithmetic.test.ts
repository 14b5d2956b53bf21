import assert from 'node:assert/strict';
import { Refusal } from '../../core/diagnostics';
import { createStepper } from '../../core/kernel/create-stepper';
import { energyOf } from '../../core/kernel/energy';
import { readMarkov } from '../../core/language/read-markov';
import { evaluate } from '../../core/model/evaluate';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { unattended } from '../../core/work';

const PROGRAMS = Number(process.env.PROGRAMS ?? 100);
const [LEAST, MOST] = [-(2 ** 31), 2 ** 31 - 1];

/** Each variable's declaration, and the values tried: the edges of 32 bits, and of products that fit. */
const EDGES = {
  a: ['-inf..inf', [LEAST, LEAST + 1, -46341, -1, 0, 1, 2, 65536, MOST]],
  b: ['0..inf', [0, 1, 3, 46340, 46341, MOST - 1, MOST]],
  c: ['-46341..46341', [-46341, -7, -1, 0, 2, 46341]],
  d: ['1..1073741824', [1, 2, 7, 2 ** 30]],
  e: ['-3..3', [-3, -2, -1, 0, 1, 2, 3]],
  f: ['-5..-1', [-5, -2, -1]],
};
const SMALL = { a: ['0..3', [0, 1, 2, 3]], e: EDGES.e, f: EDGES.f };

function chooser(seed) {
  const stream = new Stream(keyFromSeed(seed));
  return (options) => options[stream.below(options.length)];
}

/** Any operator on any operands, so many are faults. */
function anyExpression(oneOf, depth, names = Object.keys(EDGES)) {
  if (depth === 0)
    return oneOf([...names, ...names, '0', '1', '2', '(-1)', '0.5', '2147483647', '1e308', 'inf']);
  const part = (inner = names) => anyExpression(oneOf, oneOf([0, depth - 1, depth - 1]), inner);
  const test = () => `${part()} ${oneOf(['==', '!=', '<', '<=', '>', '>='])} ${part()}`;
  const index = `k${depth}`;
  return oneOf([
    () => `(${part()} ${oneOf(['+', '-', '*'])} ${part()})`,
    () => `(${part()} ${oneOf(['/', '^', 'div', 'mod'])} ${part()})`,
    () => `(${part()} ${oneOf(['+', '-', '*', 'div', 'mod'])} ${part()})`,
    () => `${oneOf(['min', 'max'])}(${part()}, ${part()})`,
    () => `${oneOf(['abs', 'floor', 'ceil', 'sqrt', 'log', 'exp'])}(${part()})`,
    () => `(-${part()})`,
    () => `(if ${test()} ${oneOf(['and', 'or'])} ${test()} then ${part()} else ${part()})`,
    () => {
      const loop = oneOf(['0..2', 'e..1', 'f..e', 'b - 1..b', 'a..a + 1']);
      return `${oneOf(['sum', 'prod', 'min', 'max'])}(${part([...names, index])} for ${index} in ${loop})`;
    },
  ])();
}

/** The forms that the logarithm of a target is taken through. */
function anyWeight(oneOf, depth, names = Object.keys(SMALL)) {
  const name = () => oneOf(names);
  if (depth === 0) return oneOf([name(), name(), '0.5', `exp(${name()})`, `(${name()} / 3)`]);
  const part = (inner = names) => anyWeight(oneOf, oneOf([0, depth - 1]), inner);
  const index = `k${depth}`;
  return oneOf([
    () => `(${part()} ${oneOf(['*', '*', '/', '+', '+'])} ${part()})`,
    () => `(${part()} ^ ${oneOf([name(), '2', '0.5'])})`,
    () => `${oneOf(['min', 'max'])}(${part()}, ${part()})`,
    () => `${oneOf(['abs', 'sqrt', '-'])}(${part()})`,
    () => `(if ${name()} > 0 then ${part()} else ${part()})`,
    () => {
      const loop = oneOf(['1..2', '1..a', `0..2 if ${index} != a`]);
      return `${oneOf(['sum', 'prod'])}(${part([...names, index])} for ${index} in ${loop})`;
    },
  ])();
}

function systemWith(variables, line) {
  const declarations = Object.entries(variables).map(([name, [domain]]) => `var ${name} : ${domain}`);
  const text = `dtmc\n${declarations.join('\n')}\nevent idle { a = a }\n${line}`;
  return readMarkov(text, {}, unattended()).model;
}

const someCells = (oneOf, variables) =>
  Int32Array.from(Object.values(variables), ([, values]) => oneOf(values));

function valueOrFault(compute) {
  try {
    return compute() + 0;
  } catch (thrown) {
    assert.ok(thrown instanceof Refusal, thrown);
    return 'fault';
  }
}

const interpreted = ({ variables }, expression, cells) =>
  valueOrFault(() => evaluate(expression, { locals: [], variables, cells }));

describe('compiled arithmetic', () => {
  it('agrees with the interpreter to the bit, and on faults, at the edges of 32 bits and of doubles', () => {
    let compared = 0;
    for (let seed = 0; seed < 3 * PROGRAMS; seed++) {
      const oneOf = chooser(`arithmetic ${seed}`);
      const text = anyExpression(oneOf, 1 + (seed % 3));
      const system = systemWith(EDGES, `reward r = max(-1e308, min(1e308, ${text}))`);
      if (!system) continue;
      const stepper = createStepper(system, { clock: 'mean' }, unattended());
      for (let trial = 0; trial < 60; trial++) {
        const cells = someCells(oneOf, EDGES);
        const expected = interpreted(system, system.rewards[0].value, cells);
        const actual = valueOrFault(() => (stepper.setState(cells), stepper.rewards()[0]));
        assert.equal(actual, expected, `${text} at ${cells}`);
        if (expected !== 'fault') compared++;
      }
    }
    assert.ok(compared > 90 * PROGRAMS, `only ${compared} values were compared`);
  });
});

describe('the energy of a target', () => {
  it('is minus the logarithm of the weight, and a fault where that is negative', () => {
    let [positive, negative] = [0, 0];
    for (let seed = 0; seed < 5 * PROGRAMS; seed++) {
      const oneOf = chooser(`weight ${seed}`);
      const text = anyWeight(oneOf, 1 + (seed % 3));
      const system = systemWith(SMALL, `target ${text}`);
      for (let trial = 0; system && trial < 10; trial++) {
        const cells = someCells(oneOf, SMALL);
        const weight = interpreted(system, system.target.value, cells);
        if (!Number.isFinite(weight)) continue;
        const energy = interpreted(system, energyOf(system.target, system), cells);
        const isRight =
          weight < 0 ? energy === 'fault' : Math.abs(Math.exp(-energy) - weight) <= 1e-12 * weight;
        assert.ok(isRight, `${text} at ${cells} is ${weight}, and its energy ${energy}`);
        if (weight > 0) positive++;
        if (weight < 0) negative++;
      }
    }
    assert.ok(positive > 15 * PROGRAMS && negative > 3 * PROGRAMS, `${positive} and ${negative} compared`);
  });
});
