import { spawnSync } from 'node:child_process';
import {
  baseline,
  figure,
  notMeasured,
  randomChain,
  scratchFile,
  timeMarkov,
  timeProcess,
} from '../harness.mjs';

const RUNS = 64;
const CHAINS = [
  { name: 'dense, 100 states', states: 100, degree: 100, steps: 64e7, goal: 1.7 },
  { name: '100,000 states of degree 8', states: 1e5, degree: 8, steps: 128e6, goal: 3 },
];

/** Each peer prints the seconds that its walk alone took, with reading and compiling left out. */
const PEERS = [
  {
    name: 'QuantEcon',
    program: 'python3',
    probe: ['-c', 'import quantecon'],
    script: 'bench/baselines/walk_quantecon.py',
    steps: 1e7,
    mostStates: Infinity,
  },
  {
    name: 'R markovchain',
    program: 'Rscript',
    probe: ['-e', 'library(markovchain)'],
    script: 'bench/baselines/walk_markovchain.R',
    steps: 2e5,
    mostStates: 1000,
  },
];

const millions = (steps, seconds) =>
  `${Number((steps / seconds / 1e6).toPrecision(3))} million steps a second`;

export default function () {
  const walk = baseline('walk');
  const peers = PEERS.filter(({ name, program, probe }) => {
    const isInstalled = spawnSync(program, probe).status === 0;
    if (!isInstalled) notMeasured(name, 'it is not installed');
    return isInstalled;
  });

  for (const { name, states, degree, steps, goal } of CHAINS) {
    const chain = randomChain(states, degree);
    const inC = timeProcess(walk, [chain, steps], { repeats: 1 });
    const ours = timeMarkov([
      'simulate',
      chain,
      '--runs',
      RUNS,
      '--steps',
      steps / RUNS,
      '--threads',
      2,
      '--seed',
      1,
    ]);
    figure(`${name}: two threads beside walk.c, whole process`, inC.seconds / ours.seconds, {
      unit: 'x',
      atLeast: goal,
      detail: `${millions(steps, ours.seconds)} against ${millions(steps, inC.seconds)}`,
    });
    for (const peer of peers) {
      if (states > peer.mostStates) {
        notMeasured(`${name}: ${peer.name}`, 'it holds only dense matrices');
        continue;
      }
      const seconds = Number(
        timeProcess(peer.program, [peer.script, chain, peer.steps], { repeats: 1 }).stdout,
      );
      figure(`${name}: beside ${peer.name}'s walk alone`, steps / ours.seconds / (peer.steps / seconds), {
        unit: 'x',
        detail: `it takes ${millions(peer.steps, seconds)}`,
      });
    }
  }

  const [short, long] = [5e5, 5e6].map((steps) =>
    timeMarkov(
      [
        'simulate',
        'examples/weather.markov',
        '--steps',
        steps,
        '--trace',
        scratchFile('trace.csv'),
        '--seed',
        1,
      ],
      { repeats: 1 },
    ),
  );
  figure('memory for a trace ten times as long', long.megabytes / short.megabytes, {
    unit: 'x',
    atMost: 1.25,
    detail: `${Math.round(long.megabytes)} MB against ${Math.round(short.megabytes)} MB`,
  });
}
