// Exact answers: dense elimination beside numpy, and event models of a million states.
import { spawnSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { figure, notMeasured, ROOT, scratchFile, timeMarkov, timeProcess } from '../harness.mjs';

const DENSE_STATES = 1000;
const ROUNDS = 9;
const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';

// Both sides time a matrix that is already in memory, and report the median round. Ours includes finding
// the classes; numpy's includes forming P' - I with one equation replaced by the sum.
const OUR_DENSE = `
import { doubleAlgebra } from './core/methods/solve/algebra';
import { Effort } from './core/methods/solve/linear/effort';
import { Solver } from './core/methods/solve/linear/solver';
import { longRun } from './core/methods/solve/long-run';
import { unattended } from './core/work';
const size = ${DENSE_STATES};
const weights = Float64Array.from({ length: size * size }, (_, at) => 1 + ((at * 7919) % 1009));
const sums = Array.from({ length: size }, (_, row) => weights.subarray(row * size, (row + 1) * size).reduce((a, b) => a + b));
const rows = {
  rowStart: Uint32Array.from({ length: size + 1 }, (_, row) => row * size),
  target: Uint32Array.from(weights, (_, at) => at % size),
  value: weights.map((weight, at) => weight / sums[Math.floor(at / size)]),
};
const initial = { states: Uint32Array.of(0), probabilities: Float64Array.of(1) };
let first;
const seconds = Array.from({ length: ${ROUNDS} }, () => {
  const chain = { kind: 'dtmc', size, ...rows, initial, names: { scheme: 'index', first: 1 } };
  const start = performance.now();
  first = longRun(doubleAlgebra(chain, new Solver(new Effort(unattended())))).limit[0];
  return (performance.now() - start) / 1000;
});
console.log(JSON.stringify({ seconds, first }));
`;

const NUMPY_DENSE = `
import json, time, numpy
size = ${DENSE_STATES}
P = (1.0 + numpy.arange(size * size) * 7919 % 1009).reshape(size, size)
P /= P.sum(axis=1, keepdims=True)
seconds = []
for _ in range(${ROUNDS}):
    start = time.perf_counter()
    A = P.T - numpy.eye(size)
    A[-1] = 1
    b = numpy.zeros(size)
    b[-1] = 1
    law = numpy.linalg.solve(A, b)
    seconds.append(time.perf_counter() - start)
print(json.dumps({"seconds": seconds, "first": law[0]}))
`;

const BIRTH_DEATH = `ctmc
var n : 0..999999 = 0
event up   rate 0.2 when n < 999999 { n += 1 }
event down rate 0.3 when n > 0      { n -= 1 }
reward level = n
`;

const LARGE = [
  ['birth and death', () => [scratchFile('birth-death.markov', BIRTH_DEATH)]],
  ['three queues of 99', () => ['examples/queue-line.markov', '--set', 'n=3', '--set', 'cap=99']],
  ['six queues of 9', () => ['examples/queue-line.markov', '--set', 'n=6', '--set', 'cap=9']],
];

export default async function () {
  compareDense();
  for (const [name, model] of LARGE) {
    const { seconds, megabytes, report } = timeMarkov(['solve', ...model(), '--top', 1], { repeats: 1 });
    const detail = `${report.model.states} states in ${seconds.toFixed(1)} s by ${report.method.name}`;
    figure(`${name}, memory`, megabytes, { unit: 'MB', atMost: 1000, detail });
  }
}

function compareDense() {
  const outfile = scratchFile('dense-solve.cjs');
  buildSync({ stdin: { contents: OUR_DENSE, resolveDir: ROOT }, bundle: true, platform: 'node', outfile });
  const ours = timeRounds(process.execPath, [outfile]);
  const name = `dense ${DENSE_STATES} states`;
  figure(`${name}, GTH on one thread`, ours.milliseconds, {
    unit: 'ms',
    detail: `${ours.cold.toFixed(0)} ms the first time`,
  });
  if (spawnSync(PYTHON, ['-c', 'import numpy']).status !== 0)
    return notMeasured(`${name}, beside numpy`, `${PYTHON} has no numpy; set PYTHON`);

  for (const [threads, env] of [
    ['one thread', { OPENBLAS_NUM_THREADS: '1' }],
    ['its default threads', {}],
  ]) {
    const theirs = timeRounds(PYTHON, ['-c', NUMPY_DENSE], env);
    if (Math.abs(theirs.first / ours.first - 1) > 1e-9) throw new Error('numpy finds another law.');
    const detail = `numpy took ${theirs.milliseconds.toFixed(1)} ms`;
    figure(`${name}, time over numpy's LU on ${threads}`, ours.milliseconds / theirs.milliseconds, {
      unit: 'x',
      atMost: 1,
      detail,
    });
  }
}

function timeRounds(program, args, env) {
  const { seconds, first } = JSON.parse(timeProcess(program, args, { repeats: 1, env }).stdout);
  return { first, cold: 1000 * seconds[0], milliseconds: 1000 * seconds.sort((a, b) => a - b)[ROUNDS >> 1] };
}
