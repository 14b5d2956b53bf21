// Runs inside the extension host: of desktop VS Code, or of code-server.
import assert from 'node:assert/strict';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  commands,
  DiagnosticSeverity,
  extensions,
  languages,
  Range,
  Uri,
  window,
  workspace,
  WorkspaceEdit,
} from 'vscode';

const BAD_ROW =
  'dtmc\nmatrix {\n  a: 1/2 1/2\n  b: 1 1/2\n}\nreward inB = state == b\nrun perfect samples=2000 seed=1\n';

async function open(name, text) {
  const path = join(mkdtempSync(join(process.env.MARKOV_TEST_FOLDER ?? tmpdir(), 'api-')), name);
  writeFileSync(path, text);
  return (await window.showTextDocument(Uri.file(path))).document;
}

function errorsOf({ uri }) {
  return languages.getDiagnostics(uri).filter(({ severity }) => severity === DiagnosticSeverity.Error);
}

/** Waits until `holds`, which is tried now and after each `event`. */
function once(event, holds) {
  return new Promise((resolve) => {
    const look = () => holds() && resolve(listener.dispose());
    const listener = event(look);
    look();
  });
}

/** Waits for the document to have this many errors. */
async function errors(document, count) {
  await once(languages.onDidChangeDiagnostics, () => errorsOf(document).length === count);
  return errorsOf(document);
}

async function replace(document, range, text) {
  const edit = new WorkspaceEdit();
  edit.replace(document.uri, range, text);
  assert.ok(await workspace.applyEdit(edit));
}

export const SUITE = {
  async 'reports a bad row, and runs the unsaved text once it is mended'() {
    const document = await open('bad.markov', BAD_ROW);
    const [error] = await errors(document, 1);
    assert.deepEqual([error.code?.value ?? error.code, error.range.start.line], ['row-sum', 3]);
    await replace(document, new Range(3, 7, 3, 10), '0');
    await errors(document, 0);
    const [solved] = await commands.executeCommand('markov.solve');
    assert.equal(solved.rewards[0].fraction, '1/3');
    await once(window.tabGroups.onDidChangeTabs, () =>
      window.tabGroups.all.some(({ tabs }) => tabs.some(({ label }) => label === 'Markov: bad.markov')),
    );
    await document.save();
  },

  async 'runs a run line from its lens'() {
    const document = await open('lens.markov', BAD_ROW.replace('1 1/2', '1 0'));
    const lenses = await commands.executeCommand('vscode.executeCodeLensProvider', document.uri);
    const { command } = lenses.find(({ range }) => range.start.line === 6);
    const [report] = await commands.executeCommand(command.command, ...command.arguments);
    assert.deepEqual([report.command, report.options.samples, report.options.seed], ['perfect', 2000, '1']);
  },

  async 'runs every method in worker threads'() {
    const document = await open(
      'unit.markov',
      'ctmc\nvar down : bool = false\nevent fail rate 1 { down = true }\nevent mend rate 3 { down = false }\nreward out = down\n',
    );
    for (const method of ['perfect', 'regenerative', 'simulate']) {
      const [{ rewards }] = await commands.executeCommand(`markov.${method}`, document.uri);
      // The seed is random; the standard error is about 0.001 or less, so this cannot fail by chance.
      assert.ok(Math.abs(rewards[0].value - 0.25) < 0.05, `${method} gave ${rewards[0].value}`);
    }
  },

  async 'checks a CSV file only once it has opted in'() {
    const document = await open('table [1].csv', '0.5,0.5\n0.7,0.7\n');
    await errors(await open('other.markov', BAD_ROW), 1);
    assert.deepEqual(languages.getDiagnostics(document.uri), []);
    await commands.executeCommand('markov.check', document.uri);
    assert.equal((await errors(document, 1))[0].range.start.line, 1);
    await replace(document, new Range(1, 0, 1, 3), '0.3');
    await errors(document, 0);
    await document.save();
  },

  async 'registers every command that it contributes'() {
    const { contributes } = extensions.getExtension('markov-workbench.markov-workbench').packageJSON;
    const registered = await commands.getCommands();
    assert.deepEqual(
      contributes.commands.filter(({ command }) => !registered.includes(command)),
      [],
    );
  },
};
