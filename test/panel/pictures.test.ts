import assert from 'node:assert/strict';
import { example } from '../support/run';
import { PanelPage, stateAfter } from './support/panel';
import { THEMES } from './support/themes';

const SEED = { seed: '1' };
const FEW = { samples: 200, ...SEED };

/** A command, its model and options, and the pictures that it must give. */
const CASES = [
  ['check', 'weather', {}, ['State graph']],
  ['check', 'queue-line', {}, ['Transition matrix']],
  [
    'solve',
    'generator',
    {},
    ['Distribution in the long run', 'Probabilities over time', 'Distance to stationarity'],
  ],
  ['solve', 'four-components', { until: 'all_down' }, ['Probability of having arrived']],
  [
    'perfect',
    'weather',
    { coupling: 'inverse', ...FEW },
    ['Coupling from the past', 'The update rule', 'Distribution in the long run', 'Coupling time'],
  ],
  ['perfect', 'queue-line', { coupling: 'inverse', ...FEW }, ['Coupling from the past']],
  [
    'perfect',
    'ising',
    { set: ['n=8'], samples: 8, ...SEED },
    ['The envelope closing in', 'Sampled configurations'],
  ],
  [
    'coupling',
    'weather',
    FEW,
    [
      'Forward coupling against the true law',
      'Forward coupling, step by step',
      'The rules side by side',
      'Mean coupling time',
    ],
  ],
  [
    'regenerative',
    'four-components',
    { estimator: 'bootstrap', cycles: 500, ...SEED },
    ['The path cut into cycles', 'Convergence', 'Bootstrap'],
  ],
  [
    'simulate',
    'queue-line',
    { steps: 20000, ...SEED },
    ['Paths', 'Occupancy', 'Autocorrelation', 'Spectrum'],
  ],
  ['simulate', 'four-components', { until: 'all_down', runs: 100, ...SEED }, ['Hitting times']],
  ['fit', 'machine-log.csv', {}, ['State graph', 'Fitted transitions']],
  ['perfect', 'renewal', FEW, ['The trie, growing and pruned', 'Context tree', 'The update rule by depth']],
  ['simulate', 'dags', { steps: 2000, ...SEED }, ['Final configuration']],
  [
    'perfect',
    'queue-line',
    { sweep: ['lambda=0.5,1'], ...FEW },
    ['customers against lambda', 'loss against lambda'],
  ],
];

const HOSTILE = [
  '<img src=x onerror=alert(1)>',
  '</script><script>alert(1)</script>',
  ']]>&amp;<!--',
  '__proto__',
];

describe('the pictures of the panel', () => {
  const panel = new PanelPage();

  before(() => panel.launch());
  afterEach(() => assert.deepEqual(panel.problems, []));
  after(() => panel.close());

  async function exportedSvg(title) {
    await panel.button(`Export SVG: ${title}`).click();
    const { svg } = await panel.lastSent();
    const parsed = await panel.page.evaluate((source) => {
      const file = new DOMParser().parseFromString(source, 'image/svg+xml');
      return {
        elements: [...file.querySelectorAll('*')].map(({ localName }) => localName),
        text: file.documentElement.textContent,
      };
    }, svg);
    return { svg, ...parsed };
  }

  CASES.forEach(([command, model, options, titles], index) => {
    const theme = THEMES[index % THEMES.length];
    it(`draws ${command} ${model}, accessibly, in the ${theme} theme at 400 px: ${titles.join('; ')}`, async () => {
      await panel.open(
        await stateAfter(
          command,
          model.includes('.') ? { name: model, text: example(model) } : example(model),
          options,
        ),
        { theme, width: 400 },
      );
      for (const title of titles) {
        assert.ok(
          (await panel.figure(title).locator('.drawing svg[aria-label] :is(path, rect)').count()) > 0,
          title,
        );
      }
      assert.doesNotMatch(await panel.page.locator('main').innerHTML(), /NaN|undefined|Infinity/);
      assert.equal(await panel.page.evaluate('document.documentElement.scrollWidth'), 400);
      assert.deepEqual(await panel.accessibilityFindings(), []);
    });
  });

  it('shows the rule by depth only for samples that it drew', async () => {
    for (const [coupling, count] of Object.entries({ regeneration: 1, envelope: 0 })) {
      await panel.open(await stateAfter('perfect', example('autoregression'), { coupling, ...FEW }));
      assert.equal(await panel.figure('Context tree').count(), 1);
      assert.equal(await panel.figure('The update rule by depth').count(), count);
    }
  });

  it('draws an interval that has no end', async () => {
    const state = await stateAfter('perfect', example('weather'), FEW);
    state.result.reports[0].distribution[1].high = 'inf';
    await panel.open(state);
    assert.equal(await panel.page.locator('title', { hasText: 'the interval goes on' }).count(), 1);
    assert.deepEqual(await panel.accessibilityFindings(), []);
  });

  it('cuts the path at the state that is picked', async () => {
    const state = await stateAfter('regenerative', example('weather'), { steps: 2000, ...SEED });
    const { states, visits } = state.result.reports[0].regeneration.pictures.path;
    await panel.open(state);
    const figure = panel.figure('The path cut into cycles');
    for (const [position, name] of states.entries()) {
      await figure.getByRole('combobox', { name: 'Cut at' }).selectOption({ label: name });
      await figure.getByRole('combobox', { name: 'Steps' }).selectOption({ label: String(visits.length) });
      const returns = visits.filter((visit) => visit === position).length - 1;
      assert.match(await figure.innerText(), new RegExp(`enters ${name} .* ${returns} whole cycles`));
    }
  });

  it('exports a picture that stands alone, with its title, labels and legend', async () => {
    await panel.open(await stateAfter('perfect', example('weather'), FEW), { theme: 'dark' });
    const { svg, text } = await exportedSvg('Distribution in the long run');
    assert.doesNotMatch(svg, /var\(|color-mix|color\(|currentcolor/i);
    assert.ok(svg.includes('fill="rgb(31, 31, 31)"'));
    assert.match(text, /Distribution.*cloud.*probability.*95% interval.*exact/s);
  });

  for (const command of ['check', 'solve', 'perfect', 'coupling', 'regenerative', 'simulate']) {
    it(`keeps hostile names as text in what ${command} draws and exports`, async () => {
      const names = HOSTILE.map((name) => `"${name}"`);
      const model = `dtmc\nstates ${names.join(', ')}\nmatrix {\n${'0.1 0.2 0.3 0.4\n0.4 0.3 0.2 0.1\n'.repeat(2)}}\n`;
      const options = {
        perfect: FEW,
        coupling: FEW,
        regenerative: { steps: 2000, ...SEED },
        simulate: { steps: 2000, ...SEED },
      };
      const state = { ...(await stateAfter(command, model, options[command])), title: HOSTILE[1] };
      for (const open of [() => panel.openExported(state), () => panel.open(state)]) {
        await open();
        assert.equal(await panel.page.getByRole('heading', { level: 1 }).innerText(), HOSTILE[1]);
        assert.ok((await panel.page.locator('main').textContent()).includes(HOSTILE[0]));
        assert.equal(await panel.page.locator('main :is(img, script)').count(), 0);
        assert.deepEqual(panel.problems, []);
      }
      const titles = await panel.page.locator('figure h2').allInnerTexts();
      assert.ok(titles.length > 0);
      for (const title of titles) {
        const { elements } = await exportedSvg(title);
        const drawn = ['svg', 'g', 'title', 'text', 'tspan', 'path', 'line', 'rect', 'circle'];
        assert.deepEqual(
          elements.filter((name) => !drawn.includes(name)),
          [],
          title,
        );
      }
    });
  }
});
