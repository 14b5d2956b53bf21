// Time and memory below each limit: at a large size that users bring, and at ten times that.
import { figure, randomChain, scratchFile, timeMarkov } from '../harness.mjs';

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
const model = (text) => scratchFile('scale.markov', text);

const queue = (places) => `ctmc
param load = 0.999
var x : 0..${places - 1} = 0
event up rate load when x < ${places - 1} { x += 1 }
event down rate 1 when x > 0 { x -= 1 }
reward length = x`;

function denseTable(cells) {
  const size = Math.round(Math.sqrt(cells));
  const entry = (from, to) => (1 + ((from + to) % size)) / ((size * (size + 1)) / 2);
  const row = (from) => Array.from({ length: size }, (_, to) => entry(from, to)).join(',');
  return scratchFile('scale.csv', lines(size, row));
}

/** For each limit: what is counted, its usual number, and the command for a given number. */
const CASES = [
  ['fileBytes', 'transitions in a .tra', 4e5, (count) => ['check', randomChain(count / 8, 8)]],
  [
    'textBytes',
    'transitions in a .markov file',
    2e4,
    (count) => [
      'solve',
      model(`ctmc\n${lines(count, (i) => `s${i} -> s${(i + 1) % count} : 1.5`)}`),
      '--top',
      1,
    ],
  ],
  ['tableCells', 'cells of a CSV', 1e5, (cells) => ['solve', denseTable(cells)]],
  [
    'nesting',
    'nested conditions',
    15,
    (depth) => [
      'solve',
      model(`${queue(200)}\nreward band = ${lines(depth, (i) => `if x == ${i} then ${i} else`)} 0`),
    ],
  ],
  [
    'arrayCells',
    'cells of a variable',
    1e5,
    (cells) => [
      'simulate',
      model(
        `dtmc\nvar s[${cells}] : bool\nevent flip(i in 0..${cells - 1}) { s[i] = chance(0.5) }\nreward on = s[0]`,
      ),
      ...['--steps', 1e5, '--runs', 2, '--seed', 1],
    ],
  ],
  [
    'evaluationWork',
    'terms of a constant sum',
    1e6,
    (terms) => ['solve', model(`ctmc\na -> b : sum(1 / k for k in 1..${terms})\nb -> a : 1`)],
  ],
  [
    'states',
    'states of two queues',
    1e5,
    (states) => {
      const top = Math.round(Math.sqrt(states)) - 1;
      const text = `ctmc
var q[2] : 0..${top} = 0
event arrive rate 0.9 when q[0] < ${top} { q[0] += 1 }
event pass rate 1 when q[0] > 0 and q[1] < ${top} { q[0] -= 1; q[1] += 1 }
event leave rate 1 when q[1] > 0 { q[1] -= 1 }`;
      return ['check', model(text)];
    },
  ],
  [
    'trieNodes',
    'contexts of a source',
    1e3,
    (count) => [
      'perfect',
      model(
        `source\nalphabet 0, 1\ncontext 0 1^k for k in 0..${count - 2} : 1 / (2 + k mod 3), rest\ncontext 1^${count - 1} : 0.5, 0.5`,
      ),
      ...['--samples', 1e4, '--seed', 1],
    ],
  ],
  ['reportStates', 'states listed in a report', 1e4, (states) => ['solve', model(queue(states))]],
  [
    'sweepPoints',
    'points of a sweep',
    100,
    (points) => ['solve', model(queue(20)), '--sweep', `load=1/${points}:1/${points}:1`],
  ],
];

export default function () {
  for (const [limit, what, usual, command] of CASES) {
    const [small, large] = [usual, 10 * usual].map((size) => timeMarkov(command(size), { repeats: 1 }));
    const memory = (run) => `${Math.round(run.megabytes)} MB`;
    figure(`${limit}: ${(10 * usual).toLocaleString('en')} ${what}`, large.seconds, {
      unit: 's',
      detail: `${large.cpuSeconds.toFixed(1)} CPU seconds, ${memory(large)}; a tenth of that size takes ${small.seconds.toFixed(2)} s and ${memory(small)}`,
    });
  }
}
