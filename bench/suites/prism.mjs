// Building and solving four models of the PRISM Benchmark Suite, as whole processes, beside PRISM.
// Set PRISM to its executable and PRISM_BENCHMARKS to a checkout of the suite.
import { join } from 'node:path';
import { figure, notMeasured, timeMarkov, timeProcess } from '../harness.mjs';

// `setting` is the quickest of PRISM's engines and methods for the model. It is asked for one long-run
// mean, which costs it less than printing the law; we report the law's likeliest state and every mean.
const MODELS = [
  {
    name: 'cluster, N=52',
    file: 'cluster/cluster.sm',
    constants: ['N=52'],
    reward: 'time_not_min',
    setting: '-gs',
  },
  { name: 'poll15', file: 'polling/poll15.sm', constants: [], reward: 'waiting', setting: '-gs' },
  {
    name: 'cluster, N=166',
    file: 'cluster/cluster.sm',
    constants: ['N=166'],
    reward: 'time_not_min',
    setting: '-gs',
  },
  {
    name: 'tandem, c=707',
    file: 'tandem/tandem.sm',
    constants: ['c=707'],
    reward: 'customers',
    setting: '-bgs',
    repeats: 1,
  },
];
const PRISM_TOLERANCE = 1e-6;

export default async function () {
  const { PRISM: prism, PRISM_BENCHMARKS: suite } = process.env;
  if (!suite)
    return notMeasured(
      'PRISM benchmarks',
      'set PRISM_BENCHMARKS to a checkout of the suite and PRISM to the executable',
    );

  for (const { name, file, constants, reward, setting, repeats } of MODELS) {
    const path = join(suite, 'models', 'ctmcs', file);
    const ours = timeMarkov(
      ['solve', path, '--top', 1, ...constants.flatMap((constant) => ['--set', constant])],
      { repeats },
    );
    const { model, method, rewards, solution } = ours.report;
    figure(`${name}, whole process`, ours.seconds, {
      unit: 's',
      detail: `${model.states} states by ${method.name}, ${Math.round(ours.megabytes)} MB`,
    });
    figure(`${name}, proved relative error`, solution.accuracy.relativeError ?? 0, {
      atMost: PRISM_TOLERANCE,
    });
    if (!prism) {
      notMeasured(`${name}, beside PRISM`, 'set PRISM to its executable');
      continue;
    }

    const query = ['-pf', `R{"${reward}"}=? [ S ]`, '-sparse', setting, '-maxiters', 100_000];
    const theirs = timeProcess(
      prism,
      [path, ...constants.flatMap((constant) => ['-const', constant]), ...query],
      { repeats },
    );
    const theirValue = Number(/^Result: (\S+)/m.exec(theirs.stdout)[1]);
    const ourValue = rewards.find((candidate) => candidate.name === reward).value;
    const difference = Math.abs(theirValue / ourValue - 1).toExponential(1);
    figure(`${name}, time over PRISM's`, ours.seconds / theirs.seconds, {
      unit: 'x',
      atMost: 1,
      detail: `PRISM -sparse ${setting} took ${theirs.seconds.toFixed(2)} s; its '${reward}' differs from ours by ${difference}, relatively`,
    });
  }
}
