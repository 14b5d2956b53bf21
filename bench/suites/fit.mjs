import { figure, scratchFile, timeMarkov } from '../harness.mjs';

const OBSERVATIONS = 1e6;
const STATES = ['idle', 'busy', 'blocked', 'repair', 'off'];

/** `row` is given each observation's state and its time in seconds. */
function observations(name, header, row) {
  let [seed, state, time] = [1, 0, 0];
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const rows = Array.from({ length: OBSERVATIONS }, (_, at) => {
    state = (state + 1 + Math.floor(uniform() * (STATES.length - 1))) % STATES.length;
    time += Math.ceil(-600 * Math.log(uniform()));
    return row(STATES[state], time, at);
  });
  return scratchFile(name, `${header}\n${rows.join('\n')}\n`);
}

export default async function () {
  const stamp = (time) => new Date(1e12 + 1000 * time).toISOString().slice(0, 19);
  const files = {
    states: observations('states.csv', 'state', (state) => state),
    'timed states': observations('times.csv', 'time,state', (state, time) => `${time / 100},${state}`),
    'dated states of 1,000 subjects': observations(
      'dates.csv',
      'subject,time,state',
      (state, time, at) => `m${Math.floor(at / 1000)},${stamp(time)},${state}`,
    ),
  };
  for (const [name, file] of Object.entries(files)) {
    const { seconds, cpuSeconds, megabytes, report } = timeMarkov([
      'fit',
      file,
      '--out',
      scratchFile('fitted.markov'),
    ]);
    if (report.fit.observations !== OBSERVATIONS) throw new Error(`Some of ${file} was not read.`);
    const detail = `${cpuSeconds.toFixed(1)} CPU seconds, ${Math.round(megabytes)} MB`;
    figure(`fitting a million ${name}`, seconds, { unit: 's', atMost: 2, detail });
  }
}
