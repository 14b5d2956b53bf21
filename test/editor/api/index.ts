import Mocha from 'mocha';
import { SUITE } from './suite';

/** VS Code's entry point for extension tests. */
export function run() {
  const mocha = new Mocha({ timeout: 90_000, color: false });
  for (const [title, test] of Object.entries(SUITE)) mocha.suite.addTest(new Mocha.Test(title, test));
  return new Promise((resolve, reject) => {
    const failures = [];
    mocha
      .run(() => (failures.length > 0 ? reject(new Error(failures.join('\n'))) : resolve(undefined)))
      .on('fail', (test, error) => failures.push(`${test.title}: ${error.stack}`));
  });
}
