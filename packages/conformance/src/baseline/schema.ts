import { z } from 'zod';

const name = z.string().trim().min(1);

const entry = z.strictObject({
  id: name.describe("A finding's id, as the report gives it, or a rule's id for all of that rule's findings."),
  reason: z.string().trim().min(1).describe('Why it is accepted for now.'),
  operations: z.array(name).optional().describe('Where it is accepted. Default: on every operation.'),
  rules: z.array(name).optional().describe('The rules that it may break. Default: any.'),
  intermittent: z.boolean().optional().describe('True if it does not show in every run, so never counts as fixed.'),
});

export const baselineSchema = z.strictObject({
  $schema: z.string().optional(),
  formatVersion: z.literal(1).optional(),
  findings: z.array(entry).superRefine((entries, context) => {
    const seen = new Set<string>();
    for (const [index, { id }] of entries.entries()) {
      if (seen.has(id)) context.addIssue({ code: 'custom', path: [index, 'id'], message: 'Listed twice. Keep one.' });
      seen.add(id);
    }
  }),
  rulesRun: z.array(name).optional().describe('The rules that ran. A run in which one no longer does is incomplete.'),
});

/** The findings that are known, and do not fail a run. */
export type Baseline = z.infer<typeof baselineSchema>;
export type BaselineEntry = z.infer<typeof entry>;
