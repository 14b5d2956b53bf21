import assert from 'node:assert/strict';
import { attempt, example } from '../support/run';
import { PanelPage, stateAfter } from './support/panel';

const RANGE = { line: 1, column: 1, endLine: 1, endColumn: 2 };
const SWITCH = 'ctmc\nparam a = 1\nparam b = 3\nup -> down : a\ndown -> up : b\nreward off = state == down\n';
const PARAMETERS = [
  { name: 'a', value: '1', range: RANGE },
  { name: 'b', value: '3', range: RANGE },
];

describe('the panel around a result', () => {
  const panel = new PanelPage();
  const answer = () => panel.page.getByRole('region', { name: 'Answer', exact: true });
  const field = (name) => panel.page.getByRole('textbox', { name, exact: true });
  let sampled;

  before(async () => {
    await panel.launch();
    sampled = {
      ...(await stateAfter('perfect', SWITCH, { samples: 2000, seed: 'seven' })),
      parameters: PARAMETERS,
    };
  });
  afterEach(() => assert.deepEqual(panel.problems, []));
  after(() => panel.close());

  it('leads with the estimate, its interval, the exact value, the method and the seed', async () => {
    await panel.open(sampled);
    const text = await answer().innerText();
    assert.match(text, /off\s+0\.2\d+\s+95% interval \[0\.2\d+, 0\.2\d+\]\s+exact 0\.25/);
    assert.ok(text.includes(sampled.result.reports[0].method.reason));
    assert.match(text, /seed seven/);
  });

  it('marks a stale result and a stopped one', async () => {
    await panel.open(sampled);
    assert.equal(await panel.page.getByRole('status').count(), 0);
    await panel.show({
      ...sampled,
      result: { reports: [{ ...sampled.result.reports[0], stopped: true }], stale: true },
    });
    const [stale, stopped] = await panel.page.getByRole('status').allInnerTexts();
    assert.match(stale, /^Stale/);
    assert.match(stopped, /^Stopped.*not exact/);
  });

  it('counts the samples that were drawn, not those asked for', async () => {
    const state = structuredClone(sampled);
    state.result.reports[0].options.samples = 1e10;
    await panel.open(state);
    assert.match(await answer().innerText(), /\b2,000 samples/);
  });

  it('warns that the states seen most often overstate their probabilities', async () => {
    const model = 'dtmc\nvar x : 0..99 = 0\nevent move { x = pick(0..99) }';
    await panel.open(await stateAfter('perfect', model, { samples: 30, coupling: 'inverse', seed: '1' }));
    assert.match(await answer().innerText(), /states seen most.*tend to overstate/s);
  });

  it('says which law each number beside a passage belongs to', async () => {
    const tiles = async (command, options) => {
      await panel.open(await stateAfter(command, SWITCH, { until: 'off', ...options }));
      return answer().locator('dl').innerText();
    };
    assert.match(await tiles('solve'), /if reached\s+1\s+off in the long run\s+0\.25/);
    assert.match(await tiles('solve', { at: 2 }), /by 2\)\s+0\.864665\s+off at time 2\s+0\.2499/);
    await panel.figure('Distribution at time 2').waitFor();
    assert.match(
      await tiles('simulate', { runs: 200, seed: '1' }),
      /exact 1\s+off averaged until a run ends\s+0\b/,
    );
  });

  it('says so when a pinned value belongs to another time', async () => {
    const { result: pinned } = await stateAfter('solve', SWITCH);
    await panel.open({ ...(await stateAfter('solve', SWITCH, { at: 0.1 })), pinned });
    assert.match(await answer().innerText(), /pinned 0\.25 \(1\/4\) in the long run/);
  });

  it('names the points of a sweep that failed, and keeps each note with its point', async () => {
    await panel.open(await stateAfter('solve', SWITCH, { at: 2, sweep: ['a=-1,1,0'] }));
    assert.match(
      await answer().innerText(),
      /Error: At a = -1: .*At time 2\. There is no value at 1 point.*-1\s+no answer/s,
    );
    const point = panel.page.getByRole('combobox', { name: 'Details for' });
    assert.equal(await point.inputValue(), '1');
    assert.doesNotMatch(await panel.page.locator('main').innerText(), /absorbing/);
    await point.selectOption({ label: 'a = 0' });
    await panel.page.getByText(/absorbing state/).waitFor();
  });

  it('offers no Pin on a saved report, which has no next run', async () => {
    await panel.open({ ...sampled, document: undefined });
    assert.deepEqual([await answer().count(), await panel.button('Pin').count()], [1, 0]);
  });

  it('shows progress, and cancels', async () => {
    await panel.open({ ...sampled, progress: { stage: 'Sampling', fraction: 0.4 } });
    assert.equal(await panel.page.getByRole('progressbar').evaluate((bar) => bar.value), 0.4);
    assert.match(await answer().innerText(), /so far/);
    await panel.button('Cancel').press('Enter');
    assert.deepEqual(await panel.lastSent(), { type: 'cancel' });
  });

  it('runs and saves what the form holds, by keyboard', async () => {
    await panel.open(sampled);
    await panel.button('Options').press('Enter');
    await field('samples').fill('1e5');
    await field('a').fill('1,2');
    await field('b').fill('5');
    await field('b').press('Enter');
    const request = {
      command: 'perfect',
      options: { samples: '1e5', seed: 'seven', set: ['b=5'], sweep: ['a=1,2'] },
    };
    assert.deepEqual(await panel.lastSent(), { type: 'run', ...request });
    await panel.button('Save as run line').press('Enter');
    assert.deepEqual(await panel.lastSent(), { type: 'saveRunLine', ...request });
  });

  it('keeps what is being typed while states arrive, and refuses a bad value', async () => {
    await panel.open(sampled);
    await panel.button('Options').click();
    await field('samples').fill('plenty');
    await panel.show({ ...sampled, result: { ...sampled.result, stale: true } });
    await panel.button('Run').click();
    assert.match(await panel.page.getByRole('alert').innerText(), /samples must be a whole number.*'plenty'/);
    assert.equal((await panel.lastSent()).type, 'ready');
  });

  it('repeats a run from its reported seed', async () => {
    const first = await stateAfter('perfect', SWITCH, { samples: 300 });
    await panel.open(first);
    await panel.button('Run again with this seed').click();
    const { command, options } = await panel.lastSent();
    const { report } = await attempt(command, SWITCH, options);
    assert.deepEqual({ ...report, timing: 0 }, { ...first.result.reports[0], timing: 0 });
  });

  it('pins a result and shows it beside the next', async () => {
    const [before, after] = [
      await stateAfter('solve', SWITCH),
      await stateAfter('solve', SWITCH, { set: ['a=3'] }),
    ];
    await panel.open(before);
    await panel.button('Pin').click();
    assert.deepEqual(await panel.lastSent(), { type: 'pin' });
    await panel.show({ ...after, pinned: before.result });
    assert.match(await answer().innerText(), /off\s+0\.5.*\s+pinned 0\.25/);
    await panel.button('Unpin').click();
    assert.deepEqual(await panel.lastSent(), { type: 'unpin' });
  });

  it('plots a sweep over two parameters, with a curve for each value of one', async () => {
    await panel.open(await stateAfter('solve', SWITCH, { sweep: ['b=1,3', 'a=1:1:3'] }));
    assert.deepEqual(await panel.figure('off against a').getByRole('listitem').allInnerTexts(), [
      'b = 1',
      'b = 3',
    ]);
    const rows = await panel.page.getByRole('table', { name: 'Sweep' }).getByRole('row').allInnerTexts();
    assert.match(rows.at(-2), /^3\s+2\s+0\.4\b/);
    await panel.page.getByRole('combobox', { name: 'Along' }).selectOption('b');
    await panel.figure('off against b').waitFor();
  });

  it('keeps the sweeps of two run lines apart', async () => {
    await panel.open(await stateAfter('run', `${SWITCH}run solve sweep=a=1,2\nrun solve sweep=b=1,4,9\n`));
    const rows = () => panel.page.getByRole('table', { name: 'Sweep' }).getByRole('row').allInnerTexts();
    assert.match((await rows()).at(-1), /^2\s+0\.4\b/);
    await panel.page.getByRole('combobox', { name: 'Report' }).selectOption({ index: 1 });
    await panel.figure('off against b').waitFor();
    assert.match((await rows()).at(-1), /^9\s+0\.1\b/);
  });

  it('says why there is no answer, and leads to the place', async () => {
    await panel.open(await stateAfter('solve', 'dtmc\nmatrix {\n  0.5 0.2\n  0.5 0.5\n}\n'));
    assert.equal(await answer().count(), 0);
    assert.match(await panel.page.getByRole('list', { name: 'Diagnostics' }).innerText(), /^Error:.*0\.7/);
    await panel.button('line 3').click();
    assert.equal((await panel.lastSent()).range.line, 3);
  });

  it('goes from a state of the preview to its row', async () => {
    const { report } = await attempt('check', example('weather'));
    await panel.open({
      document: 'file:///weather.markov',
      title: 'weather',
      parameters: [],
      preview: report,
    });
    await panel.figure('State graph').getByRole('button', { name: /^rain/ }).press('Enter');
    const { range } = await panel.lastSent();
    assert.match(example('weather').split('\n')[range.line - 1], /rain/);
  });

  it('comes back after a reload, but never with estimates that were unfinished', async () => {
    await panel.open(sampled);
    await panel.show({ ...sampled, title: 'running', progress: { stage: 'Sampling' } });
    await panel.page.reload();
    assert.match(await answer().innerText(), /seed seven/);
    assert.deepEqual(await panel.lastSent(), { type: 'ready', saved: sampled });
  });

  it('pages, sorts, filters and copies a table of 100,000 rows', async () => {
    const state = await stateAfter('solve', SWITCH);
    const total = (100000 * 100001) / 2;
    state.result.reports[0].distribution = Array.from({ length: 100000 }, (_, i) => ({
      state: `s${i}`,
      value: (i + 1) / total,
    }));
    await panel.open(state);
    const title = 'Long-run distribution';
    const table = panel.page.getByRole('table', { name: title });
    const first = table.getByRole('rowheader').first();
    assert.equal(await table.getByRole('rowheader').count(), 20);
    await table.getByRole('button', { name: 'probability' }).press('Enter');
    assert.equal(await first.innerText(), 's99999');
    await panel.button(`Next page: ${title}`).press('Enter');
    assert.equal(await first.innerText(), 's99979');
    await panel.page.getByRole('searchbox', { name: `Filter: ${title}` }).fill('s1234');
    await panel.button(`Copy: ${title}`).click();
    await panel.page.getByText('Copied').waitFor();
    const lines = (await panel.page.evaluate('navigator.clipboard.readText()')).trim().split('\n');
    assert.deepEqual(
      [lines.length, lines[0], lines.at(-1)],
      [12, 'state\tprobability', `s1234\t${1235 / total}`],
    );
  });

  it('asks the editor for each export', async () => {
    await panel.open(sampled);
    for (const format of ['csv', 'json', 'html']) {
      await panel.button(`Export ${format.toUpperCase()}`).click();
      assert.deepEqual(await panel.lastSent(), { type: 'export', format });
    }
  });

  it('works as an exported page, without the controls that need an editor', async () => {
    await panel.openExported(sampled);
    assert.match(await answer().innerText(), /exact 0\.25/);
    assert.equal(
      await panel.page.getByRole('button', { name: /^(Run|Pin|Export (CSV|JSON|HTML))/ }).count(),
      0,
    );
    const [download] = await Promise.all([
      panel.page.waitForEvent('download'),
      panel.button('Export SVG: Distribution in the long run').click(),
    ]);
    assert.equal(download.suggestedFilename(), 'distribution-in-the-long-run.svg');
    for (const colorScheme of ['dark', 'light']) {
      await panel.page.emulateMedia({ colorScheme });
      const paper = await panel.page.evaluate('getComputedStyle(document.body).backgroundColor');
      assert.equal(paper === 'rgb(255, 255, 255)', colorScheme === 'light');
      assert.deepEqual(await panel.accessibilityFindings(), []);
    }
  });

  it('still shows the numbers of a report whose pictures it cannot read', async () => {
    const state = structuredClone(sampled);
    state.result.reports[0].perfect.pictures = { diagrams: [{ view: 'of another version' }] };
    await panel.open(state);
    await panel.page.getByText('could not be drawn').waitFor();
    assert.match(await answer().innerText(), /exact 0\.25/);
    await panel.show(sampled);
    await panel.figure('Coupling from the past').waitFor();
    panel.problems = [];
  });
});
