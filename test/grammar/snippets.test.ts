import assert from 'node:assert/strict';
import { parse } from '../../core/language/syntax/parse';
import { unattended } from '../../core/work';
import snippets from '../../syntaxes/markov.snippets.json';
import { assertClose, rewardOf, run } from '../support/run';

/** The text left after accepting every placeholder. */
function accepted({ body }) {
  const text = body.join('\n').replace(/\$\{(\d)\|(\w+)[^}]*\}/g, '$2');
  const defaults = new Map(
    Array.from(text.matchAll(/\$\{(\d):([^}]*)\}/g), ([, stop, value]) => [stop, value]),
  );
  return text.replace(/\$\{\d:([^}]*)\}/g, '$1').replace(/\$(\d)/g, (_, stop) => defaults.get(stop) ?? '');
}

describe('snippets', () => {
  for (const [name, snippet] of Object.entries(snippets)) {
    it(`${name} is ${snippet.isFileTemplate ? 'a model with no warning' : 'well formed'}`, async () => {
      const { diagnostics } = snippet.isFileTemplate
        ? await run('check', accepted(snippet))
        : parse(accepted(snippet), unattended());
      assert.deepEqual(
        diagnostics.filter(({ severity }) => severity !== 'info'),
        [],
      );
    });
  }

  it('the repairable system has a failure rate to sweep', async () => {
    const report = await run('solve', accepted(snippets['Repairable system']), { set: ['lambda=1'] });
    assertClose(rewardOf(report, 'unavailable').value, 2 / 5);
  });
});
