import { statSync } from 'node:fs';
import { figure, randomChain, scratchFile, timeMarkov } from '../harness.mjs';

/** With no work left after reading, `convert` to an unknown extension times the reader alone. */
function timeReading(path) {
  const run = timeMarkov(['convert', path, 'none.unknown'], { status: 2 });
  if (!run.report.model?.transitions) throw new Error(`${path} was not read.`);
  return run;
}

export default async function () {
  const chain = randomChain(1_250_000, 8);
  const { seconds, cpuSeconds, megabytes } = timeReading(chain);
  const detail = `${Math.round(statSync(chain).size / 1e6)} MB of text, ${cpuSeconds.toFixed(1)} CPU seconds`;
  figure('reading a .tra of 10 million transitions, whole process', seconds, {
    unit: 's',
    atMost: 3,
    detail,
  });
  figure('its peak memory', megabytes, { unit: 'MB', atMost: 600 });

  const size = 1000;
  const row = (from) =>
    Array.from({ length: size }, (_, to) => (1 + ((from + to) % size)) / ((size * (size + 1)) / 2));
  const table = scratchFile(
    'dense.csv',
    Array.from({ length: size }, (_, from) => row(from).join(',')).join('\n'),
  );
  const dense = timeReading(table);
  figure('reading a dense CSV of 1,000 states, whole process', dense.seconds, {
    unit: 's',
    detail: `${Math.round(dense.megabytes)} MB`,
  });
}
