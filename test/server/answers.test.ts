import assert from 'node:assert/strict';
import { example } from '../support/run';
import { withServer } from './client';

describe('server: hints, hovers and lenses', () => {
  const session = withServer();

  async function hints(file, last) {
    const all = await file.askUntil('inlayHint', (found) => found.some(({ label }) => label.includes(last)));
    return all.map(({ position, label }) => `${position.line} ${label}`);
  }

  async function hover(text, at, awaited = /./) {
    const file = session.client.open(text.replace(at, `‸${at}`));
    return (await file.askUntil('hover', (found) => awaited.test(found?.contents.value))).contents.value;
  }

  it('hints at exact answers, and follows edits', async () => {
    const file = session.client.open(example('weather'));
    assert.deepEqual(await hints(file, 'π'), [
      '8 = 0.500 (1/2)',
      '6 π(sun) = 0.3214 (9/28)',
      '7 π(cloud) = 0.3571 (5/14)',
      '8 π(rain) = 0.3214 (9/28)',
      '11 probability = 0.3214 (9/28)',
    ]);
    file.change(
      'ctmc\nparam p = 2\nlet q = 1 / p\nvar x : 0..1\nevent e rate q + x { x = 1 - x }\nreward r = 8 * x',
    );
    assert.deepEqual(await hints(file, 'mean'), ['2 = 0.500 (1/2)', '0 2 states', '5 mean = 2']);
  });

  it('gives no answer for a model with errors, or when told not to', async () => {
    const file = session.client.open('dtmc\nmatrix { 1/4 rest; 1 1 }');
    assert.deepEqual(await hints(file, '='), ['1 = 0.750 (3/4)']);
    await session.client.configure({ hints: { exactAnswers: false } });
    file.change('dtmc\nmatrix { 1/4 rest; 1 0 }');
    assert.deepEqual(await hints(file, '='), ['1 = 0.750 (3/4)']);
    await session.client.configure({});
  });

  it('describes a state by its class and times', async () => {
    const recurrent = await hover(example('two-components'), 'down    ->', /probability/);
    assert.match(recurrent, /`down`: recurrent/);
    assert.match(
      recurrent,
      /probability: 0\.0163934 \(1\/61\)\n- Mean holding time: 1\n- Mean return time: 61$/,
    );
    const split = 'dtmc\na -> b : 1/4\na -> d : rest\nb -> c : 1\nc -> b : 1\nd -> d : 1';
    assert.match(await hover(split, 'a ->', /probability/), /transient/);
    assert.match(
      await hover(split, 'b -> c', /probability/),
      /period 2[^]*0\.125 \(1\/8\)[^]*return time: 2 steps/,
    );
    assert.match(await hover(split, 'd -> d', /probability/), /absorbing/);
  });

  it('gives the Doeblin coefficient, its bound and alias tables on a matrix', async () => {
    for (const at of ['matrix', '3/4']) {
      const text = await hover(example('weather'), at, /Doeblin/);
      assert.match(text, /Doeblin coefficient: 0\.250\. Bound on the mean coupling time: 4 steps/);
      assert.match(text, /Alias table of `cloud`/);
    }
  });

  it('explains names, functions and options', async () => {
    const text = 'ctmc\n# Failures an hour.\nparam p = 1/3\na -> b : sqrt(p)\nrun perfect coupling=alias';
    assert.match(
      await hover(text, 'p)', /Value/),
      /param p = 1\/3[^]*0\.333333 \(1\/3\)[^]*Failures an hour/,
    );
    assert.match(await hover(text, 'sqrt'), /square root/);
    assert.match(await hover(text, 'coupling'), /`inverse`[^]*Default: `auto`/);
  });

  it("keeps the model's own text from becoming markup", async () => {
    const name = JSON.stringify('`` [x](command:a)\n<img src=x>');
    const state = await hover(`dtmc\n${name} -> ${name} : 1`, name, /absorbing/);
    assert.ok(state.startsWith('State ``` `` [x](command:a) <img src=x> ```:'));
    const comment = await hover('dtmc\nparam p = 1 # ![x](y) <b>\na -> a : p', 'p =');
    assert.ok(comment.endsWith('\\!\\[x\\]\\(y\\) \\<b\\>'));
  });

  it('answers for other formats too', async () => {
    const file = session.client.open(',a,b\n‸a,0.5,0.5\nb,1,0\n', { languageId: 'csv' });
    assert.match((await hints(file, 'π')).join(), /1 π\(a\) = 0\.6667/);
    assert.match((await file.ask('hover')).contents.value, /State `a`/);
    assert.equal((await file.ask('codeLens'))[0].range.start.line, 0);
  });

  it('puts the hint of a PRISM label at the end of its line', async () => {
    const label = 'label "on" = x = 1;';
    const file = session.client.open(
      `dtmc\nmodule m\nx : [0..1];\n[] true -> (x'=1);\nendmodule\n${label}\n`,
      { languageId: 'prism' },
    );
    const all = await file.askUntil('inlayHint', (found) => found.length > 0);
    assert.deepEqual(all.find((hint) => hint.label === 'probability = 1').position, {
      line: 5,
      character: label.length,
    });
  });

  it('names the PRISM labels that share a line', async () => {
    const labels = 'label "on" = x = 1; label "off" = x = 0;';
    const file = session.client.open(
      `dtmc\nmodule m\nx : [0..1];\n[] true -> (x'=1);\nendmodule\n${labels}`,
      {
        languageId: 'prism',
      },
    );
    assert.deepEqual((await hints(file, 'off')).slice(1), [
      '5 probability of on = 1',
      '5 probability of off = 0',
    ]);
  });

  it('puts lenses over the header and each run line', async () => {
    const file = session.client.open(example('weather'));
    const lenses = (await file.ask('codeLens')).map(({ range, command }) => [
      range.start.line,
      command.command,
      ...command.arguments,
    ]);
    const commands = ['solve', 'perfect', 'regenerative', 'simulate', 'coupling', 'openPreview'];
    assert.deepEqual(lenses, [
      ...commands.map((name) => [1, `markov.${name}`, file.uri]),
      [13, 'markov.runLine', file.uri, 13],
    ]);
  });
});
