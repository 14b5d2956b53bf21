import { fork, spawn } from 'node:child_process';
import { join } from 'node:path';
import * as rpc from 'vscode-languageserver-protocol/node';
import { TextDocument } from 'vscode-languageserver-textdocument';

const DIST = join(__dirname, '..', '..', 'dist');

/** A minimal editor, talking to the built server. */
export class Client {
  published = new Map();
  settings = {};
  #waiting = new Set();
  #opened = 0;

  /** `launch` turns Node's arguments into the program and arguments that serve over stdio. */
  static async start(transport = 'ipc', launch = (args) => [process.execPath, args]) {
    const client = new Client();
    const child = (client.child =
      transport === 'ipc'
        ? fork(join(DIST, 'server.js'), ['--node-ipc'], { execArgv: [] })
        : spawn(...launch([join(DIST, 'cli.js'), 'lsp', '--stdio'])));
    const connection = (client.connection =
      transport === 'ipc'
        ? rpc.createMessageConnection(new rpc.IPCMessageReader(child), new rpc.IPCMessageWriter(child))
        : rpc.createMessageConnection(child.stdout, child.stdin));
    connection.onNotification('textDocument/publishDiagnostics', (params) => {
      client.published.set(params.uri, params);
      for (const wake of client.#waiting) wake();
    });
    connection.onRequest('workspace/configuration', () => [client.settings]);
    connection.listen();
    const capabilities = { workspace: { configuration: true } };
    client.initialized = await connection.sendRequest('initialize', {
      processId: process.pid,
      rootUri: null,
      capabilities,
    });
    await connection.sendNotification('initialized', {});
    return client;
  }

  /** Resolves with the exit code. */
  async stop() {
    const exited = new Promise((resolve) => this.child.once('exit', resolve));
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    this.connection.dispose();
    return exited;
  }

  configure(settings) {
    this.settings = settings;
    return this.connection.sendNotification('workspace/didChangeConfiguration', {
      settings: { markov: settings },
    });
  }

  /** Resolves with the first truthy value of `test`, which is tried after each publication. */
  until(test) {
    return new Promise((resolve, reject) => {
      const giveUp = setTimeout(() => reject(new Error(`Never published: ${test}`)), 60_000);
      const wake = () => {
        const value = test();
        if (!value) return;
        clearTimeout(giveUp);
        this.#waiting.delete(wake);
        resolve(value);
      };
      this.#waiting.add(wake);
      wake();
    });
  }

  /** `‸` in the text marks the cursor. */
  open(marked, { languageId = 'markov', uri = `untitled:Untitled-${++this.#opened}` } = {}) {
    const file = new File(this, TextDocument.create(uri, languageId, 1, marked.replace('‸', '')));
    file.position = file.document.positionAt(Math.max(0, marked.indexOf('‸')));
    void this.connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId, version: 1, text: file.text },
    });
    return file;
  }
}

class File {
  constructor(client, document) {
    this.client = client;
    this.document = document;
    this.uri = document.uri;
  }

  get text() {
    return this.document.getText();
  }

  change(text) {
    const version = this.document.version + 1;
    TextDocument.update(this.document, [{ text }], version);
    void this.client.connection.sendNotification('textDocument/didChange', {
      textDocument: { uri: this.uri, version },
      contentChanges: [{ text }],
    });
  }

  apply(edits) {
    this.change(TextDocument.applyEdits(this.document, edits));
    return this.text;
  }

  close() {
    return this.client.connection.sendNotification('textDocument/didClose', {
      textDocument: { uri: this.uri },
    });
  }

  /** Sends a request about the cursor, or about the whole text where it takes a range. */
  ask(method, params = {}) {
    const range = { start: this.document.positionAt(0), end: this.document.positionAt(Infinity) };
    const textDocument = { uri: this.uri };
    return this.client.connection.sendRequest(`textDocument/${method}`, {
      textDocument,
      position: this.position,
      range,
      ...params,
    });
  }

  /** The diagnostics of this version, once they satisfy `test`. */
  async diagnostics(test = () => true) {
    const { diagnostics } = await this.client.until(() => {
      const published = this.client.published.get(this.uri);
      return published?.version === this.document.version && test(published.diagnostics) && published;
    });
    return diagnostics;
  }

  /** Waits for a diagnostic with a code. */
  async diagnostic(code) {
    const has = (diagnostic) => diagnostic.code === code;
    return (await this.diagnostics((all) => all.some(has))).find(has);
  }

  /** Asks until the answer satisfies `test`: on a busy machine the server answers before it has solved. */
  async askUntil(method, test, params) {
    for (let attempt = 1; ; attempt++) {
      const answer = await this.ask(method, params);
      if (test(answer) || attempt === 30) return answer;
    }
  }

  /** Applies the quick fix with a title, and gives the new text. */
  async fix(title) {
    const find = (actions) => actions.find((action) => action.title === title);
    const actions = await this.askUntil('codeAction', find, { context: { diagnostics: [] } });
    if (!find(actions))
      throw new Error(`No fix '${title}' among: ${actions.map((action) => action.title).join('; ')}`);
    return this.apply(find(actions).edit.changes[this.uri]);
  }
}

/** One server for all the tests of a suite. */
export function withServer() {
  const session = {};
  before(async () => (session.client = await Client.start()));
  after(() => session.client.stop());
  return session;
}
