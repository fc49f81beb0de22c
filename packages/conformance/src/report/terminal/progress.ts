import type { Progress } from '../../run/check.ts';
import { count } from '../wording.ts';
import { type Style, table } from './style.ts';

const BAR = 20;
const FRAME_MS = 80;
const LOG_LINE_MS = 10_000;

export interface ProgressView {
  update(progress: Progress): void;
  /** Removes the live lines, so that other text can be written. */
  clear(): void;
}

/** On a terminal, one live line an API. Elsewhere, one line as each phase first starts, and now and then in a long one. */
export function showProgress(write: (text: string) => void, { live, width, colors }: Style): ProgressView {
  const latest = new Map<string, Progress>();
  const loggedAt = new Map<string, number>();
  // The last phases come round again for as long as the limits allow.
  const started = new Set<string>();
  let drawn = 0;
  let drawnAt = Number.NEGATIVE_INFINITY;

  const replaceWith = (lines: string[]) => {
    // A line that wrapped would be counted as one, and leave its start behind.
    const text = lines.map((line) => `${colors.dim(line.slice(0, width - 1))}\n`).join('');
    if (drawn > 0 || text) write(`${drawn > 0 ? `\x1b[${drawn}F\x1b[J` : ''}${text}`);
    drawn = lines.length;
  };

  return {
    update(progress) {
      const starts = started.size < started.add(`${progress.api} ${progress.phase}`).size;
      latest.set(progress.api, progress);
      if (!live) {
        const isDue = performance.now() - (loggedAt.get(progress.api) ?? 0) >= LOG_LINE_MS;
        if (!starts && !isDue) return;
        loggedAt.set(progress.api, performance.now());
        write(`${progress.api}: ${starts ? progress.phase : row(progress).slice(2).filter(Boolean).join(', ')}\n`);
      } else if (starts || progress.done === progress.total || performance.now() - drawnAt > FRAME_MS) {
        drawnAt = performance.now();
        replaceWith(table([...latest.values()].map(row), '  '));
      }
    },
    clear: () => replaceWith([]),
  };
}

function row({ api, phase, done, total, requests, findings }: Progress): string[] {
  const bar = '█'.repeat(Math.round(BAR * Math.min(1, done / (total || 1)))).padEnd(BAR, '░');
  return [
    api,
    bar,
    `${phase} ${done}/${total}`,
    count(requests, 'request'),
    findings ? count(findings, 'finding') : '',
  ];
}
