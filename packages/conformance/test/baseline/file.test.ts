import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { applyBaseline } from '../../src/baseline/apply.ts';
import { openBaseline, readBaseline } from '../../src/baseline/file.ts';
import { updateBaseline, updated } from '../../src/baseline/update.ts';
import type { Report } from '../../src/report/report.ts';
import { CRASH, crash, report, withRules } from '../report/sample.ts';

const apis = Object.values(registry);
const folder = mkdtempSync(join(tmpdir(), 'turnwise-baseline-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...causes: string[]) => withRules(report(causes.map((cause) => crash(cause))), { id: CRASH });
const idOf = (cause: string) => crash(cause).id;

/** Rewrites a file, and holds the result to what the update meant. */
async function rewrite(name: string, text: string | undefined, found: Report): Promise<string> {
  const path = join(folder, name);
  if (text !== undefined) writeFileSync(path, text);
  const { baseline, write } = await openBaseline(path, apis);
  const update = updateBaseline(found, baseline);
  await write(update);
  const after = (await openBaseline(path, apis)).baseline;
  expect(after).toMatchObject(updated(baseline, update));
  expect(applyBaseline(found, after).verdict).toBe('passed');
  return readFileSync(path, 'utf8');
}

test('writes a new file as YAML or as JSON, by its name', async () => {
  expect(await rewrite('new.yaml', undefined, run('nul'))).toBe(`formatVersion: 1
findings:
  - id: ${idOf('nul')}
    reason: Known when the baseline was written.
    operations: [createChat]
    rules: [${CRASH}]
rulesRun:
  - ${CRASH}
  - soat/tags/patch-merges
`);
  expect(JSON.parse(await rewrite('new.json', undefined, run('nul'))).findings).toHaveLength(1);
});

test.each([
  ['empty.json', ''],
  ['heading.yaml', '# note-1\n'],
  ['no-value.yaml', 'findings:\n  # note-1\nrulesRun: # note-2\n'],
  ['flow.yaml', '# note-1\r\nfindings: [] # note-2\r\n'],
  ['one-line.json', `/* note-1 */ {"findings":[{"id":"${idOf('gone')}", /* note-2 */ "reason":"a"}]}`],
  [
    'anchors.yaml',
    `findings:
  - &first { id: "${idOf('gone')}", reason: &why Known, operations: &where [getChat] } # note-1
  - { <<: *first, id: "${idOf('nul')}" }
  - id: ${idOf('long')}
    reason: *why # note-2
    operations: *where
`,
  ],
])('rewrites %s with its comments', async (name, text) => {
  const after = await rewrite(name, text, run('nul', 'long'));
  expect(after.match(/note-\d/g)?.sort()).toEqual(text.match(/note-\d/g) ?? undefined);
  expect(after.includes('\r\n')).toBe(text.includes('\r\n'));
});

const layouts = {
  'any.yaml': (causes: string[]) =>
    `# note-top\nfindings:\n${causes
      .map(
        (cause) => `  # note-above-${cause}
  - id: ${idOf(cause)} # note-id-${cause}
    reason: "See \${TICKET} #1"
    operations:
      - getChat # note-item-${cause}
`,
      )
      .join('\n')}# note-end\n`,
  'any.json': (causes: string[]) =>
    `// note-top\n{\n\t"findings": [\n${causes
      .map(
        (cause) => `\t\t// note-above-${cause}
\t\t{
\t\t\t"id": "${idOf(cause)}", // note-id-${cause}
\t\t\t"reason": "See \${TICKET} // 1",
\t\t\t"operations": ["getChat" /* note-item-${cause} */]
\t\t}`,
      )
      .join(',\n')} // note-end\n\t]\n}\n`,
};

test.each(Object.entries(layouts))('keeps every comment of %s, whatever comes and goes', async (name, layout) => {
  const causes = fc.shuffledSubarray(['a', 'b', 'c', 'd']);
  const notes = (text: string) => text.match(/note-[\w-]+/g)!.sort();
  const property = fc.asyncProperty(causes, causes, async (listed, found) => {
    const after = await rewrite(name, layout(listed), run(...found));
    expect(notes(after)).toEqual(notes(layout(listed)));
    expect(after.includes('${TICKET}')).toBe(listed.some((cause) => found.includes(cause)));
    expect(await rewrite(name, undefined, run(...found))).toBe(after);
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test.each([
  ['id: soat/tags/patch-merge', ':2: findings[0].id: There is no rule', 'soat/tags/patch-merges'],
  ['id: tags/patch-merges', 'There is no rule', 'soat/tags/patch-merges'],
  ['id: "soat/auth/required:createchats"', 'soat has no operation', 'createChat'],
  ['id: soat/auth/required, operations: [getCaht]', 'operations[0]: soat has no operation', 'getChat'],
])('refuses %s, with the nearest name', async (keys, problem, name) => {
  const file = join(folder, 'misspelt.yaml');
  writeFileSync(file, `findings:\n- { ${keys}, reason: a }\n`);
  await expect(readBaseline(file, apis)).rejects.toThrow(problem);
  await expect(readBaseline(file, apis)).rejects.toThrow(`Did you mean "${name}"?`);
});

test('explains a missing file and an id that is listed twice', async () => {
  const file = join(folder, 'twice.yaml');
  await expect(readBaseline(file, apis)).rejects.toThrow('add --write-baseline');
  writeFileSync(file, `findings:\n- { id: ${CRASH}, reason: b }\n- { id: ${CRASH}, reason: c }\n`);
  await expect(readBaseline(file, apis)).rejects.toThrow('twice.yaml:3: findings[1].id: Listed twice.');
});
