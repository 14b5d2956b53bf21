/** How states and symbols are spelled: as a name, as an integer, or in quotes with JSON's escapes. */

const ESCAPES = new Map(
  Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', '"': '"', '\\': '\\' }),
);

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(text);
}

/** Whether a label stands for a number. `007` does not: it would be the same number as `7`. */
export function isIntegerLabel(label: string): boolean {
  return /^(0|-?[1-9]\d{0,14})$/.test(label);
}

/** A state or symbol as a `.markov` file must write it. */
export function writeLabel(label: string): string {
  return isIdentifier(label) || isIntegerLabel(label) ? label : JSON.stringify(label);
}

/** The content of quoted text. A backslash that starts no escape stands for itself. */
export function unquote(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (whole, hex: string | undefined, letter: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES.get(letter) ?? whole),
    );
}
