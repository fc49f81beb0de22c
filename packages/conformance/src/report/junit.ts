import { markup } from './markup.ts';
import { COMPLETE, type TestOutcome, testOutcome } from './outcomes.ts';
import type { ApiReport, Report } from './report.ts';

type Case = TestOutcome & { name: string };

/** One test suite an API, and one test case a rule. */
export function junitXml(report: Report): string {
  const suites = Object.entries(report.apis).map(([name, api]) => ({ name, cases: casesOf(api, report) }));
  const body = suites.map(
    ({ name, cases }) => markup`
  <testsuite name="${name}" ${totals(cases)} timestamp="${report.startedAt.slice(0, 19)}">
    <properties><property name="seed" value="${report.seed}"/></properties>${cases.map((each) => testCase(name, each))}
  </testsuite>`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="turnwise" ${totals(suites.flatMap(({ cases }) => cases))} time="${report.durationMs / 1000}">${body}
</testsuites>
`.text;
}

function casesOf({ rules, incomplete }: ApiReport, report: Report): Case[] {
  const cases = rules.list.map((rule) => ({ name: rule.id, ...testOutcome(rule, report) }));
  return incomplete
    ? [...cases, { name: COMPLETE, status: 'failed', summary: incomplete, details: incomplete }]
    : cases;
}

function totals(cases: Case[]) {
  const having = (status: Case['status']) => cases.filter((each) => each.status === status).length;
  return markup`tests="${cases.length}" failures="${having('failed')}" errors="0" skipped="${having('skipped')}"`;
}

function testCase(api: string, { name, status, summary, details }: Case) {
  const content = {
    failed: markup`<failure message="${summary}">${details}</failure>`,
    skipped: markup`<skipped message="${summary}"/>`,
    passed: details && markup`<system-out>${details}</system-out>`,
  }[status];
  return markup`
    <testcase classname="${api}" name="${name}">${content}</testcase>`;
}
