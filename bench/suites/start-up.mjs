import { figure, timeMarkov, timeProcess } from '../harness.mjs';

export default function () {
  const bare = timeProcess(process.execPath, ['-e', '0'], { repeats: 9 });
  const { seconds } = timeMarkov(['solve', 'examples/weather.markov'], { repeats: 9 });
  figure('three states solved, whole process', seconds, {
    unit: 's',
    atMost: 0.25,
    detail: `${(seconds / bare.seconds).toFixed(1)}x an empty Node process`,
  });
}
