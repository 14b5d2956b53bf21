import assert from 'node:assert/strict';
import { bundleApiSuite } from '../api/bundle';
import { useWorkbench } from './workbench';

describe('the packaged extension, in a real VS Code', function () {
  this.timeout(240_000);
  const inEditor = useWorkbench();

  it(
    'shows a bad row as it is typed, and once it is mended gives samples and their diagram',
    inEditor(async (workbench) => {
      await workbench.open('weather.markov');
      const { page, panel } = workbench;
      await workbench.goTo(8, 16);
      await page.keyboard.press('Shift+End');
      await page.keyboard.type('1/2  0');
      await workbench.errors();
      await workbench.screenshot('main-1-bad-row');

      await workbench.goTo(8, 16);
      await page.keyboard.press('Shift+End');
      await page.keyboard.type('1/4  0');
      await workbench.errors('detached');
      await workbench.palette('Markov: Run Perfect Simulation');
      await workbench.finished();
      assert.match(await workbench.answer.innerText(), /wet[^]*0\.3\d[^]*0\.321429/);
      await panel.getByRole('figure', { name: 'Coupling from the past' }).locator('svg').first().waitFor();
      await workbench.screenshot('main-2-light');
      await page.emulateMedia({ colorScheme: 'dark' });
      await panel.locator('body.vscode-dark').waitFor();
      await workbench.screenshot('main-3-dark');
      assert.deepEqual(workbench.violations, []);
    }),
  );

  it(
    'passes the extension host suite',
    inEditor(async (workbench) => {
      await workbench.newWindow();
      const { page } = workbench;
      const log = [];
      await page.exposeFunction('codeAutomationLog', (_, args) => log.push(args.join(' ')));
      let exit;
      const exited = new Promise((resolve) => (exit = resolve));
      await page.exposeFunction('codeAutomationExit', (status) => exit(status));
      await page.goto(
        workbench.address({
          extensionDevelopmentPath: workbench.installedExtension(),
          extensionTestsPath: bundleApiSuite(),
        }),
      );
      assert.equal(await exited, 0, log.join('\n'));
    }),
  );
});
