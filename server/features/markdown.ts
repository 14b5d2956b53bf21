/** Markdown in which a model's own text can never become a link, an image or markup. */

/** Shows any text as it is, on one line. */
export function code(text: string): string {
  const flat = text.replace(/[\r\n\u2028\u2029]+/g, ' ').slice(0, 200);
  const fence = fenceFor(flat, 1);
  return /^[` ]|[` ]$|^$/.test(flat) ? `${fence} ${flat} ${fence}` : `${fence}${flat}${fence}`;
}

export function codeBlock(text: string): string {
  const fence = fenceFor(text, 3);
  return `${fence}markov\n${text}\n${fence}`;
}

export function plain(text: string): string {
  return text.replace(/[\\`*_{}[\]()<>#+!|~&$:@-]/g, '\\$&');
}

function fenceFor(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}
