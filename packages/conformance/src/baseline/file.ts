import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { readDataFile, readTextFile, UserError, writeFileAtomic } from '@turnwise/files';
import type { Api } from '../engine/api.ts';
import { checkNames } from './check-names.ts';
import type { Editor, Path } from './editor.ts';
import { jsonEditor } from './json-editor.ts';
import { type Baseline, type BaselineEntry, baselineSchema } from './schema.ts';
import type { BaselineUpdate } from './update.ts';
import { yamlEditor } from './yaml-editor.ts';

const kind = 'baseline';
const schemaFor = (apis: Api[]) =>
  baselineSchema.superRefine((baseline, context) => checkNames(baseline, context, apis));

/** `apis` are those of the run, whose names the entries must have. */
export async function readBaseline(path: string, apis: Api[]): Promise<Baseline> {
  if (!existsSync(path)) {
    throw new UserError(`There is no baseline file ${path}. Check the path, or add --write-baseline to make it.`);
  }
  return readDataFile(path, { kind, schema: schemaFor(apis) });
}

/** A baseline that is about to be rewritten. It need not exist, and keeps its `${NAME}` as written. */
export interface OpenBaseline {
  baseline: Baseline;
  write(update: BaselineUpdate): Promise<void>;
}

export async function openBaseline(path: string, apis: Api[]): Promise<OpenBaseline> {
  const exists = existsSync(path);
  const text = exists ? await readTextFile(path, { kind }) : '';
  const hasCrlf = exists && (await readFile(path)).includes('\r');
  const isNew = text.split('\n').every((line) => /^\s*(#|$)/.test(line));
  const baseline = isNew ? { findings: [] } : await readDataFile(path, { kind, schema: schemaFor(apis), env: false });
  const isJson = !/\.ya?ml$/i.test(path) && /^\s*(\{|\/[/*]|$)/.test(text);

  async function write(update: BaselineUpdate): Promise<void> {
    const editor = isJson ? jsonEditor(text.trim() ? text : '{}') : yamlEditor(text);
    if (isNew) {
      editor.set(['formatVersion'], 1);
      editor.set(['findings'], []);
    }
    edit(editor, baseline, update);
    await writeFileAtomic(path, hasCrlf ? editor.text().replaceAll('\n', '\r\n') : editor.text());
  }
  return { baseline, write };
}

function edit(editor: Editor, baseline: Baseline, { entries, added, rulesRun }: BaselineUpdate): void {
  const { findings } = baseline;
  for (const [index, entry] of entries.entries()) {
    if (entry) editEntry(editor, ['findings', index], findings[index] as BaselineEntry, entry);
  }
  // From the end, so that the indexes still to come stay true.
  for (const index of [...entries.keys()].reverse()) if (!entries[index]) editor.remove(['findings'], index);
  const kept = entries.filter(Boolean).length;
  for (const [index, entry] of added.entries()) editor.insert(['findings'], kept + index, entry);
  editList(editor, ['rulesRun'], baseline.rulesRun, rulesRun);
}

function editEntry(editor: Editor, path: Path, before: BaselineEntry, after: BaselineEntry): void {
  for (const key of ['id', 'reason', 'operations', 'rules', 'intermittent'] as const) {
    const [old, value] = [before[key], after[key]];
    if (Array.isArray(value)) editList(editor, [...path, key], old as string[] | undefined, value);
    else if (value !== undefined && value !== old) editor.set([...path, key], value);
  }
}

/** Changes a list item by item, since an item may have a comment. A sorted list stays sorted. */
function editList(editor: Editor, path: Path, before: string[] | undefined, after: string[]): void {
  if (!before) {
    editor.set(path, after);
    return;
  }
  for (const [index, name] of [...before.entries()].reverse()) if (!after.includes(name)) editor.remove(path, index);
  const current = before.filter((name) => after.includes(name));
  for (const name of after.filter((wanted) => !before.includes(wanted))) {
    const index = current.findLastIndex((other) => other < name) + 1;
    editor.insert(path, index, name);
    current.splice(index, 0, name);
  }
}
