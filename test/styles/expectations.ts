import { expect } from 'vitest';
import { choicesOf } from '../../packages/conformance/src/check.ts';
import { apiOf } from '../../packages/conformance/src/run/blueprint.ts';
import { resolveChoices } from '../../packages/conformance/src/run/choices.ts';
import { replayFinding } from '../../packages/conformance/src/run/replay.ts';
import { faults } from './faults.ts';
import { type Options, run } from './run.ts';
import type { StyleName } from './styles.ts';

/** All but the bulk delete and the change of the account's settings. */
const safeOperations = 21;

/** A correct API has no finding, is reached everywhere, and is left as it was. */
export async function expectClean(style: StyleName, options: Options): Promise<void> {
  const { report, before, after, close } = await run(style, options);
  close();
  expect(report.findings.map(({ id, message }) => `${id} ${message}`)).toEqual([]);
  expect(report.verdict).toBe('passed');
  expect(report.apis.styles!.operations.covered).toBe(safeOperations);
  expect(after).toEqual(before);
}

/** A fault gives one short finding under its own rule, which a replay reproduces. This gives the finding's id. */
export async function expectFound(fault: string, style: StyleName, options: Options): Promise<string> {
  const { report, target, close } = await run(style, { ...options, fault, narrow: true });
  try {
    expect(report.findings.map(({ rule }) => rule)).toEqual([expect.stringMatching(faults[fault]!.rule)]);
    const finding = report.findings[0]!;
    expect(finding.steps.length).toBeLessThanOrEqual(8);
    if (options.declared) expect(finding.severity).toBe('error');
    const resolved = await resolveChoices(choicesOf(target), {});
    const replay = await replayFinding(finding, resolved.config, apiOf(resolved.blueprints[0]!));
    expect(replay.outcome).toBe('reproduced');
    return finding.id;
  } finally {
    close();
  }
}
