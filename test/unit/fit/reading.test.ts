import fc from 'fast-check';
import assert from 'node:assert/strict';
import { bytesInput } from '../../../core/formats/input';
import { workbook } from '../../support/reading';
import { assertClose, attempt, run } from '../../support/run';

const csv = (text) => ({ name: 'data.csv', text });
const lines = (...rows) => csv(`${rows.join('\n')}\n`);
const countsOf = ({ fit }) =>
  fit.transitions.map(({ from, to, count }) => `${from}>${to}:${count}`).join(' ');
const messagesOf = ({ diagnostics }) => diagnostics.map(({ message }) => message).join('\n');

async function refusal(data, options = {}) {
  const { report, status } = await attempt('fit', data, options);
  assert.notEqual(status, 0, JSON.stringify(report));
  return report.diagnostics.find(({ severity }) => severity === 'error');
}

describe('reading observations', () => {
  const path = ['run', 'run', 'very idle', 'run', 'very idle', 'very idle', 'run'];
  const expected = 'run>run:1 run>very idle:2 very idle>run:2 very idle>very idle:1';
  const spellings = {
    'no header': lines(...path),
    'a header': lines('State', ...path),
    'a title and empty rows above': lines('Machine 7', '', 'state', ...path, ''),
    'double spacing': csv(['state', ...path].join('\r\n\r\n')),
    'a Markdown fence': lines('```csv', 'state', ...path, '```'),
    'one row': lines(path.join()),
    "R's row names": lines('"","state"', ...path.map((state, at) => `"${at + 1}","${state}"`)),
    'semicolons and other words': lines(
      'Datum;Zustand',
      ...path.map((state, at) => `${at + 1}.2.2024;${state}`),
    ),
    'an unknown heading beside a date': lines(
      'date,mode',
      ...path.map((state, at) => `2024-02-0${at + 1},${state}`),
    ),
    'newest first': lines('step,state', ...path.map((state, at) => `${at},${state}`).reverse()),
    'UTF-16': bytesInput('data.csv', Buffer.from(`\ufeffstate\r\n${path.join('\r\n')}`, 'utf16le')),
  };
  for (const [name, data] of Object.entries(spellings))
    it(`reads a path with ${name}`, async () => assert.equal(countsOf(await run('fit', data)), expected));

  it('counts no step from one subject to the next, however their rows are mixed', async () => {
    const report = await run('fit', lines('patient_id,state', '1,a', '2,b', '1,b', '2,b', '2,a', '1,a'));
    assert.deepEqual([countsOf(report), report.fit.paths], ['a>b:1 b>a:2 b>b:1', 2]);
    assert.equal(report.distribution, undefined);
  });

  it('counts no step across a missing value or an empty row, and says so', async () => {
    for (const gap of ['NA', '#N/A', '#DIV/0!', '']) {
      const report = await run('fit', lines('state', 'a', 'b', 'a', gap, 'a', 'b'));
      assert.equal(countsOf(report), 'a>b:2 b>a:1');
      assert.match(messagesOf(report), /no step is counted/i);
    }
  });

  it('warns where the time starts again with no subject to show it', async () => {
    const log = lines('time,state', '0,a', '2,b', '0.5,b', '3,a');
    const [{ severity, line }] = (await run('fit', log, { times: 'jumps' })).diagnostics;
    assert.deepEqual([severity, line], ['warning', 4]);
  });

  it('takes 2.0 for 2, and orders numbers as numbers', async () => {
    assert.equal(countsOf(await run('fit', lines('10', '2.0', '2', '10.0'))), '2>2:1 2>10:1 10>2:1');
  });

  it('says what it passed over or could not be sure of', async () => {
    assert.match(messagesOf(await run('fit', lines('weather', 'a', 'b', 'a'))), /'weather' occurs only here/);
    assert.equal(
      countsOf(await run('fit', lines('weather', 'a', 'b', 'a'), { column: 'state=weather' })),
      'a>b:1 b>a:1',
    );
    const cows = lines('cow,state', 'x,a', 'x,b', 'y,b', 'y,a');
    assert.match(messagesOf(await run('fit', cows)), /Not read: column 'cow'/);
    assert.equal(countsOf(await run('fit', cows, { column: 'subject=cow' })), 'a>b:1 b>a:1');
    assert.match(messagesOf(await run('fit', lines('state', 'up', 'Up', 'up'))), /'up' and 'Up'/);
    assert.match(messagesOf(await run('fit', lines('state', 1, 2, 'about 2', 1))), /once among numbers/);
  });

  const dates = {
    ISO: ['2024-02-28 06:00', '2024-03-01T18:00:00'],
    zones: ['2024-02-28T07:00+01:00', '2024-03-01T18:00Z'],
    'day first': ['28/02/2024 06:00', '01/03/2024 18:00'],
    'month first': ['2/28/24 6:00 AM', '3/1/24 6:00 PM'],
    names: ['28-Feb-2024 06:00', '"March 1, 2024 18:00"'],
  };
  for (const [name, [first, second]] of Object.entries(dates)) {
    it(`reads dates: ${name}`, async () => {
      const { fit } = await run('fit', lines('time,state', `${first},a`, `${second},b`), { times: 'jumps' });
      assert.deepEqual([fit.unit, fit.transitions[0].value], ['day', 1 / 2.5]);
    });
  }

  it('reads times to the second within a day, and no hour past its end', async () => {
    const log = (last) =>
      lines('time,state', '2024-02-28T06:00:00,a', '2024-02-28 06:00:30Z,a', `2024-02-28T${last},b`);
    assertClose(
      (await run('fit', log('19:21:07'), { times: 'jumps' })).fit.transitions[0].value,
      86_400 / 48_067,
    );
    assert.equal((await refusal(log('25:00:00'))).line, 4);
  });

  it('joins a date and a time of day, and knows months and dates in eight digits', async () => {
    const split = lines('Date,Time,State', '2024-01-01,18:00,a', '2024-01-02,06:00,b');
    assert.equal((await run('fit', split, { times: 'jumps' })).fit.transitions[0].value, 2);
    const monthly = await run('fit', lines('date,state', '2024-01-31,a', '2024-02-29,b', '2024-03-31,a'));
    assert.deepEqual([monthly.fit.kind, monthly.fit.step, monthly.fit.unit], ['dtmc', 1, 'month']);
    const compact = await run('fit', lines('date,state', '20240130,a', '20240131,b', '20240201,a'));
    assert.deepEqual([compact.fit.kind, compact.fit.step, compact.fit.unit], ['dtmc', 1, 'day']);
  });

  it("reads a workbook's times of day and lengths of time", async () => {
    const fitOf = async (rows, options) =>
      (await run('fit', bytesInput('a.xlsx', workbook({ Log: rows })), options)).fit.transitions[0].value;
    const [date, time] = [14, 21].map((format) => (value) => ({ value, format }));
    const log = [
      ['Date', 'Time', 'State'],
      [date(45_292), time(0.75), 'a'],
      [date(45_293), time(0), 'b'],
    ];
    assert.equal(await fitOf(log, { times: 'jumps' }), 4);
    assert.equal(
      await fitOf([
        ['State', 'Duration'],
        ['a', time(1.25)],
        ['b', time(0.5)],
      ]),
      1 / 30,
    );
  });

  it('asks where a date or a number could be read in two ways', async () => {
    const dated = lines('date,state', '01/02/2024,a', '02/02/2024,b');
    assert.match((await refusal(dated)).message, /--dates dmy/);
    assert.equal((await run('fit', dated, { dates: 'mdy' })).fit.unit, 'month');
    const short = lines('date,state', '24-01-30,a', '24-01-31,b', '24-02-01,a');
    assert.match((await refusal(short)).message, /--dates ymd/);
    assert.equal((await run('fit', short, { dates: 'ymd' })).fit.step, 1);
    const timed = lines('state;duration', 'a;1,250', 'b;3');
    assert.match((await refusal(timed)).message, /--decimal comma/);
    assertClose((await run('fit', timed, { decimal: 'comma' })).fit.transitions[0].value, 0.8);
  });

  const errors = [
    [['time,state', '0,a', 'soon,b'], 'bad-number', 3],
    [['date,state', '2023-02-28,a', '2023-02-29,b'], 'bad-number', 3],
    [['state,duration', 'a,1', 'b,-2', 'a,1'], 'bad-number', 3],
    [['state,duration', 'a,1', 'b,', 'a,1'], 'bad-number', 3],
    [['time,state', '0,a', '1,5,b'], 'syntax', 3],
    [['time,state', '0,a', '0,b', '1,a'], 'ambiguous', 3],
    [['year,month,state', '2024,1,a', '2024,2,b'], 'ambiguous', 1],
    [['weather'], 'syntax', undefined],
    [['id,state', '1,a', '2,b'], 'ambiguous', 2],
    [['1,a', '2,b', '3,a'], 'ambiguous', 1],
    [Array.from({ length: 30 }, (_, i) => i / 7), 'ambiguous', 1],
  ];
  for (const [rows, code, line] of errors) {
    it(`refuses ${rows.slice(0, 3).join(' / ')}`, async () => {
      const diagnostic = await refusal(lines(...rows));
      assert.deepEqual([diagnostic.code, diagnostic.line], [code, line]);
    });
  }

  it('answers or refuses, whatever the file holds', async () => {
    const cell = fc.constantFrom(
      'a',
      'b',
      'a',
      '',
      'NA',
      '0',
      '1',
      '2.5',
      '1e308',
      '1e-320',
      '-1',
      '2024-01-31',
      '1/2/24',
      '9:30',
      '"',
      'state',
      '__proto__',
      'x y',
    );
    const header = fc.shuffledSubarray(['state', 'time', 'duration', 'id', 'x'], { maxLength: 3 });
    const options = fc.constantFrom({}, { times: 'visits' }, { times: 'jumps' }, { estimator: 'bootstrap' });
    const table = header.chain((headings) => {
      const width = Math.max(1, headings.length);
      const row = fc.array(cell, { minLength: width, maxLength: width });
      return fc.array(row, { maxLength: 7 }).map((rows) => [headings, ...rows]);
    });
    await fc.assert(
      fc.asyncProperty(table, options, async (rows, given) => {
        const { report, status, files } = await attempt('fit', lines(...rows), { ...given, out: 'm.markov' });
        if (status === 0)
          await run('check', files.get('m.markov'), { absorb: report.fit.kind === 'dtmc' || undefined });
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
