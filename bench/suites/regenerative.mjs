import { figure, randomChain, timeMarkov } from '../harness.mjs';

const COMMON = ['--threads', 1, '--seed', 1];

const RUNS = 64;

/** Millions of steps for each second of processor time, with start-up and reading taken off. */
function stepRate(command, file, steps, runs) {
  const [short, long] = [steps / 100, steps / 100 + steps].map((count) =>
    timeMarkov([
      command,
      file,
      ...(runs ? ['--runs', runs, '--steps', count / runs] : ['--steps', count]),
      '--top',
      1,
      ...COMMON,
    ]),
  );
  return steps / (long.cpuSeconds - short.cpuSeconds) / 1e6;
}

export default function () {
  for (const [name, file, steps] of [
    ['dense, 100 states', randomChain(100, 100), 192e6],
    ['four components', 'examples/four-components.markov', 64e6],
    ['100,000 states of degree 8', randomChain(1e5, 8), 32e6],
  ]) {
    const allStates = stepRate('regenerative', file, steps);
    for (const [rival, runs] of [
      [`${RUNS} runs`, RUNS],
      ['one run', 1],
    ]) {
      const plain = stepRate('simulate', file, steps, runs);
      figure(`${name}: step rate of vasd beside ${rival} of simulate`, allStates / plain, {
        unit: 'x',
        atLeast: 0.6,
        detail: `${allStates.toPrecision(3)} against ${plain.toPrecision(3)} million steps a second`,
      });
    }
  }

  for (const estimator of ['vasd', 'bootstrap']) {
    const [short, long] = [2e7, 2e8].map((steps) =>
      timeMarkov(
        [
          'regenerative',
          'examples/four-components.markov',
          '--estimator',
          estimator,
          '--steps',
          steps,
          ...COMMON,
        ],
        { repeats: 1 },
      ),
    );
    figure(`${estimator}: memory for ten times the steps`, long.megabytes / short.megabytes, {
      unit: 'x',
      atMost: 1.1,
      detail: `${Math.round(long.megabytes)} MB against ${Math.round(short.megabytes)} MB`,
    });
  }

  const relativeHalfWidth = ({ value, low, high }) => (100 * (high - low)) / 2 / value;
  const rare = ['--estimator', 'rare', '--seed', 1];
  const two = timeMarkov(['regenerative', 'examples/two-components.markov', '--set', 'lambda=1e-6', ...rare]);
  figure('unavailability of 2e-12, whole process', two.seconds, { unit: 's', atMost: 1 });
  figure('  half-width of its interval', relativeHalfWidth(two.report.rewards[0]), { unit: '%', atMost: 1 });
  const thirty = timeMarkov(['regenerative', 'examples/unlike-components.markov', ...rare]);
  figure('thirty unlike components, whole process', thirty.seconds, {
    unit: 's',
    detail: `half-width ${relativeHalfWidth(thirty.report.rewards[0]).toPrecision(2)}%`,
  });
}
