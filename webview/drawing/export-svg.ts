const SVG = 'http://www.w3.org/2000/svg';
const MARGIN = 16;
const TITLE_HEIGHT = 28;

/** What the style sheet or a theme variable may decide, and a file on its own must spell out. */
const PRESENTATION = [
  'fill',
  'fill-opacity',
  'stroke',
  'stroke-opacity',
  'stroke-width',
  'stroke-dasharray',
  'stroke-linejoin',
  'paint-order',
  'font-family',
  'font-size',
  'font-weight',
  'text-anchor',
];

/** A drawing as it stands on screen, labels and legend included, as an SVG file in the theme's colours. */
export function exportSvg(title: string, drawing: HTMLElement): string {
  const frame = drawing.getBoundingClientRect();
  const width = drawing.scrollWidth + 2 * MARGIN;
  const height = Math.ceil(frame.height) + TITLE_HEIGHT + 2 * MARGIN;
  const place = (box: DOMRect): { x: number; y: number } => ({
    x: Math.round(box.left - frame.left + MARGIN),
    y: Math.round(box.top - frame.top + MARGIN + TITLE_HEIGHT),
  });
  const label = (text: string, style: CSSStyleDeclaration, attributes: Attributes): Element => {
    const font = {
      'font-family': style.fontFamily,
      'font-size': style.fontSize,
      'font-weight': style.fontWeight,
    };
    return element('text', { ...font, fill: plainColour(style.color), ...attributes }, text);
  };

  const file = element('svg', { width, height, viewBox: `0 0 ${width} ${height}` });
  file.append(
    element('title', {}, title),
    element('rect', { width, height, fill: plainColour(getComputedStyle(document.body).backgroundColor) }),
    label(title, getComputedStyle(drawing), { x: MARGIN, y: MARGIN + 12, 'font-weight': 600 }),
  );
  const add = (node: Node): void => {
    if (node instanceof SVGSVGElement) {
      const { x, y } = place(node.getBoundingClientRect());
      const group = element('g', { transform: `translate(${x} ${y})` });
      group.append(styledCopy(node));
      file.append(group);
    } else if (node instanceof Text && node.parentElement) {
      const range = new Range();
      range.selectNode(node);
      const box = range.getBoundingClientRect();
      const { x, y } = place(box);
      file.append(label(node.data, getComputedStyle(node.parentElement), { x, y: y + 0.8 * box.height }));
    } else {
      node.childNodes.forEach(add);
    }
  };
  add(drawing);
  // XML has no way to write most control characters, which a state's name may hold.
  return new XMLSerializer()
    .serializeToString(file)
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

type Attributes = Record<string, string | number>;

function element(name: string, attributes: Attributes, text = ''): Element {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.textContent = text;
  return made;
}

function styledCopy(source: Element, inherited?: CSSStyleDeclaration): Element {
  const copy = document.createElementNS(SVG, source.localName);
  for (const { name, value } of source.attributes) {
    if (!['class', 'style', 'tabindex', 'role', ...PRESENTATION].includes(name))
      copy.setAttribute(name, value);
  }
  const style = getComputedStyle(source);
  for (const name of PRESENTATION) {
    const value = style.getPropertyValue(name);
    if (value === inherited?.getPropertyValue(name)) continue;
    copy.setAttribute(name, name === 'fill' || name === 'stroke' ? plainColour(value) : value);
  }
  for (const child of source.childNodes) {
    copy.append(child instanceof Element ? styledCopy(child, style) : child.cloneNode());
  }
  return copy;
}

/** Mixed colours compute to `color(srgb …)`, which few programs but browsers can read. */
function plainColour(colour: string): string {
  const match = /^color\(srgb (\S+) (\S+) ([^\s)]+)(?: \/ ([^\s)]+))?\)$/.exec(colour);
  if (!match) return colour;
  const channels = match.slice(1, 4).map((channel) => Math.round(255 * Number(channel)));
  return match[4] ? `rgba(${channels.join(', ')}, ${match[4]})` : `rgb(${channels.join(', ')})`;
}
