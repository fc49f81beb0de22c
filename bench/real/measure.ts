import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reachedIn } from './counting-proxy.ts';
import { type Observation, type Stage, setStage } from './stage.ts';
import type { Subject } from './subjects.ts';

const PROGRESS_MS = 30_000;

export interface Settings {
  /** The folder for results, logs and reports. */
  out: string;
  /** Whether our command runs from source, and not from the build. */
  source: boolean;
  seed: string;
  timeoutMs: number;
}

interface Ending {
  /** How the tool was run. */
  note: string;
  /** Why it did not run to its end. */
  failure?: string;
}

export type Tool = (stage: Stage, settings: Settings) => Promise<Ending>;

/** One tool's run on one server. */
export interface Measurement extends Ending, Observation {
  startedAt: string;
  seconds: number;
}

const fileOf = (out: string, tool: string, server: string): string => join(out, `${tool}-${server}.json`);

/** Runs a tool on a fresh server, and saves what was seen. */
export async function measure(name: string, tool: Tool, subject: Subject, settings: Settings): Promise<void> {
  const stage = await setStage(subject, settings.out);
  const { counts } = stage;
  const progress = setInterval(() => {
    const asked = Object.keys(counts.statuses).length;
    console.error(
      `  ${counts.requests} requests to ${asked} operations, of which ${reachedIn(counts).length} answered 2xx`,
    );
  }, PROGRESS_MS);
  try {
    const start = new Date();
    const ending = await tool(stage, settings).catch((error: Error & { killed?: boolean }) => ({
      note: name,
      failure: error.killed ? 'It ran out of time.' : error.message.slice(0, 1000),
    }));
    const seconds = (Date.now() - start.getTime()) / 1000;
    const measurement: Measurement = { ...ending, startedAt: start.toISOString(), seconds, ...(await stage.observe()) };
    writeFileSync(fileOf(settings.out, name, subject.name), JSON.stringify(measurement, null, 2));
  } finally {
    clearInterval(progress);
    await stage.close();
  }
}

export function readMeasurement(out: string, tool: string, server: string): Measurement | undefined {
  const file = fileOf(out, tool, server);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}
