// Agreement with the PRISM Benchmark Suite (Kwiatkowska, Norman and Parker, QEST 2012).
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, notMeasured, timeMarkov } from '../harness.mjs';

/** A model, its constants, states and transitions, then the sum of squares and the largest of its long-run probabilities. */
const FINGERPRINTS = [
  ['ctmcs/tandem/tandem.sm', 'c=5', 66, 189, 0.27777294901, 0.47139282546],
  ['ctmcs/tandem/tandem.sm', 'c=31', 2016, 6819, 0.29718109246, 0.47500233299],
  ['ctmcs/cluster/cluster.sm', 'N=16', 10132, 48160, 0.91825573083, 0.95799829105],
  ['ctmcs/polling/poll8.sm', '', 3072, 14848, 0.014070994, 0.028441613202],
  ['ctmcs/kanban/kanban.sm', 't=2', 4600, 28120, 0.005780433319, 0.033528774536],
  ['dtmcs/brp/brp.pm', 'N=16,MAX=2', 677, 867, 0.94137701706, 0.96981494668],
];

/** The smallest instance of each family, with the number of states that the suite publishes. */
function smallestInstances(models) {
  const families = ['dtmcs', 'ctmcs'].flatMap((kind) =>
    readdirSync(join(models, kind), { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => join(models, kind, name)),
  );
  return families.map((family) => {
    const rows = readFileSync(join(family, 'models.csv'), 'utf8').matchAll(/"(.*)","(.*)",(?:\w+MC,)?(\d+)/g);
    const [[, file, constants, states]] = [...rows].sort((a, b) => a[3] - b[3]);
    return { path: join(family, file), file, constants, states: Number(states) };
  });
}

function solve(path, constants, status = 0) {
  return timeMarkov(['solve', path, ...(constants ? ['--set', constants] : [])], { repeats: 1, status });
}

export default async function () {
  const checkout = process.env.PRISM_BENCHMARKS;
  if (!checkout)
    return notMeasured(
      'agreement with the PRISM Benchmark Suite',
      'as PRISM_BENCHMARKS does not name a checkout of github.com/prismmodelchecker/prism-benchmarks',
    );
  const models = join(checkout, 'models');
  const instances = smallestInstances(models);

  const listable = instances.filter(({ states }) => states <= 1e7);
  const wrong = listable.filter(
    ({ path, constants, states }) => solve(path, constants).report.model.states !== states,
  );
  figure('families whose smallest instance has the published state count', listable.length - wrong.length, {
    atLeast: listable.length,
    detail: wrong.map(({ file }) => `not ${file}`).join(', '),
  });
  for (const { path, file, constants } of instances.filter((instance) => !listable.includes(instance))) {
    const { seconds, report } = solve(path, constants, 3);
    if (!report.diagnostics.some(({ code }) => code === 'limit'))
      throw new Error(`${file} did not meet a limit.`);
    figure(`refusing ${file} with 'limit'`, seconds, { unit: 's', atMost: 10 });
  }

  const errors = FINGERPRINTS.flatMap(([file, constants, states, transitions, sumOfSquares, largest]) => {
    const { model, distribution } = solve(join(models, file), constants).report;
    if (model.states !== states || model.transitions !== transitions)
      throw new Error(`${file} has ${model.states} states and ${model.transitions} transitions.`);
    const law = distribution.map(({ value }) => value);
    return [law.reduce((sum, value) => sum + value ** 2, 0) / sumOfSquares, Math.max(...law) / largest].map(
      (ratio) => Math.abs(ratio - 1),
    );
  });
  figure('largest relative error in a fingerprint of the long-run law', Math.max(...errors), {
    atMost: 1e-7,
  });
}
