import { type ComponentChildren, createContext, type RefObject, type VNode } from 'preact';
import { useContext, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { HostContext } from '../host';
import { exportSvg } from './export-svg';
import { Legend, type LegendEntry } from './legend';

/** The pixels that a drawing may take up. Drawings fit themselves to it, so that text never shrinks. */
export const WidthContext = createContext(0);

interface FigureProps {
  /** Also its accessible name and the name of its file. */
  title: string;
  /** How to read it. */
  caption?: ComponentChildren;
  legend?: (LegendEntry | false | undefined)[];
  /** Above the drawing: what to show. */
  choices?: ComponentChildren;
  /** Below the drawing: a player, and the words that follow it. */
  footer?: ComponentChildren;
  children: ComponentChildren;
}

export function Figure({ title, caption, legend = [], choices, footer, children }: FigureProps): VNode {
  const host = useContext(HostContext);
  const drawing = useRef<HTMLDivElement>(null);
  const width = useWidth(drawing);
  const titleId = useId();
  const entries = legend.filter((entry) => !!entry);
  const save = (): void => {
    if (drawing.current) host.saveSvg(fileName(title), exportSvg(title, drawing.current));
  };
  return (
    <figure aria-labelledby={titleId}>
      <div class="heading">
        <h2 id={titleId}>{title}</h2>
        <button type="button" class="quiet" aria-label={`Export SVG: ${title}`} onClick={save}>
          SVG
        </button>
      </div>
      {caption && <p class="caption">{caption}</p>}
      {choices && <div class="row choices">{choices}</div>}
      <div class="drawing" ref={drawing}>
        {width > 0 && <WidthContext.Provider value={width}>{children}</WidthContext.Provider>}
        {entries.length > 0 && <Legend entries={entries} />}
      </div>
      {footer}
    </figure>
  );
}

/** No drawing can be made narrower. */
const MIN_WIDTH = 240;

function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const { current } = element;
    if (!current) return undefined;
    const measure = (): void => setWidth(Math.max(MIN_WIDTH, current.clientWidth));
    // Redrawing inside the observer's own callback would resize what it observes.
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(current);
    measure();
    return () => observer.disconnect();
  }, [element]);
  return width;
}

function fileName(title: string): string {
  return (title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join('-').slice(0, 60);
}
