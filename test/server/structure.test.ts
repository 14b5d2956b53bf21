import assert from 'node:assert/strict';
import { example } from '../support/run';
import { withServer } from './client';

describe('server: navigation and layout', () => {
  const session = withServer();

  /** Each «marked» word is an occurrence of the name at the cursor; the first is its definition. */
  const OCCURRENCES = {
    'a param, in run lines too':
      'ctmc\nparam «p» = 1\nlet f(p) = p\na -> b : f(«‸p»)\nrun solve set=«p»=2 sweep="«p»=1,2"',
    'a state, beside a reward and a param of its name':
      'ctmc\nparam up = 1\n«up» -> b : up\ninitial «‸up»\nreward up = state in {«up»}\nreward c = { «up»: up }\nrun regenerative state=«up»',
    'a reward': 'ctmc\na -> b : 1\nreward «b» = state == b\nrun solve until=«‸b»',
    'an index, which others shadow':
      'dtmc\nvar x : 0..9\nevent e(«i» in 0..1) { x = «‸i» + sum(i for i in 0..«i»)\n let i = «i»; x = i }',
    'a variable in half-typed text': 'dtmc\nvar «x» : 0..9\nevent e when «x» > {\n}\nevent f { «‸x» += «x» *',
    'a symbol': 'source\nalphabet «a», b\ncontext «‸a»^2 b : 1, 0\nreward r = past(1) == «a»',
  };
  for (const [name, marked] of Object.entries(OCCURRENCES)) {
    it(`finds and renames ${name}`, async () => {
      const file = session.client.open(marked.replace(/[«»]/g, ''));
      const found = await file.ask('references', { context: { includeDeclaration: true } });
      assert.deepEqual(await file.ask('definition'), found[0]);
      assert.equal((await file.ask('documentHighlight')).length, found.length);
      const { changes } = await file.ask('rename', { newName: 'fresh' });
      assert.deepEqual(
        changes[file.uri].map(({ range }) => range),
        found.map(({ range }) => range),
      );
      assert.equal(file.apply(changes[file.uri]), marked.replace(/«[^»]*»/g, 'fresh'));
    });
  }

  it('quotes a new state name where it must', async () => {
    const file = session.client.open('dtmc\n‸a -> a : 1');
    assert.equal((await file.ask('prepareRename')).placeholder, 'a');
    const { changes } = await file.ask('rename', { newName: 'say "a"' });
    assert.equal(file.apply(changes[file.uri]), 'dtmc\n"say \\"a\\"" -> "say \\"a\\"" : 1');
  });

  for (const [reason, text, newName] of [
    ['another state', 'ctmc\n‸a -> b : 1', 'b'],
    ['a capture', 'ctmc\nparam ‸p = 1\nlet f(k) = k * p', 'k'],
    ['a word in use', 'dtmc\nparam ‸p = 1\nmatrix { p rest; 1 0 }', 'rest'],
    ['another event', 'dtmc\nevent ‸e { }\nevent f { }', 'f'],
    ['no name', 'ctmc\nparam ‸p = 1', 'p q'],
    ['a state that is used as a number', 'ctmc\n‸1 -> 2 : 1\nreward r = state', '5'],
    ['a built-in', 'ctmc\nparam p = ‸exp(1)', 'f'],
  ]) {
    it(`refuses a rename: ${reason}`, () =>
      assert.rejects(session.client.open(text).ask('rename', { newName }), { code: -32803 }));
  }

  it('outlines a model', async () => {
    const symbols = await session.client.open(example('weather')).ask('documentSymbol');
    const names = symbols.map(({ name, children = [] }) =>
      [name, ...children.map((child) => child.name)].join(' '),
    );
    assert.deepEqual(names, ['states sun cloud rain', 'matrix sun cloud rain', 'wet', 'run perfect']);
  });

  it('folds blocks and comments', async () => {
    const folds = await session.client.open(`# more\n${example('ising-parallel')}`).ask('foldingRange');
    assert.deepEqual(
      folds.map(({ startLine, endLine }) => `${startLine}-${endLine}`),
      ['11-15', '12-14', '0-1'],
    );
  });

  it('colours names by what they are', async () => {
    const file = session.client.open('ctmc\nparam rate = exp(1)\nrun -> b : rate');
    const { tokenTypes, tokenModifiers } =
      session.client.initialized.capabilities.semanticTokensProvider.legend;
    const { data } = await file.ask('semanticTokens/full');
    const tokens = [];
    for (let at = 0; at < data.length; at += 5) {
      tokens.push(
        [
          ...data.slice(at, at + 3),
          tokenTypes[data[at + 3]],
          ...tokenModifiers.filter((_, bit) => (data[at + 4] >> bit) & 1),
        ].join(' '),
      );
    }
    assert.deepEqual(tokens, [
      '1 6 4 variable declaration readonly',
      '0 7 3 function defaultLibrary',
      '1 0 3 enumMember declaration',
      '0 7 1 enumMember declaration',
      '0 4 4 variable readonly',
    ]);
  });

  it('formats a model, but not broken text or another format', async () => {
    const format = (file) => file.ask('formatting', { options: { tabSize: 2, insertSpaces: true } });
    const file = session.client.open('dtmc\nmatrix {\n0.25 rest # a\n1 0\n}');
    assert.equal(file.apply(await format(file)), 'dtmc\nmatrix {\n  0.25  rest  # a\n  1     0\n}\n');
    assert.deepEqual(await format(file), []);
    assert.deepEqual(await format(session.client.open('dtmc\nmatrix   {')), []);
    assert.deepEqual(await format(session.client.open('1,  0', { languageId: 'csv' })), []);
  });

  it('answers every request at every point while a model is typed', async () => {
    const text =
      'ctmc\nvar q[2] : {0, 1}\nevent e(i in 0..1) rate min(i, 1) { if q[i] > 0 { q[i] = 0 } }\n"a" -> b : 1\nmatrix { a: 1 }\nrun solve set=p=1';
    const file = session.client.open('');
    for (let length = 0; length <= text.length; length++) {
      file.change(text.slice(0, length));
      file.position = file.document.positionAt(length);
      const methods = [
        'completion',
        'hover',
        'signatureHelp',
        'documentSymbol',
        'foldingRange',
        'semanticTokens/full',
        'codeLens',
        'codeAction',
        'inlayHint',
      ];
      await assert.doesNotReject(
        Promise.all(methods.map((method) => file.ask(method, { context: { diagnostics: [] } }))),
      );
    }
  });
});
