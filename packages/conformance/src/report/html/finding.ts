import { abridge } from '../abridge.ts';
import { describeBurst, stepGroups } from '../bursts.ts';
import { CURL_ADVICE, caveats, describeBody, excerptLabel, facts, HARM_NAMES, headline } from '../describe-finding.ts';
import { type MadeId, madeIds, splitPath, splitText, withLabels } from '../made-ids.ts';
import { type Markup, markup } from '../markup.ts';
import type { Finding, Occurrence, Step } from '../report.ts';
import { count, describeCredential, describeStatus, shorten } from '../wording.ts';

const MAX_TEXT = 20_000;
/** A report holds requests whole, for the sake of the `curl` lines. */
const REQUEST_LIMITS = { text: 600, items: 30 };
/** Beyond these, the other cases of a finding are named without their steps. */
const OTHERS_IN_FULL = 10;

export function findingAnchor({ id }: Finding): string {
  return `finding-${id.replace(/[^\w/:.-]/g, '_')}`;
}

export function findingCard(finding: Finding, open: boolean): Markup {
  const { id, promise, severity, accepted, also, curl = [], harm } = finding;
  const tone = accepted ? 'skipped' : severity === 'error' ? 'failed' : 'warned';
  const others = also.map((other, index) => {
    const title = markup`${headline(other)}${other.rule !== finding.rule && markup` <code class="muted">${other.rule}</code>`}`;
    return index < OTHERS_IN_FULL
      ? markup`<details><summary>${title}</summary>${evidence(other)}</details>`
      : markup`<p>${title}</p>`;
  });
  return markup`<details class="finding ${tone}"${open && markup` open`}>
<summary>${harm && severity === 'error' && markup`<span class="badge">${HARM_NAMES[harm]}</span>`}<span class="message">${headline(finding)}</span>
<span class="promise muted">Promise: ${promise}</span><code class="id">${id}</code></summary>
<div class="body" id="${findingAnchor(finding)}">
${accepted && markup`<p class="note">Accepted: ${accepted}</p>`}
${caveats(finding).map((caveat) => markup`<p class="note">${caveat}</p>`)}
${evidence(finding)}
<dl class="facts">${facts(finding).map(([label, value]) => markup`<dt>${label}</dt><dd>${value}</dd>`)}</dl>
<details><summary>Repeat it with curl</summary>
<p class="muted">${CURL_ADVICE}</p>
<pre class="shell">${curl.join('\n')}</pre></details>
${also.length > 0 && markup`<details class="others"><summary>${count(also.length, 'more case')} with the same cause</summary>${others}</details>`}
</div>
</details>`;
}

function evidence({ steps, expected, received, excerpt }: Occurrence): Markup {
  const ids = madeIds(steps);
  const side = (label: string, tone: string, value: unknown) =>
    markup`<div class="${tone}"><h4>${label}</h4><pre>${labelled(formatValue(value), ids)}</pre></div>`;
  const groups = stepGroups(steps).map((group) => {
    const rows = group.map((index) => stepRow(steps[index] as Step, index, ids));
    return group.length > 1 ? markup`<div class="burst"><p>${describeBurst(steps, group)}</p>${rows}</div>` : rows;
  });
  return markup`<div class="steps">${groups}</div>
${
  (expected !== undefined || received !== undefined) &&
  markup`<div class="pair compared">${expected !== undefined && side('Expected', 'passed', expected)}${side('Received', 'failed', received)}</div>`
}
${excerpt && markup`<div class="excerpt"><h4>From ${excerptLabel(excerpt)}</h4><pre>${labelled(excerpt.text, ids)}</pre></div>`}`;
}

function stepRow(step: Step, index: number, ids: MadeId[]): Markup {
  const { request, response } = step;
  const earlier = ids.filter((made) => made.step < index);
  const notes = [describeCredential(step), response.error].filter(Boolean);
  const sent = { ...request, body: abridge(request.body, REQUEST_LIMITS) };
  return markup`<details><summary><span class="muted">${index + 1}</span><b>${request.method}</b>
<span>${shorten(withLabels(splitPath(request.path, earlier)), 200)}
<span class="muted">${describeBody(step, earlier, 120)}</span>
${notes.length > 0 && markup`<i>${notes.join(', ')}</i>`}</span><b>${describeStatus(step)}</b></summary>
<div class="pair">
<div><h4>Request</h4><pre>${message(`${request.method} ${request.path}`, sent)}</pre></div>
<div><h4>Response</h4><pre>${message(response.status === 0 ? 'no answer' : `HTTP ${response.status}`, response)}</pre></div>
</div></details>`;
}

function message(start: string, { headers, body }: Step['request' | 'response']): string {
  const head = [start, ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`)].join('\n');
  const text = typeof body === 'string' ? body : JSON.stringify(body, null, 2);
  return shorten(text ? `${head}\n\n${text}` : head, MAX_TEXT);
}

/** A value that fits on a line is easier to compare on one. */
function formatValue(value: unknown): string {
  const line = JSON.stringify(value) ?? 'nothing';
  return line.length <= 70 ? line : JSON.stringify(value, null, 2);
}

function labelled(text: string, ids: MadeId[]): string {
  return shorten(withLabels(splitText(text, ids)), MAX_TEXT);
}
