import picocolors from 'picocolors';

export interface Style {
  colors: ReturnType<typeof picocolors.createColors>;
  /** Whether lines may be redrawn. */
  live: boolean;
  width: number;
}

/** For logs, files and assertion messages. */
export const plain: Style = { colors: picocolors.createColors(false), live: false, width: 120 };

/** Colour and animation only on a terminal, and never under `NO_COLOR`. */
export function styleOf(stream: { isTTY?: boolean; columns?: number }, env = process.env): Style {
  const live = Boolean(stream.isTTY) && !env.NO_COLOR && env.TERM !== 'dumb';
  return { colors: picocolors.createColors(live), live, width: stream.columns || plain.width };
}

/** Lines with their cells in columns. Columns that are empty throughout are left out. */
export function table(rows: string[][], gap = '   '): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row
      .flatMap((cell, column) => (widths[column] ? [cell.padEnd(widths[column])] : []))
      .join(gap)
      .trimEnd(),
  );
}
