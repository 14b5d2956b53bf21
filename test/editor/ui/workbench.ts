import { randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchBrowser } from '../../support/browser';
import { until } from '../../support/cli';
import { ROOT } from '../../support/run';
import { VSIX } from '../api/bundle';

const SCREENSHOTS = join(ROOT, '.cache', 'screenshots');
const SETTINGS = {
  'files.autoSave': 'off',
  'files.simpleDialog.enable': true,
  'editor.minimap.enabled': false,
  'editor.acceptSuggestionOnEnter': 'off',
  'window.autoDetectColorScheme': true,
  'workbench.reduceMotion': 'on',
  'chat.commandCenter.enabled': false,
};

/** The packaged extension in a real VS Code, driven as a user would. */
export class Workbench {
  static async start() {
    const codeServer = await import('../../../scripts/support/code-server.mjs');
    const workbench = new Workbench();
    const password = randomBytes(12).toString('hex');
    workbench.root = mkdtempSync(join(tmpdir(), 'markov-editor-'));
    process.env.MARKOV_TEST_FOLDER = workbench.root;
    workbench.server = await codeServer.startCodeServer({
      profile: join(workbench.root, 'profile'),
      vsix: VSIX,
      password,
      settings: SETTINGS,
    });
    workbench.address = (payload) =>
      codeServer.workbenchAddress(workbench.server.url, workbench.folder, payload);
    workbench.browser = await launchBrowser();
    workbench.context = await workbench.browser.newContext({
      viewport: { width: 1500, height: 950 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    workbench.context.setDefaultTimeout(45_000);
    await workbench.context.request.post(`${workbench.server.url}login`, { form: { password } });
    return workbench;
  }

  async stop() {
    await this.browser?.close();
    this.server?.stop();
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  installedExtension() {
    const folder = join(this.root, 'profile', 'extensions');
    return join(
      folder,
      readdirSync(folder).find((name) => name.startsWith('markov-workbench')),
    );
  }

  /** A new window on a new folder that holds the examples and `files`. */
  async newWindow(files = {}) {
    await this.page?.close();
    this.folder = join(mkdtempSync(join(this.root, 'window-')), 'models');
    cpSync(join(ROOT, 'examples'), this.folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.folder, name), text);
    this.page = await this.context.newPage();
    this.violations = [];
    this.page.on('console', (message) => {
      if (/Content Security Policy/.test(message.text()) && /default-src 'none'|nonce-/.test(message.text()))
        this.violations.push(message.text());
    });
  }

  /** Opens a new window, on the file `name` if one is given. */
  async open(name, files) {
    await this.newWindow(files);
    await this.page.goto(this.address(name ? { openFile: join(this.folder, name) } : {}));
    await this.page.waitForSelector(
      name ? '.monaco-editor .view-line' : '.explorer-folders-view .monaco-list-row',
    );
    await this.palette('View: Close Primary Side Bar');
  }

  async reload() {
    const loaded = this.page.waitForEvent('load');
    await this.palette('Developer: Reload Window');
    await loaded;
  }

  get panel() {
    return this.page
      .frameLocator('iframe.webview.ready[src*="extensionId=markov-workbench"]')
      .last()
      .frameLocator('#active-frame');
  }

  get editor() {
    return this.page.locator('.editor-instance .monaco-editor').first();
  }

  get answer() {
    return this.panel.getByRole('region', { name: 'Answer' });
  }

  /** Picks from the quick input that is open. */
  async pick(label, typed = label) {
    await this.restPointer();
    await this.page.locator('.quick-input-box input').fill(typed);
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click();
  }

  /** A pointer left on a control raises a tooltip, which covers what lies below. */
  restPointer() {
    return this.page.mouse.move(300, 5);
  }

  async palette(title) {
    await this.page.locator('.command-center-center').click();
    await this.pick(title, `>${title}`);
  }

  /** Puts the cursor at a line and column, counted from 1. */
  async goTo(line, column = 1) {
    await this.palette('View: Focus First Editor Group');
    await this.page.keyboard.press('Control+g');
    await this.page.locator('.quick-input-box input').fill(`:${line}:${column}`);
    await this.page.keyboard.press('Enter');
  }

  /** Presses a key until `item` is offered: a press may come before the language server is up. */
  summon(item, key) {
    return until(`${item} after ${key}`, async () => {
      await this.page.keyboard.press('Escape');
      await this.page.keyboard.press(key);
      return item.waitFor({ timeout: 5000 }).then(
        () => true,
        () => false,
      );
    });
  }

  /** Applies the quick fix with this title to the error at the cursor. */
  async quickFix(title) {
    // By key, as VS Code does not always show the light bulb.
    const item = this.page.locator('.action-widget .monaco-list-row', { hasText: title }).first();
    await this.summon(item, 'Control+.');
    // The list ignores the pointer until it has moved.
    await this.page.mouse.move(5, 5);
    await item.hover({ force: true });
    await item.click();
  }

  errors(state = 'visible') {
    return this.editor.locator('.squiggly-error').first().waitFor({ state });
  }

  /** Waits for the run in progress to end. */
  async finished() {
    await this.panel.getByRole('button', { name: 'Export JSON' }).waitFor();
  }

  /** Answers the save dialog, and gives the path. */
  async saveAs(name) {
    const path = join(this.folder, name);
    await this.page.locator('.quick-input-list .monaco-list-row').first().waitFor();
    await this.page.locator('.quick-input-box input').fill(path);
    await this.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    return path;
  }

  async screenshot(name) {
    mkdirSync(SCREENSHOTS, { recursive: true });
    await this.restPointer();
    await this.page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
  }
}

/** One editor serves all the tests of the calling suite. */
export function useWorkbench() {
  const holder = {};
  before(async () => (holder.workbench = await Workbench.start()));
  afterEach(async function () {
    if (this.currentTest.isFailed())
      await holder.workbench.screenshot(`failed ${this.currentTest.title.slice(0, 30)}`);
  });
  after(() => holder.workbench?.stop());
  return (test) => () => test(holder.workbench);
}
