import type { PanelState } from '../messages/panel';

/** The element that holds the state of an exported page. */
export const EMBEDDED_STATE_ID = 'markov-state';

interface PanelPage {
  nonce: string;
  scriptUri: string;
  styleUri: string;
  /** The origin that the editor serves the two files from. */
  cspSource: string;
}

/** The page of the editor's panel. It asks the client for its state once it has loaded. */
export function panelPage({ nonce, scriptUri, styleUri, cspSource }: PanelPage): string {
  return page({
    host: 'editor',
    title: 'Markov Workbench',
    policy: `script-src 'nonce-${nonce}'; style-src ${cspSource}`,
    head: `<link rel="stylesheet" href="${escapeHtml(styleUri)}">`,
    body: `<script nonce="${escapeHtml(nonce)}" src="${escapeHtml(scriptUri)}"></script>`,
  });
}

interface StandalonePage {
  nonce: string;
  /** The text of the panel's bundled script and style sheet. */
  script: string;
  style: string;
  state: PanelState;
}

/** The panel as one file that works offline. */
export function standalonePage({ nonce, script, style, state }: StandalonePage): string {
  // A page is for sharing: it keeps the results, and nothing of the editor that made it.
  const { document, request, progress, ...shown } = state;
  // With no `<` in it, no text of the model can end the element or open another.
  const json = JSON.stringify(shown).replaceAll('<', '\\u003c');
  const code = script.replace(/<(?=\/script|!--)/gi, '\\x3C');
  return page({
    host: 'standalone',
    title: state.title,
    policy: `script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`,
    head: `<style nonce="${escapeHtml(nonce)}">${style}</style>`,
    body:
      `<script type="application/json" id="${EMBEDDED_STATE_ID}">${json}</script>\n` +
      `<script nonce="${escapeHtml(nonce)}">${code}</script>`,
  });
}

function page(parts: Record<'host' | 'title' | 'policy' | 'head' | 'body', string>): string {
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; ${parts.policy}`;
  return `<!DOCTYPE html>
<html lang="en" data-host="${parts.host}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${escapeHtml(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(parts.title)}</title>
${parts.head}
</head>
<body>
<main></main>
${parts.body}
</body>
</html>
`;
}

/** For text, and for attribute values in double quotes. */
function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
