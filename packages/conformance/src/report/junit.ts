import { type Markup, markup } from './markup.ts';
import {
  COMPLETE,
  completeOutcome,
  runNotes,
  SAME_VERSION,
  type TestOutcome,
  testOutcome,
  versionOutcome,
} from './outcomes.ts';
import type { Report } from './report.ts';

type Case = TestOutcome & { name: string; durationMs?: number };

interface Suite {
  name: string;
  cases: Case[];
  properties: Record<string, string | number | undefined>;
  output?: string;
}

/** One test suite an API, and one test case a rule, in the form that Jenkins' schema gives. */
export function junitXml(report: Report): string {
  const suites = suitesOf(report);
  const body = suites.map((suite) => testSuite(suite, report));
  const all = suites.flatMap(({ cases }) => cases);
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="turnwise" ${totals(all)} time="${seconds(report.durationMs)}">${body}
</testsuites>
`.text;
}

function suitesOf(report: Report): Suite[] {
  const { verdict, seed, toolVersion } = report;
  const gapCases = (api?: string): Case[] =>
    [{ name: COMPLETE, ...completeOutcome(report, api) }].filter(({ status }) => status !== 'passed');
  const versionCases = (api?: string): Case[] =>
    [{ name: SAME_VERSION, ...versionOutcome(report, api) }].filter(({ details }) => details);
  const ofApis = Object.entries(report.apis).map(([name, { rules, contractVersion }]) => ({
    name,
    cases: [
      ...versionCases(name),
      ...rules.list.map((rule) => ({ name: rule.id, durationMs: rule.durationMs, ...testOutcome(rule, report) })),
      ...gapCases(name),
    ],
    properties: { seed, verdict, toolVersion, contractVersion },
    output: runNotes(report, name),
  }));
  const ofRun = {
    name: 'turnwise',
    cases: [...(ofApis.length > 0 ? [] : versionCases()), ...gapCases()],
    properties: { verdict, toolVersion },
  };
  return ofRun.cases.length > 0 ? [...ofApis, ofRun] : ofApis;
}

function testSuite({ name, cases, properties, output }: Suite, { startedAt }: Report): Markup {
  const time = seconds(cases.reduce((sum, { durationMs = 0 }) => sum + durationMs, 0));
  const listed = Object.entries(properties).map(
    ([key, value]) => value !== undefined && markup`<property name="${key}" value="${value}"/>`,
  );
  const counts = markup`${totals(cases)} skipped="${having(cases, 'skipped')}"`;
  return markup`
  <testsuite name="${name}" ${counts} time="${time}" timestamp="${startedAt.slice(0, 19)}">
    <properties>${listed}</properties>${cases.map((each) => testCase(name, each))}
    <system-out>${output}</system-out>
  </testsuite>`;
}

function testCase(suite: string, { name, status, summary, details, durationMs = 0 }: Case): Markup {
  const content = {
    failed: markup`<failure type="failed" message="${summary}">${details}</failure>`,
    undecided: markup`<error type="undecided" message="${summary}">${details || summary}</error>`,
    skipped: markup`<skipped>${summary}</skipped>`,
    passed: details && markup`<system-out>${details}</system-out>`,
  }[status];
  return markup`
    <testcase classname="${suite}" name="${name}" time="${seconds(durationMs)}">${content}</testcase>`;
}

function totals(cases: Case[]): Markup {
  return markup`tests="${cases.length}" failures="${having(cases, 'failed')}" errors="${having(cases, 'undecided')}"`;
}

function having(cases: Case[], status: Case['status']): number {
  return cases.filter((each) => each.status === status).length;
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}
