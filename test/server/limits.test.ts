import assert from 'node:assert/strict';
import { cappedNode, OVERSIZED } from '../support/oversized';
import { Client } from './client';

const SOUND = 'dtmc\na -> a : 1\n';

describe('server: input past a limit, under caps on memory and time', () => {
  let client;
  before(async () => (client = await Client.start('stdio', (args) => cappedNode(args, { cpuSeconds: 60 }))));
  after(() => client.stop());
  afterEach(() => client.configure({}));

  /** The server must also answer about that text, and go on to check the next. */
  async function assertStopsAt(limit, text, languageId = 'markov') {
    const file = client.open(text, { languageId });
    assert.match((await file.diagnostic('limit')).message, new RegExp(`markov.limits.${limit}`));
    await Promise.all(
      ['documentSymbol', 'semanticTokens/full', 'completion', 'foldingRange'].map((method) =>
        file.ask(method),
      ),
    );
    await file.close();
    await client.open(SOUND).diagnostic('doeblin');
  }

  for (const { limit, what, extension, text } of OVERSIZED) {
    it(`stops at ${limit}: ${what}`, () =>
      assertStopsAt(limit, text, extension === 'tra' ? 'markov-matrix' : extension));
  }

  for (const limit of ['fileBytes', 'textBytes']) {
    it(`stops at ${limit}, as it is set`, async () => {
      await client.configure({ limits: { [limit]: 1000 } });
      await assertStopsAt(limit, SOUND.padEnd(1001));
    });
  }
});
