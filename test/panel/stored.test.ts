import assert from 'node:assert/strict';
import { parseSavedReports } from '../../core/report/saved';
import { STORED_JOBS } from '../support/stored';
import { PanelPage } from './support/panel';

describe('stored reports in the panel', () => {
  const panel = new PanelPage();
  before(() => panel.launch());
  after(() => panel.close());

  for (const { name, report } of STORED_JOBS) {
    it(`${name} opens with its answer and its pictures`, async () => {
      await panel.open({
        title: name,
        parameters: [],
        result: { reports: parseSavedReports(report), stale: false },
      });
      assert.match(await panel.page.getByRole('region', { name: 'Answer' }).innerText(), /\d/);
      await panel.page.getByRole('figure').first().waitFor();
      assert.deepEqual(panel.problems, []);
    });
  }
});
