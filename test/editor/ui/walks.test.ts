import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { until } from '../../support/cli';
import { useWorkbench } from './workbench';

describe('four new users, in a real VS Code', function () {
  this.timeout(300_000);
  const inEditor = useWorkbench();

  it(
    'a student opens the walkthrough and learns why forward coupling is biased',
    inEditor(async (workbench) => {
      await workbench.open();
      const { page, panel } = workbench;
      await workbench.palette('Welcome: Open Walkthrough...');
      await workbench.pick('Exact samples from a Markov chain');
      const step = async (title, button) => {
        await page.locator('.getting-started-step', { hasText: title }).locator('.step-title').click();
        await page.locator('.getting-started-step.expanded .monaco-button', { hasText: button }).click();
      };
      await step('Open a small chain', 'Open the example');
      await workbench.editor.getByText('Trajectories can only meet').waitFor();
      await workbench.screenshot('student-1-example');

      await step('Solve it exactly', 'Solve Exactly');
      await panel.getByText('2/3').first().waitFor();
      await workbench.screenshot('student-2-truth');

      await step('See forward coupling fail', 'Compare Couplings');
      await panel
        .getByRole('figure', { name: 'Forward coupling against the true law' })
        .scrollIntoViewIfNeeded();
      assert.match(
        await panel.getByRole('table', { name: /forward coupling/i }).innerText(),
        /^1\s+0\.333\s+0\s/m,
      );
      await workbench.screenshot('student-3-bias');

      await step('Couple from the past', 'Run Perfect Simulation');
      await workbench.finished();
      const diagram = panel.getByRole('figure', { name: 'Coupling from the past' });
      await diagram.getByRole('button', { name: 'Play' }).click();
      await workbench.screenshot('student-4-from-the-past');
      assert.deepEqual(workbench.violations, []);
    }),
  );

  it(
    'an analyst mends a credit-migration CSV and reads the 10-year default probability',
    inEditor(async (workbench) => {
      await workbench.open('credit-migration.csv');
      const { panel } = workbench;
      await workbench.palette('Markov: Open Preview');
      await workbench.errors();
      await panel.getByText("'Default' has no row").waitFor();
      await workbench.screenshot('analyst-1-no-default-row');

      await workbench.goTo(2, 35);
      await workbench.quickFix('absorbing');
      await workbench.errors('detached');
      await panel.getByRole('figure', { name: 'State graph' }).waitFor();
      await workbench.screenshot('analyst-2-mended');

      await panel.getByRole('button', { name: 'Options' }).click();
      await panel.getByRole('textbox', { name: 'at', exact: true }).fill('10');
      await panel.getByRole('textbox', { name: 'until', exact: true }).fill('Default');
      await panel.getByRole('button', { name: 'Run', exact: true }).click();
      await workbench.finished();
      // The last column of the matrix's tenth power, by numpy.
      const row = panel.getByRole('row', { name: /^BBB .*0\.111407/ });
      await row.scrollIntoViewIfNeeded();
      await workbench.screenshot('analyst-3-ten-years');
      assert.match(await workbench.answer.innerText(), /0\.00671618/);
    }),
  );

  it(
    'an engineer writes a repairable system, mends three typos, sweeps it and exports a report',
    inEditor(async (workbench) => {
      await workbench.open('plant.markov', { 'plant.markov': '' });
      const { page, panel } = workbench;
      await workbench.goTo(1);
      await page.keyboard.type('repair');
      const snippet = page.locator('.suggest-widget .monaco-list-row', { hasText: 'repairable' }).first();
      await workbench.summon(snippet, 'Control+Space');
      await snippet.click();
      for (let stop = 0; stop < 2; stop++) await page.keyboard.press('Tab');
      await page.keyboard.type(
        'reward load = lamda * (state == one_up)\nreward fine = state == both_upp\nrewrd rate = mu\n',
      );
      await until(
        'three errors',
        async () => (await workbench.editor.locator('.squiggly-error').count()) === 3,
      );
      await workbench.screenshot('engineer-1-typos');

      for (const [line, column, name] of [
        [14, 16, 'lambda'],
        [15, 26, 'both_up'],
        [16, 2, 'reward'],
      ]) {
        await workbench.goTo(line, column);
        await workbench.quickFix(`'${name}'`);
      }
      await workbench.errors('detached');
      await workbench.editor
        .getByText(/0\.01639.*1\/61/)
        .first()
        .waitFor();
      await workbench.palette('Markov: Open Preview');
      await panel.getByRole('textbox', { name: 'lambda' }).fill('0.1:0.1:0.5');
      await panel.getByRole('button', { name: 'Run', exact: true }).click();
      await panel.getByRole('figure', { name: 'unavailable against lambda' }).waitFor();
      await workbench.finished();
      await workbench.screenshot('engineer-2-sweep');

      await panel.getByRole('button', { name: 'Export HTML' }).click();
      const path = await workbench.saveAs('report.html');
      await until('the report', () => existsSync(path));
      const { reports } = JSON.parse(
        /id="markov-state">(.*?)<\/script>/.exec(readFileSync(path, 'utf8'))[1],
      ).result;
      // 2 lambda^2 / (1 + 2 lambda + 2 lambda^2) at lambda = 1/2.
      assert.equal(reports.at(-1).rewards[0].fraction, '1/5');
    }),
  );

  it(
    'a researcher samples a PRISM model, cancels, and runs it again from the reported seed',
    inEditor(async (workbench) => {
      await workbench.open('tandem-queue.sm');
      const { panel } = workbench;
      const samples = panel.getByRole('textbox', { name: 'samples', exact: true });
      const run = panel.getByRole('button', { name: 'Run', exact: true });
      await workbench.palette('Markov: Run Perfect Simulation');
      await workbench.finished();
      const first = await workbench.answer.innerText();
      const seed = /seed (\d+)/.exec(first)[1];
      await workbench.screenshot('researcher-1-sampled');

      await panel.getByRole('button', { name: 'Options' }).click();
      await samples.fill('1e10');
      await run.click();
      await panel.getByRole('progressbar').waitFor();
      await workbench.answer.waitFor();
      await workbench.screenshot('researcher-2-running');
      await panel.getByRole('button', { name: 'Cancel' }).click();
      await panel.getByText('Cancelled').waitFor();
      await panel.getByText('Stopped').first().waitFor();
      await workbench.screenshot('researcher-3-cancelled');

      await samples.fill('');
      await panel.getByRole('textbox', { name: 'seed', exact: true }).fill(seed);
      await run.click();
      await panel.getByText('Cancelled').waitFor({ state: 'detached' });
      await workbench.finished();
      const untimed = (text) => text.replace(/[\d.]+ m?s\b/g, '');
      assert.equal(untimed(await workbench.answer.innerText()), untimed(first));
    }),
  );
});
