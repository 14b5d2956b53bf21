import { baseline, figure, timeMarkov, timeProcess } from '../harness.mjs';

const ONSAGER_AGREEMENT = 0.35225;

function perfect(model, parameters, samples, threads) {
  const settings = Object.entries(parameters).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  const options = ['--samples', samples, '--threads', threads, '--seed', 1];
  return ['perfect', `examples/${model}.markov`, ...settings, ...options];
}

/** `reward` is the one that the C program prints; a wrong answer is no benchmark. */
function race(title, { model, parameters, samples, program, reward }) {
  const inC = timeProcess(baseline(program), [...Object.values(parameters), samples]);
  for (const threads of [2, 1]) {
    const { seconds, report } = timeMarkov(perfect(model, parameters, samples, threads));
    const { value } = report.rewards.find(({ name }) => name === reward);
    const expected = parseFloat(inC.stdout);
    if (Math.abs(value / expected - 1) > 0.1) throw new Error(`${title}: ${value}, and ${expected} in C.`);
    figure(
      `${title}, ${threads === 1 ? 'one thread' : 'two threads'}, beside C on one`,
      inC.seconds / seconds,
      {
        unit: 'x',
        ...(threads === 2 && { atLeast: 1.5 }),
        detail: `${samples} samples in ${seconds.toFixed(2)} s, and ${inC.seconds.toFixed(2)} s in C`,
      },
    );
  }
}

export default function () {
  race('Ising 32 x 32 at beta 0.35', {
    model: 'ising',
    parameters: { n: 32, beta: 0.35 },
    samples: 2500,
    program: 'cftp_ising',
    reward: 'agreement',
  });
  race('50 queues of 100 places', {
    model: 'queue-line',
    parameters: { n: 50, cap: 100, lambda: 0.8 },
    samples: 150,
    program: 'cftp_line',
    reward: 'customers',
  });

  const once = { repeats: 1 };
  const large = timeMarkov(perfect('ising', { n: 256, beta: 0.35 }, 10, 2), once);
  figure('Ising 256 x 256 at beta 0.35, peak memory', large.megabytes, {
    unit: 'MB',
    atMost: 200,
    detail: `10 samples in ${large.seconds.toFixed(2)} s on two threads`,
  });
  const { report } = timeMarkov(perfect('ising', { n: 32, beta: 0.3 }, 5000, 2), once);
  const { value, low, high } = report.rewards.find(({ name }) => name === 'agreement');
  figure(
    "Ising 32 x 32 at beta 0.3, distance from Onsager's agreement",
    Math.abs(value - ONSAGER_AGREEMENT),
    {
      atMost: 0.002,
      detail: `${value.toFixed(5)} in [${low.toFixed(5)}, ${high.toFixed(5)}]`,
    },
  );
}
