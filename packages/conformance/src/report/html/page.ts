import { labelLegend } from '../describe-finding.ts';
import { byline, describeVerdict } from '../describe-run.ts';
import { apiOf } from '../finding-names.ts';
import { allGaps, gapsOf } from '../gaps.ts';
import { Markup, markup } from '../markup.ts';
import { type NoteSection, noteSections } from '../notes.ts';
import { versionSections } from '../other-version.ts';
import type { ApiReport, Finding, Gap, Report } from '../report.ts';
import { tallyRules } from '../rule-states.ts';
import { count, FIXED_REMEDY, failing, sortFindings } from '../wording.ts';
import { apiSection } from './api.ts';
import { findingCard } from './finding.ts';
import { stylesheet } from './stylesheet.ts';

/** A longer list of ids is folded. */
const IDS_SHOWN = 8;

/** The report as one file, with no script and nothing to fetch. */
export function htmlPage(report: Report): string {
  const { word, why } = describeVerdict(report);
  const { errors, warnings, accepted } = sortFindings(report.findings);
  const apis = Object.entries(report.apis);
  const gaps = allGaps(report);
  const group = (title: string, lead: string, findings: Finding[]) =>
    findings.length > 0 &&
    markup`<section><h2>${title} <span class="tally">${findings.length}</span></h2><p class="muted">${lead} ${labelLegend(findings)}</p>
${findings.map((finding) => findingCard(finding, finding === errors[0]))}</section>`;

  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${word}: ${apis.map(([name]) => name).join(', ') || 'no results'} · Turnwise</title>
<style>${new Markup(stylesheet)}</style>
</head>
<body>
<header class="${report.verdict}">
<p class="eyebrow">Turnwise conformance report</p>
<h1>${word}</h1>
<p class="lead">${why.charAt(0).toUpperCase()}${why.slice(1)}</p>
<p class="muted">${byline(report)}</p>
</header>
<main>
${versionSections(report).map(versionPanel)}
<nav class="cards">${apis.map(([name, api]) => summaryCard(name, api, failing(report), report.fixed))}</nav>
${
  gaps.length > 0 &&
  markup`<section><h2>Not checked <span class="tally">${gaps.length}</span></h2>
<p class="muted">A run cannot pass with any of these gaps.</p>${gaps.map(gapPanel)}</section>`
}
${group('Errors', 'Each breaks a promise of the contract. One cause is listed once, and the gravest comes first.', errors)}
${
  Boolean(report.fixed?.length) &&
  markup`<section><h2>Fixed, but still in the baseline</h2>
<ul>${report.fixed?.map((id) => markup`<li><code>${id}</code> ${FIXED_REMEDY}</li>`)}</ul></section>`
}
${group('Warnings', `Doubtful, but not promised. They ${report.strict ? 'fail this strict' : 'do not fail the'} run.`, warnings)}
${group('Accepted', 'Listed in the baseline. They do not fail the run.', accepted)}
${noteSections(report).map(notesPanel)}
${apis.map(([name, api]) => apiSection(name, api, report.findings))}
</main>
</body>
</html>
`.text;
}

function versionPanel({ title, notes }: NoteSection): Markup {
  const lines = notes.map(({ text, ids }) => markup`<p>${text}</p>${ids && markup`<pre>${ids.join('\n')}</pre>`}`);
  return markup`<section><h2>${title}</h2><div class="panel gap">${lines}</div></section>`;
}

function gapPanel({ api, cause, remedy, rules }: Gap & { api?: string }): Markup {
  return markup`<div class="panel gap"><p><b>${api && `${api}: `}${cause}</b></p><p>${remedy}</p>
${rules.length > 0 && folded(rules, 'rule')}</div>`;
}

function notesPanel({ title, notes }: NoteSection): Markup {
  const listed = (ids: string[]): Markup =>
    ids.length > IDS_SHOWN ? folded(ids, 'id') : markup`<br><code class="muted">${ids.join(', ')}</code>`;
  const items = notes.map(({ text, ids }) => markup`<li>${text}${ids && listed(ids)}</li>`);
  return markup`<section><h3>${title}</h3><ul class="notes">${items}</ul></section>`;
}

function folded(ids: string[], noun: string): Markup {
  return markup`<details><summary>${count(ids.length, noun)}</summary><code>${ids.join(', ')}</code></details>`;
}

function summaryCard(name: string, api: ApiReport, errors: Finding[], fixed: string[] = []): Markup {
  const failed = [...errors.map(({ id }) => id), ...fixed].some((id) => apiOf(id) === name);
  const status = failed ? 'failed' : gapsOf(api).length > 0 ? 'incomplete' : 'passed';
  const meter = (label: string, { covered, total }: { covered: number; total: number }) =>
    markup`<span class="meter"><span>${label}</span><b>${covered}/${total}</b>
<span class="track"><span style="width:${Math.round((100 * covered) / (total || 1))}%"></span></span></span>`;
  return markup`<a class="card ${status}" href="#api-${name}">
<span class="card-title"><b>${name}</b><span class="badge">${status}</span></span>
${meter('Rules passed', { covered: api.rules.passed, total: api.rules.list.length })}
${meter('Operations covered', api.operations)}
${meter('Responses seen', api.responses)}
${api.transitions.total > 0 && meter('Transitions reached', api.transitions)}
<span class="card-note muted">Rules: ${tallyRules(api.rules.list)}</span>
</a>`;
}
