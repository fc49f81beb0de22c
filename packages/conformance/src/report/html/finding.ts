import { type MadeId, madeIds, splitPath, splitText, withLabels } from '../made-ids.ts';
import { type Markup, markup } from '../markup.ts';
import type { Finding, Occurrence, Step } from '../report.ts';
import { caveats, count, describeCredential, describeStatus, shorten } from '../wording.ts';

const MAX_TEXT = 6000;
/** Beyond these, the other cases of a finding are named without their steps. */
const OTHERS_IN_FULL = 10;

export function findingAnchor({ id }: Finding): string {
  return `finding-${id.replace(/[^\w/:.-]/g, '_')}`;
}

export function findingCard(finding: Finding, open: boolean): Markup {
  const { id, promise, severity, accepted, also, curl = [], pointer } = finding;
  const tone = accepted ? 'skipped' : severity === 'error' ? 'failed' : 'warned';
  const others = also.map((other, index) => {
    const title = markup`<code>${other.operation}</code> ${labelled(other.message, madeIds(other.steps))}`;
    return index < OTHERS_IN_FULL
      ? markup`<details><summary>${title}</summary>${evidence(other)}</details>`
      : markup`<p>${title}</p>`;
  });
  return markup`<details class="finding ${tone}"${open && markup` open`}>
<summary><code class="id">${id}</code><span>${promise}</span></summary>
<div class="body" id="${findingAnchor(finding)}">
<p class="message">${labelled(finding.message, madeIds(finding.steps))}</p>
${accepted && markup`<p class="note">Accepted: ${accepted}</p>`}
${caveats(finding).map((caveat) => markup`<p class="note">${caveat}</p>`)}
${evidence(finding)}
<details><summary>Repeat it with curl</summary>
<p class="muted">For bash or zsh, with jq. First set the TURNWISE_ variables to your credentials.</p>
<pre class="shell">${curl.join('\n')}</pre></details>
${also.length > 0 && markup`<details class="others"><summary>${count(also.length, 'more case')} with the same cause</summary>${others}</details>`}
<p class="muted">In the contract: <code>${pointer}</code></p>
</div>
</details>`;
}

function evidence({ steps, expected, received }: Occurrence): Markup {
  const ids = madeIds(steps);
  const side = (label: string, tone: string, value: unknown) =>
    markup`<div class="${tone}"><h4>${label}</h4><pre>${labelled(JSON.stringify(value, null, 2) ?? 'nothing', ids)}</pre></div>`;
  return markup`<div class="steps">${steps.map((step, index) => stepRow(step, index, ids, steps[index - 1]))}</div>
${
  (expected !== undefined || received !== undefined) &&
  markup`<div class="pair compared">${expected !== undefined && side('Expected', 'passed', expected)}${side('Received', 'failed', received)}</div>`
}`;
}

function stepRow(step: Step, index: number, ids: MadeId[], previous?: Step): Markup {
  const { request, response } = step;
  const earlier = ids.filter((made) => made.step < index);
  const together = step.burst !== undefined && step.burst === previous?.burst;
  const notes = [describeCredential(step), together && `alongside step ${index}`, response.error].filter(Boolean);
  const body = request.raw ? String(request.body) : (JSON.stringify(request.body) ?? '');
  return markup`<details><summary><span class="muted">${index + 1}</span><b>${request.method}</b>
<span>${shorten(withLabels(splitPath(request.path, earlier)), 200)}
<span class="muted">${shorten(labelled(body, earlier), 120)}</span>
${notes.length > 0 && markup`<i>${notes.join(', ')}</i>`}</span><b>${describeStatus(step)}</b></summary>
<div class="pair">
<div><h4>Request</h4><pre>${message(`${request.method} ${request.path}`, request)}</pre></div>
<div><h4>Response</h4><pre>${message(describeStatus(step), response)}</pre></div>
</div></details>`;
}

function message(start: string, { headers, body }: Step['request' | 'response']): string {
  const head = [start, ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`)].join('\n');
  const text = typeof body === 'string' ? body : JSON.stringify(body, null, 2);
  return shorten(text ? `${head}\n\n${text}` : head, MAX_TEXT);
}

function labelled(text: string, ids: MadeId[]): string {
  return shorten(withLabels(splitText(text, ids)), MAX_TEXT);
}
