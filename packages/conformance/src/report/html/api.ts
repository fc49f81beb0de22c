import { keyStep } from '../describe-finding.ts';
import { rulesOf } from '../finding-names.ts';
import { type Markup, markup } from '../markup.ts';
import { unreachableLines } from '../notes.ts';
import type { ApiReport, Finding, OperationResult, RuleResult } from '../report.ts';
import { inState, type RuleState, whyNotRun } from '../rule-states.ts';
import { groupBy, NAMES_SHOWN } from '../wording.ts';
import { findingAnchor } from './finding.ts';
import { stateDiagram } from './state-diagram.ts';

const STATES: RuleState[] = ['failed', 'warned', 'undecided', 'blocked', 'skipped', 'passed'];

/** One API's coverage: responses, state diagrams and rules. */
export function apiSection(name: string, api: ApiReport, all: Finding[]): Markup {
  const findings = all.filter((finding) => finding.api === name);
  const diagrams = groupBy(api.transitions.list, ({ subject }) => subject).map(
    ([subject, transitions]) =>
      markup`<figure><figcaption>${subject}</figcaption>${stateDiagram(subject, transitions)}</figure>`,
  );
  return markup`<section id="api-${name}">
<h2>${name} <code class="muted">${api.url}</code></h2>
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
${STATES.map((state) => ruleList(state, api.rules.list, findings))}
${list('Responses that cannot be reached', unreachableLines(api))}
${list(
  'Ids of what is left on the target',
  groupBy(api.leftovers, ({ kind }) => kind)
    .filter(([, group]) => group.length > NAMES_SHOWN)
    .map(([kind, group]) => `${kind}: ${group.map(({ id }) => id).join(', ')}`),
)}
</section>`;
}

function grid(operations: OperationResult[], findings: Finding[]): Markup {
  const statuses = [...new Set(operations.flatMap(({ responses }) => responses.map(({ status }) => status)))].sort();
  const faulty = new Set(
    findings
      .filter(({ severity }) => severity === 'error')
      .flatMap((finding) => [finding, ...finding.also])
      .map((one) => `${one.operation} ${one.steps[keyStep(one)]?.response.status}`),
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

function ruleList(status: RuleState, all: RuleResult[], findings: Finding[]): Markup | false {
  const rows = inState(all, status).map((rule) => {
    const { id, promise, reason, blockedBy } = rule;
    const finding = findings.find((one) => rulesOf(one).includes(id) || one.id === blockedBy);
    return markup`<tr><td><code>${finding ? markup`<a href="#${findingAnchor(finding)}">${id}</a>` : id}</code></td>
<td>${promise}${(reason || blockedBy) && markup`<br><span class="muted">${whyNotRun(rule)}</span>`}</td></tr>`;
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
