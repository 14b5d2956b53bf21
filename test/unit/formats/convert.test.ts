import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeChain } from '../../../core/formats/write/write-chain';
import { unattended } from '../../../core/work';
import { discard, Outputs } from '../../../runtime/outputs';
import { denseOf, modelOf, namesOf, rewardsOf } from '../../support/reading';
import { attempt, codesOf, example } from '../../support/run';

describe('convert', () => {
  it('writes a small chain as a matrix, with its fractions', async () => {
    const { files } = await attempt(
      'convert',
      { name: 'a.csv', text: ',a,b c\na,1/3,2/3\nb c,1,' },
      { out: 'b.markov' },
    );
    assert.equal(
      files.get('b.markov'),
      'dtmc\n\nstates a, "b c"\n\nmatrix {\n  a:     1/3  2/3\n  "b c": 1    0\n}\n',
    );
  });

  it("lists an event model's states in PRISM's files", async () => {
    const text =
      'ctmc\nvar on : bool = true\nevent flip rate 2 { on = not on }\nreward up = on\nreward cost = 3 * on';
    const { report, files } = await attempt('convert', text, { out: 'x/b.tra' });
    assert.deepEqual(report.written, ['x/b.tra', 'x/b.sta', 'x/b.lab', 'x/b.srew']);
    const chain = await modelOf('x/b.tra', files.get('x/b.tra'), { companions: Object.fromEntries(files) });
    const on = namesOf(chain).indexOf('on=true');
    assert.match(files.get('x/b.sta'), /^\(on\)\n0:\((true|false)\)\n/);
    assert.deepEqual(
      [denseOf(chain), [...chain.initial.states]],
      [
        [
          [0, 2],
          [2, 0],
        ],
        [on],
      ],
    );
    assert.deepEqual([rewardsOf(chain).up[on], rewardsOf(chain).cost[on]], [1, 3]);
  });

  it('warns of what a format cannot hold', async () => {
    const text = 'dtmc\na -> b : 1\nb -> a : 1\ninitial { a: 0.9, b: 0.1 }\nreward r = state == a';
    const lost = async (out) =>
      (await attempt('convert', text, { out })).report.diagnostics
        .filter(({ code }) => code === 'not-written')
        .map(({ message }) => /rewards|initial/.exec(message)[0]);
    assert.deepEqual(await lost('b.csv'), ['rewards', 'initial']);
    assert.deepEqual(await lost('b.tra'), ['initial']);
    assert.deepEqual(await lost('b.markov'), []);
  });

  it('writes no cell that a spreadsheet would run', async () => {
    const { files } = await attempt('convert', 'dtmc\n"=1+1" -> "@x" : 1\n"@x" -> "=1+1" : 1', {
      out: 'b.csv',
    });
    assert.equal(files.get('b.csv'), `from/to,"'=1+1","'@x"\n"'=1+1",0,1\n"'@x",1,0\n`);
  });

  it('writes a long CSV as a list, in the order of its states', async () => {
    const text = 'ctmc\nvar n : 0..1200 = 0\nevent up rate 2 when n < 1200 { n += 1 }';
    const { files } = await attempt('convert', text, { out: 'b.csv' });
    const chain = await modelOf('b.csv', files.get('b.csv'));
    assert.deepEqual(
      [chain.kind, chain.size, chain.value.length, namesOf(chain)[1200]],
      ['ctmc', 1201, 1200, 'n=1200'],
    );
  });

  it('writes no .tra that would be read with the files of another chain', async () => {
    const chain = await modelOf('a.markov', 'dtmc\na -> a : 1\nreward r = 1\nreward s = 2');
    const writeBeside = (...names) => {
      const [folder, drafts] = [mkdtempSync(join(tmpdir(), 'markov-')), []];
      const outputs = new Outputs([], (draft) => drafts.push(draft));
      for (const name of names) writeFileSync(join(folder, name), '');
      try {
        writeChain(chain, join(folder, 'b.tra'), outputs.open, unattended());
      } finally {
        outputs.close();
        drafts.forEach(discard);
        assert.equal(readdirSync(folder).length, names.length);
        rmSync(folder, { recursive: true });
      }
    };
    writeBeside('b.tra', 'b.lab', 'b1.srew', 'b.csv', 'b7.tra', 'b7.srew');
    assert.throws(() => writeBeside('b.tra', 'b.srew', 'b3.srew'), /Left over.*b\.srew'.*b3\.srew'/);
    assert.throws(() => writeBeside('b2.tra'), /b2\.srew' would be read with the \.tra of that name/);
  });

  it('refuses an extension that it does not know', async () => {
    const { report, status, files } = await attempt('convert', example('weather'), { out: 'b.doc' });
    assert.deepEqual([status, codesOf(report), files.size], [2, ['usage'], 0]);
  });
});
