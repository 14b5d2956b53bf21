import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { panelPage, standalonePage } from '../../../core/report/page';
import { reportsOf } from '../../../core/report/status';
import { launchBrowser } from '../../support/browser';
import { attempt, ROOT } from '../../support/run';
import { themeVariables } from './themes';

/** Nothing listens here: the browser's requests are answered from memory. */
const ORIGIN = 'http://127.0.0.1';
const NONCE = 'dGhlIHBhbmVsIHRlc3Rz';

let bundle;

function bundled() {
  bundle ??= buildSync({
    entryPoints: [join(ROOT, 'webview/main.tsx')],
    bundle: true,
    write: false,
    outdir: 'dist',
  }).outputFiles;
  const text = (extension) => bundle.find(({ path }) => path.endsWith(extension)).text;
  return { script: text('.js'), style: text('.css') };
}

/** What the client would send after running `command` on `model`. */
export async function stateAfter(command, model, options = {}) {
  const { report } = await attempt(command, model, options);
  return {
    document: 'file:///model.markov',
    title: 'model.markov',
    parameters: [],
    request: { command, options },
    result: { reports: reportsOf(report), stale: false },
  };
}

/** One browser page that shows the panel, as the editor or as an exported file. */
export class PanelPage {
  /** Script errors, policy violations and requests for anything else, since the page was last opened. */
  problems = [];
  browser;
  page;
  #files = new Map();

  async launch() {
    this.browser = await launchBrowser();
    const context = await this.browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
    this.page = await context.newPage();
    this.page.setDefaultTimeout(20000);
    this.page.on('pageerror', (error) => this.problems.push(String(error)));
    this.page.on('console', (message) => {
      if (['error', 'warning'].includes(message.type())) this.problems.push(message.text());
    });
    await this.page.route('**/*', (route) => {
      const url = route.request().url();
      if (this.#files.has(url)) return route.fulfill(this.#files.get(url));
      this.problems.push(`requested ${url}`);
      return route.abort();
    });
    await this.page.addInitScript(`
      window.sent = [];
      window.acquireVsCodeApi = () => ({
        postMessage: (message) => sent.push(message),
        getState: () => JSON.parse(sessionStorage.getItem('state')) ?? undefined,
        setState: (state) => {
          const text = JSON.stringify(state);
          if (text.length < 2e6) sessionStorage.setItem('state', text);
        },
      });
    `);
  }

  close() {
    return this.browser?.close();
  }

  async open(state, { theme = 'light', width = 760 } = {}) {
    const { script, style } = bundled();
    this.#files.set(`${ORIGIN}/panel.js`, { contentType: 'text/javascript', body: script });
    this.#files.set(`${ORIGIN}/panel.css`, { contentType: 'text/css', body: style });
    if (this.page.url().startsWith(ORIGIN)) await this.page.evaluate('sessionStorage.clear()');
    await this.#load(
      panelPage({ nonce: NONCE, scriptUri: '/panel.js', styleUri: '/panel.css', cspSource: ORIGIN }),
      width,
    );
    await this.setTheme(theme);
    await this.show(state);
  }

  openExported(state, width = 760) {
    return this.#load(standalonePage({ nonce: NONCE, ...bundled(), state }), width);
  }

  async #load(body, width) {
    this.problems = [];
    this.#files.set(`${ORIGIN}/`, { contentType: 'text/html', body });
    await this.page.setViewportSize({ width, height: 900 });
    await this.page.goto(`${ORIGIN}/`);
  }

  setTheme(theme) {
    return this.page.evaluate(
      ([name, variables]) => {
        document.body.className = `vscode-${name}`;
        document.documentElement.style.cssText = variables.map((pair) => pair.join(':')).join(';');
      },
      [theme, themeVariables(theme)],
    );
  }

  /** Sends a state as the client does, and waits until it is drawn. */
  show(state) {
    return this.page.evaluate(async (json) => {
      window.dispatchEvent(new MessageEvent('message', { data: { type: 'state', state: JSON.parse(json) } }));
      await new Promise(requestAnimationFrame);
    }, JSON.stringify(state));
  }

  /** The latest message from the panel to the client. */
  lastSent() {
    return this.page.evaluate('sent.at(-1)');
  }

  figure(name) {
    return this.page.getByRole('figure', { name, exact: true });
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  async accessibilityFindings() {
    await this.page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
    const { violations } = await this.page.evaluate(
      `axe.run({ preload: false, resultTypes: ['violations'] })`,
    );
    return violations
      .filter(({ impact }) => ['serious', 'critical'].includes(impact))
      .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
  }
}
