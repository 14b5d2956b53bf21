// Exact samples of listed chains, beside the textbook loop in C, which moves every state at every step.
import { baseline, figure, randomChain, timeMarkov, timeProcess } from '../harness.mjs';

function sample(file, samples, options) {
  return timeMarkov(
    ['perfect', file, '--samples', samples, '--threads', 2, '--seed', 1, '--top', 1],
    options,
  );
}

export default async function () {
  const textbook = baseline('cftp_all_states');
  // The baseline draws fewer samples of the large chain, since each takes it a good part of a second.
  for (const [states, degree, theirs, ours, atLeast] of [
    [10_000, 8, 20, 2000, 100],
    [100, 100, 5e5, 5e5, 1],
    [100, 100, 5e6, 5e6, 1],
  ]) {
    const file = randomChain(states, degree);
    const theirTime = timeProcess(textbook, [file, theirs]).seconds / theirs;
    const { seconds, report } = sample(file, ours);
    figure(`${states} states of degree ${degree}, ${ours} samples, against C`, theirTime / (seconds / ours), {
      unit: 'x',
      atLeast,
      detail: `${seconds.toFixed(2)} s by rule ${report.perfect.rule}; C draws ${theirs} in ${(theirTime * theirs).toFixed(2)} s`,
    });
  }

  for (const [states, samples] of [
    [10_000, 2000],
    [100_000, 200],
    [1_000_000, 20],
  ]) {
    const file = randomChain(states, 8);
    const [few, many] = [2, 2 + samples].map((count) => sample(file, count, { repeats: 1 }));
    figure(
      `${states} states, time per sample on two threads`,
      (1000 * (many.seconds - few.seconds)) / samples,
      {
        unit: 'ms',
        detail: `after ${few.seconds.toFixed(2)} s for reading, tables, the pilot and two samples`,
      },
    );
    if (states === 1_000_000)
      figure('a million states, peak memory', many.megabytes, { unit: 'MB', atMost: 1000 });
  }
}
