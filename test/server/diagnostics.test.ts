import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { attempt, example } from '../support/run';
import { Client, withServer } from './client';

const BAD_ROW = 'dtmc\nmatrix {\n  0.5 0.2\n  0.5 0.5\n}\n';
const ENDLESS = 'dtmc\nlet n = sum(i for i in 0..1e15)\na -> a : 1\n';

describe('server: diagnostics', () => {
  const session = withServer();
  afterEach(() => session.client.configure({}));

  it('marks a bad row, and clears it when it is mended or closed', async () => {
    const file = session.client.open(BAD_ROW);
    const { range, severity } = await file.diagnostic('row-sum');
    assert.deepEqual([file.document.getText(range), severity], ['0.5 0.2', 1]);
    file.change(BAD_ROW.replace('0.2', '0.5'));
    await file.diagnostic('doeblin');
    assert.ok((await file.diagnostics()).every((diagnostic) => diagnostic.severity === 3));
    await file.close();
    await session.client.until(() => session.client.published.get(file.uri).diagnostics.length === 0);
  });

  const MODELS = [
    ['markov', 'a.markov', example('coin-permutations')],
    ['markov', 'b.markov', 'ctmc\nvar x : 0..2 = 0\nevent up rate 1 { x += 1 }'],
    ['markov', 'c.markov', 'dtmc\nparam p =\na -> b : q\nb -> a : 0.5'],
    ['csv', 'd.csv', ',a,b\na,0.5,0.6\nb,x,1\n'],
    ['markov-matrix', 'e.tra', '2 2\n0 1 1\n1 0 1\n'],
    ['prism', 'f.prism', "dtmc\nmodule m\n  x : [0..1];\n  [] true -> (x'=y);\nendmodule\n"],
  ];
  for (const [languageId, name, text] of MODELS) {
    it(`agrees with markov check on ${name}`, async () => {
      const { report } = await attempt('check', { name, text });
      assert.notEqual(report.diagnostics.length, 0);
      const file = session.client.open(text, { languageId });
      await file.diagnostic(report.diagnostics.at(-1).code);
      const shown = (await file.diagnostics()).map(({ code, message, range }) => [
        code,
        message,
        range.start.line + 1,
      ]);
      assert.deepEqual(
        shown.sort(),
        report.diagnostics.map(({ code, message, line = 1 }) => [code, message, line]).sort(),
      );
    });
  }

  it('reads companions from disk, and again when they change', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'markov-'));
    try {
      const rewards = join(folder, 'chain.srew');
      writeFileSync(rewards, '2 1\n7 5\n');
      const uri = pathToFileURL(join(folder, 'chain.tra')).href;
      const file = session.client.open('2 3\n0 0 0.5\n0 1 0.5\n1 0 1\n', {
        languageId: 'markov-matrix',
        uri,
      });
      const [{ relatedInformation }] = await file.diagnostics((all) => all.length > 0);
      assert.equal(relatedInformation[0].location.uri, pathToFileURL(rewards).href);
      writeFileSync(rewards, '2 1\n1 5\n');
      await session.client.connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [] });
      await file.diagnostic('doeblin');
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  it('says when a model was too large to explore', async () => {
    await session.client.open(example('open-queue')).diagnostic('not-explored');
  });

  it('applies a limit as soon as it is set', async () => {
    const file = session.client.open('dtmc\na -> a : (((((1)))))');
    await file.diagnostic('doeblin');
    await session.client.configure({ limits: { nesting: 3 } });
    assert.match((await file.diagnostic('limit')).message, /markov\.limits\.nesting/);
    await file.close();
  });

  it('answers during an endless check, puts other files first, and drops it when the text changes', async () => {
    await session.client.configure({ limits: { evaluationWork: 1e18 } });
    const file = session.client.open(ENDLESS);
    assert.equal((await file.ask('documentSymbol'))[0].name, 'n');
    await session.client.open(BAD_ROW).diagnostic('row-sum');
    assert.equal(session.client.published.get(file.uri), undefined);
    file.change(BAD_ROW);
    await file.diagnostic('row-sum');
  });
});

describe('server: as a process', () => {
  it('serves over standard input and output, and exits cleanly', async () => {
    const client = await Client.start('stdio');
    await client.open(BAD_ROW).diagnostic('row-sum');
    assert.equal(await client.stop(), 0);
  });

  it('survives a check that runs out of memory', async () => {
    const client = await Client.start();
    try {
      await client.configure({ limits: { heapMegabytes: 32, evaluationWork: 1e18 } });
      const file = client.open('dtmc\nlet a = [i for i in 0..1e12 if true]\na -> a : 1');
      assert.match((await file.diagnostic('limit')).message, /memory/);
      file.change(BAD_ROW);
      await file.diagnostic('row-sum');
    } finally {
      await client.stop();
    }
  });
});
