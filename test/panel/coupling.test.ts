import assert from 'node:assert/strict';
import { example } from '../support/run';
import { PanelPage, stateAfter } from './support/panel';

describe('the lesson on coupling', () => {
  const panel = new PanelPage();
  const diagram = () => panel.figure('Coupling from the past');
  const narration = () => diagram().locator('.narration').innerText();
  let weather;

  before(async () => {
    await panel.launch();
    weather = await stateAfter('perfect', example('weather'), {
      samples: 200,
      coupling: 'inverse',
      seed: '1',
    });
  });
  afterEach(() => assert.deepEqual(panel.problems, []));
  after(() => panel.close());

  it('steps through every attempt of every sample, and agrees with the sampler', async () => {
    await panel.open(weather);
    const { diagrams } = weather.result.reports[0].perfect.pictures;
    assert.ok(diagrams.some(({ attempts }) => attempts.length > 1));
    for (const [index, { attempts, sample }] of diagrams.entries()) {
      await diagram().getByRole('combobox', { name: 'Sample' }).selectOption({ index });
      const slider = diagram().getByRole('slider', { name: 'Scrub' });
      await slider.press('Home');
      const told = [await narration()];
      for (let left = Number(await slider.getAttribute('max')); left > 0; left--) {
        await slider.press('ArrowRight');
        told.push(await narration());
      }
      assert.match(told[0], /running for ever/);
      const failures = told.filter((words) => /disagree: they are in [23] different/.test(words));
      assert.equal(failures.length, attempts.length - 1);
      assert.ok(
        told.at(-1).startsWith(`Every start at time −${attempts.at(-1)} leads to state ${sample} at time 0.`),
      );
      assert.equal(await diagram().locator('text[font-weight="700"] title').textContent(), sample);
    }
  });

  it('shows the attempts that would have failed, where the sampler goes straight to one that works', async () => {
    const state = await stateAfter('perfect', example('forward-trap'), {
      samples: 200,
      coupling: 'doeblin',
      seed: '1',
    });
    const { diagrams } = state.result.reports[0].perfect.pictures;
    await panel.open(state);
    await diagram()
      .getByRole('combobox', { name: 'Sample' })
      .selectOption({ index: diagrams.findIndex(({ steps }) => steps.length > 1) });
    await diagram().getByRole('slider').press('Home');
    await diagram().getByRole('slider').press('ArrowRight');
    assert.match(await narration(), /disagree.*before time −1/);
  });

  it('stands still until asked, then plays, pauses and steps', async () => {
    await panel.open(weather);
    const slider = diagram().getByRole('slider');
    const press = (name) => diagram().getByRole('button', { name, exact: true }).press('Enter');
    assert.equal(await slider.inputValue(), await slider.getAttribute('max'));
    await panel.page.clock.install();
    await press('Play');
    assert.equal(await slider.inputValue(), '0');
    while ((await slider.inputValue()) === '0') await panel.page.clock.runFor(1000);
    assert.match(await panel.figure('The update rule').innerText(), /this step: u = 0\.\d\d/);
    await press('Pause');
    const paused = Number(await slider.inputValue());
    await press('Step back');
    assert.equal(Number(await slider.inputValue()), paused - 1);
    await press('Step forward');
    assert.equal(Number(await slider.inputValue()), paused);
  });

  it('shows that forward coupling is biased, and where its runs end', async () => {
    await panel.open(await stateAfter('coupling', example('forward-trap'), { samples: 200, seed: '1' }));
    assert.match(
      await panel.figure('Forward coupling against the true law').innerText(),
      /gives state 0 with probability 1, where the truth is 0\.667/,
    );
    const runs = await panel.figure('Forward coupling, step by step').getByRole('option').allInnerTexts();
    assert.ok(runs.length > 1);
    for (const run of runs) assert.match(run, /meets in 0 after/);
  });

  it('claims no bias where there is none', async () => {
    await panel.open(
      await stateAfter('coupling', 'dtmc\nmatrix {\n 1/4 3/4\n 1/4 3/4\n}', {
        samples: 200,
        coupling: 'inverse',
        seed: '1',
      }),
    );
    assert.match(await panel.figure('Forward coupling against the true law').innerText(), /no bias shows/);
  });

  it('grows the trie of a source from the first draw, and prunes it to the sampled symbol', async () => {
    const state = await stateAfter('perfect', example('renewal'), { samples: 20, seed: '1' });
    const [{ symbol }] = state.result.reports[0].source.pictures.traces;
    await panel.open(state);
    const trie = panel.figure('The trie, growing and pruned');
    await trie.getByRole('combobox', { name: 'Sample' }).selectOption({ index: 0 });
    await trie.getByRole('slider').press('Home');
    assert.match(await trie.innerText(), /Time 0\..*go back one step/);
    await trie.getByRole('slider').press('End');
    assert.match(
      await trie.innerText(),
      new RegExp(`root is left: every past gives symbol ${symbol} at time 0`),
    );
  });

  it('replays a lattice from undecided to decided', async () => {
    await panel.open(await stateAfter('perfect', example('ising'), { samples: 4, set: ['n=12'], seed: '1' }));
    const closing = panel.figure('The envelope closing in');
    const hatching = closing.locator('rect[fill^="url"]');
    assert.equal(await hatching.count(), 0);
    await closing.getByRole('slider').press('Home');
    assert.match(await closing.innerText(), /100% of the cells are undecided/);
    assert.equal(await hatching.count(), 1);
  });
});
