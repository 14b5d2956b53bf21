import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

interface Playback {
  frame: number;
  last: number;
  playing: boolean;
  seek(frame: number): void;
  toggle(): void;
}

/** However many frames there are, playing them takes about this long, unless that is slower than a reader. */
const WHOLE_MS = 14000;
const FRAME_MS = { fastest: 60, slowest: 1400, reading: 5500 };

/**
 * A position among `frames` pictures. It rests on the last, and nothing moves until the user asks.
 * Play lingers on the `lessons`, frames whose words are new and must be read.
 */
export function usePlayback(frames: number, lessons: readonly number[] = []): Playback {
  const last = Math.max(0, frames - 1);
  const [position, setPosition] = useState(Infinity);
  const [wanted, setWanted] = useState(false);
  const frame = Math.min(position, last);
  const playing = wanted && frame < last;
  const lingers = lessons.includes(frame);
  useEffect(() => {
    if (!playing) return undefined;
    const delay = lingers
      ? FRAME_MS.reading
      : Math.min(FRAME_MS.slowest, Math.max(FRAME_MS.fastest, WHOLE_MS / frames));
    const timer = setTimeout(() => setPosition(frame + 1 < last ? frame + 1 : Infinity), delay);
    return () => clearTimeout(timer);
  }, [playing, frame, frames, last, lingers]);
  return {
    frame,
    last,
    playing,
    seek(to) {
      setWanted(false);
      setPosition(to >= last ? Infinity : Math.max(0, to));
    },
    toggle() {
      if (frame === last) setPosition(0);
      setWanted(!playing);
    },
  };
}

interface PlayerProps {
  playback: Playback;
  /** Where the slider stands, in words: "time −3". */
  position: string;
  /** What is happening in this frame. */
  children?: ComponentChildren;
}

export function Player({ playback, position, children }: PlayerProps): VNode {
  const { frame, last, playing, seek, toggle } = playback;
  return (
    <>
      {last > 0 && (
        <div class="player">
          <button type="button" class="play" onClick={toggle}>
            <Icon path={playing ? 'M2 1h3v10h-3zM7 1h3v10h-3z' : 'M2 1l9 5l-9 5z'} />
            {playing ? 'Pause' : 'Play'}
          </button>
          <button type="button" aria-label="Step back" title="Step back" onClick={() => seek(frame - 1)}>
            <Icon path="M1 1h2v10h-2zM11 1l-7 5l7 5z" />
          </button>
          <button
            type="button"
            aria-label="Step forward"
            title="Step forward"
            onClick={() => seek(frame + 1)}
          >
            <Icon path="M9 1h2v10h-2zM1 1l7 5l-7 5z" />
          </button>
          <input
            type="range"
            aria-label="Scrub"
            aria-valuetext={position}
            min={0}
            max={last}
            value={frame}
            onInput={(event) => seek(event.currentTarget.valueAsNumber)}
          />
        </div>
      )}
      {children && (
        <p class="narration" aria-live={playing ? 'off' : 'polite'}>
          {children}
        </p>
      )}
    </>
  );
}

function Icon({ path }: { path: string }): VNode {
  return (
    <svg width="12" height="12" aria-hidden="true">
      <path d={path} fill="currentColor" />
    </svg>
  );
}
