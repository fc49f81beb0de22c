import { type Markup, markup } from '../markup.ts';
import type { ApiReport, Finding, OperationResult, RuleResult } from '../report.ts';
import { groupBy } from '../wording.ts';
import { findingAnchor } from './finding.ts';
import { stateDiagram } from './state-diagram.ts';

/** One API's coverage: responses, state diagrams, rules, and what the run left undone or behind. */
export function apiSection(name: string, api: ApiReport, all: Finding[]): Markup {
  const findings = all.filter((finding) => finding.api === name);
  const diagrams = groupBy(api.transitions.list, ({ subject }) => subject).map(
    ([subject, transitions]) =>
      markup`<figure><figcaption>${subject}</figcaption>${stateDiagram(subject, transitions)}</figure>`,
  );
  const tally = (counts: Record<string, number>) => Object.entries(counts).map(([why, times]) => `${times} × ${why}`);
  const unreachable = api.operations.list.flatMap(({ id, responses }) =>
    responses.flatMap(({ status, unreachable }) => (unreachable ? [`${id} ${status}: ${unreachable}`] : [])),
  );
  return markup`<section id="api-${name}">
<h2>${name} <code class="muted">${api.url}</code></h2>
${api.incomplete && markup`<p class="note">Incomplete: ${api.incomplete}</p>`}
<h3>Responses by operation</h3>
<p class="legend"><span class="cell passed">3</span> times seen <span class="cell failed">3</span> seen in an error
<span class="cell warned">3</span> not documented <span class="cell skipped">0</span> documented, not seen</p>
<div class="panel">${grid(api.operations.list, findings)}</div>
${
  diagrams.length > 0 &&
  markup`<h3>States</h3>
<p class="legend"><b class="passed">✓</b> passed <b class="failed">✗</b> failed <b class="skipped">○</b> not reached.
A box lists what leaves its state unchanged.</p>
<div class="figures">${diagrams}</div>`
}
<h3>Rules</h3>
${(['failed', 'warned', 'skipped', 'passed'] as const).map((status) => ruleList(status, api.rules.list, findings))}
${list('Responses that cannot be reached', unreachable)}
${list('Left out', tally(api.omitted))}
${list('Inconclusive steps', tally(api.inconclusive))}
${list(
  'Left on the target',
  groupBy(api.leftovers, ({ kind, reason }) => `${kind}: ${reason}`).map(
    ([why, group]) => `${why} (${group.map(({ id }) => id).join(', ')})`,
  ),
)}
</section>`;
}

function grid(operations: OperationResult[], findings: Finding[]): Markup {
  const statuses = [...new Set(operations.flatMap(({ responses }) => responses.map(({ status }) => status)))].sort();
  const faulty = new Set(
    findings
      .filter(({ severity }) => severity === 'error')
      .flatMap((finding) => [finding, ...finding.also])
      .map(
        ({ operation, steps }) => `${operation} ${steps.findLast((s) => s.operation === operation)?.response.status}`,
      ),
  );
  const cell = ({ id, responses }: OperationResult, status: string) => {
    const response = responses.find((candidate) => candidate.status === status);
    if (!response) return markup`<td></td>`;
    const { seen, documented, unreachable } = response;
    const tone = seen === 0 ? 'skipped' : faulty.has(`${id} ${status}`) ? 'failed' : documented ? 'passed' : 'warned';
    const title = unreachable ?? `${status} is ${documented ? '' : 'not '}documented`;
    return markup`<td><span class="cell ${tone}" title="${title}">${seen}</span></td>`;
  };
  const rows = operations.map(
    (operation) => markup`<tr><th scope="row">${operation.id}
<code class="muted">${operation.method} ${operation.path}</code></th>${statuses.map((status) => cell(operation, status))}</tr>`,
  );
  return markup`<table class="grid">
<thead><tr><th>Operation</th>${statuses.map((status) => markup`<th>${status}</th>`)}</tr></thead>
<tbody>${rows}</tbody></table>`;
}

function ruleList(status: RuleResult['status'], all: RuleResult[], findings: Finding[]): Markup | false {
  const rows = all
    .filter((rule) => rule.status === status)
    .map(({ id, promise, reason }) => {
      const finding = findings.find(({ rule }) => rule === id);
      return markup`<tr><td><code>${finding ? markup`<a href="#${findingAnchor(finding)}">${id}</a>` : id}</code></td>
<td>${promise}${reason && markup`<br><span class="muted">${reason}</span>`}</td></tr>`;
    });
  return (
    rows.length > 0 &&
    markup`<details class="panel rules"${status === 'failed' && markup` open`}>
<summary><span class="badge ${status}">${rows.length} ${status}</span></summary><table>${rows}</table></details>`
  );
}

function list(title: string, items: string[]): Markup | false {
  return items.length > 0 && markup`<h3>${title}</h3><ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
}
