import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { examplePath, markov, until } from '../../support/cli';
import { useWorkbench } from './workbench';

/** The language servers of the editor that this test started, whose process group they share. */
function languageServers({ server }) {
  const rows = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,pgid=,args='], { encoding: 'utf8' })
    .split('\n')
    .map((row) => row.trim().split(/\s+/));
  return rows
    .filter(
      ([, group, ...args]) =>
        Number(group) === server.pid && /markov-workbench.*dist\/server\.js/.test(args.join(' ')),
    )
    .map(([pid]) => Number(pid));
}

describe('when things go wrong, in a real VS Code', function () {
  this.timeout(300_000);
  const inEditor = useWorkbench();

  it(
    'restarts a language server that has crashed',
    inEditor(async (workbench) => {
      await workbench.open('weather.markov');
      await workbench.editor.getByText('Perfect Simulation').waitFor();
      const [first] = languageServers(workbench);
      process.kill(first, 'SIGKILL');
      await until('a new server', () => languageServers(workbench).some((pid) => pid !== first));
      await workbench.goTo(7, 11);
      await workbench.page.keyboard.type('2');
      await workbench.errors();
      assert.equal(languageServers(workbench).length, 1);
    }),
  );

  it(
    'marks a result stale once the text changes, and still does after a reload',
    inEditor(async (workbench) => {
      await workbench.open('two-components.markov');
      const { page, panel } = workbench;
      const inline = () =>
        workbench.editor.evaluate((editor) =>
          [...editor.querySelectorAll('.view-line span')]
            .map((span) => editor.ownerDocument.defaultView.getComputedStyle(span, '::after').content)
            .join(),
        );
      await workbench.editor.getByRole('button', { name: 'Run', exact: true }).click();
      await until('the inline result', async () => /→ unavailable = 0\.01/.test(await inline()));
      await panel.getByRole('button', { name: 'Pin' }).click();
      assert.equal(await panel.getByText('Stale').count(), 0);
      await workbench.screenshot('stale-1-fresh');

      await workbench.goTo(4, 19);
      await page.keyboard.type('5');
      await panel.getByText('Stale').first().waitFor();
      assert.match(await inline(), /stale: unavailable/);
      await workbench.screenshot('stale-2-edited');

      await page.keyboard.press('Control+s');
      await until('the save', () =>
        readFileSync(join(workbench.folder, 'two-components.markov'), 'utf8').includes('0.15'),
      );
      await workbench.reload();
      await panel.getByText('Stale').first().waitFor();
      assert.match(await workbench.answer.innerText(), /unavailable/);
      await panel.getByRole('button', { name: 'Run', exact: true }).click();
      await panel.getByText('Stale.').waitFor({ state: 'detached' });
      await workbench.finished();
      await panel.getByText('of an earlier text').waitFor();
      await workbench.screenshot('stale-3-compared');
    }),
  );

  it(
    'tells of a worker that runs out of memory, and the next run works',
    inEditor(async (workbench) => {
      const ring = Array.from({ length: 3e4 }, (_, i) => `s${i} -> s${(i + 1) % 3e4} : 1`);
      await workbench.open('ring.markov', { 'ring.markov': `ctmc\n${ring.join('\n')}\n` });
      const { panel } = workbench;
      await workbench.palette('Markov: Open Preview');
      await panel.getByRole('button', { name: 'Options' }).click();
      await panel.getByText('Reading, limits and threads').click();
      const limit = panel.getByRole('textbox', { name: 'limit', exact: true });
      await limit.fill('heapMegabytes=12');
      await limit.press('Enter');
      await panel.getByText('ran out of memory').waitFor();
      await limit.fill('');
      await limit.press('Enter');
      await panel.getByText('3.33333e-5').first().waitFor();
      assert.equal(await panel.getByText('ran out of memory').count(), 0);
    }),
  );

  it(
    'opens a saved report, and pastes cells as a matrix',
    inEditor(async (workbench) => {
      const saved = markov(['perfect', examplePath('weather'), '--seed', '1', '--json']).stdout;
      await workbench.open('saved.json', { 'saved.json': saved, 'new.markov': 'dtmc\n' });
      const { page, panel } = workbench;
      await workbench.palette('Markov: Open Saved Report');
      await panel.getByRole('figure', { name: 'Coupling from the past' }).waitFor();
      assert.match(await workbench.answer.innerText(), /wet/);

      await page.locator('.command-center-center').click();
      await workbench.pick('new.markov');
      await workbench.editor.getByText('dtmc').waitFor();
      await page.evaluate(() =>
        navigator.clipboard.writeText('\tdry\twet\r\ndry\t90%\t10%\r\nwet\t50%\t50%\r\n'),
      );
      await workbench.goTo(2);
      await page.keyboard.press('Control+v');
      await workbench.editor.getByText(/5\/6/).first().waitFor();
      await workbench.screenshot('pasted');
    }),
  );
});
