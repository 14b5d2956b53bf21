import assert from 'node:assert/strict';
import { panelPage, standalonePage } from '../../../core/report/page';

const STATE = { title: 'model', parameters: [] };

function exported(parts) {
  return standalonePage({ nonce: 'abc', script: '', style: '', state: STATE, ...parts });
}

describe('the pages of the panel', () => {
  it('denies everything but its own script and style', () => {
    const editor = panelPage({ nonce: 'abc', scriptUri: 'a.js', styleUri: 'a.css', cspSource: 'origin' });
    for (const page of [editor, exported({})]) {
      assert.match(page, /content="default-src 'none';[^"]* script-src 'nonce-abc';/);
      assert.doesNotMatch(page, /unsafe-/);
    }
  });

  it('embeds any text so that it comes back whole and opens no element', () => {
    const title = `</title></script><!--<script>$&"\u2028`;
    const page = exported({ state: { ...STATE, title } });
    assert.equal(page.split('<').length, exported({}).split('<').length);
    assert.equal(JSON.parse(/id="markov-state">(.*?)<\/script>/s.exec(page)[1]).title, title);
  });

  it('keeps a script from ending its own element', () => {
    assert.ok(exported({ script: '"</SCRIPT><!--"' }).includes('"\\x3C/SCRIPT>\\x3C!--"'));
  });

  it("does not give away where the model's file is", () => {
    assert.doesNotMatch(
      exported({ state: { ...STATE, document: 'file:///private/model.markov' } }),
      /private/,
    );
  });
});
