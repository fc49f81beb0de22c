export const stylesheet = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --panel: #fff; --line: #dfe3e9; --ink: #1a2130; --muted: #5d6778; --accent: #3b5bdb;
  --green: #147a43; --red: #c2262e; --amber: #9a6200;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f131a; --panel: #171d27; --line: #2b3442; --ink: #e5e9f0; --muted: #97a2b4; --accent: #8aa2ff;
    --green: #55cc8a; --red: #ff8085; --amber: #eab54f;
  }
}
.passed { --tone: var(--green); }
.failed { --tone: var(--red); }
.warned, .incomplete, .undecided, .note { --tone: var(--amber); }
.skipped, .blocked, .not-reached { --tone: var(--muted); }
* { box-sizing: border-box; --tint: color-mix(in srgb, var(--tone) 11%, var(--panel)); }

body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
header, main { padding: 32px max(16px, 50% - 560px); overflow-wrap: anywhere; }
header { background: var(--panel); border-top: 6px solid var(--tone); border-bottom: 1px solid var(--line); }
header p { margin: 0; }
h1 { margin: 2px 0; color: var(--tone); font-size: 44px; line-height: 1.15; letter-spacing: -.02em; }
h2 { margin: 44px 0 0; font-size: 23px; }
h2 + p { margin-top: 0; }
h2 code { margin-left: 8px; font-weight: 400; }
h3 { margin: 26px 0 6px; font-size: 16px; }
h4, .eyebrow { margin: 0 0 4px; color: var(--muted); font-size: 12px; font-weight: 600; letter-spacing: .06em;
  text-transform: uppercase; }
a { color: var(--accent); }
code, pre { font: 13px/1.5 var(--mono); }
pre { margin: 0; padding: 10px 12px; max-height: 380px; overflow: auto; border-radius: 6px; background: var(--page);
  white-space: pre-wrap; }
summary { cursor: pointer; }
.lead { font-size: 19px; }
.muted, .tally, .legend { color: var(--muted); }
.tally { font-weight: 400; }
.legend { margin: 0 0 10px; font-size: 13px; }
.legend b { color: var(--tone); }
.legend > :not(:first-child) { margin-left: 14px; }
.note { padding: 8px 12px; border-radius: 6px; background: var(--tint); }
.badge { padding: 1px 10px; border-radius: 12px; background: var(--tint); color: var(--tone); font-size: 13px;
  font-weight: 600; }
.card, .panel, .finding, figure { border: 1px solid var(--line); border-radius: 10px; background: var(--panel); }
.panel, figure { overflow-x: auto; }

.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(240px, 1fr)); gap: 14px; }
.card { display: grid; grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)); gap: 10px 28px; padding: 16px;
  color: inherit; text-decoration: none; }
.card-title { display: flex; grid-column: 1 / -1; align-items: center; justify-content: space-between; font-size: 18px; }
.card-note { grid-column: 1 / -1; font-size: 13px; }
.meter { display: grid; grid-template-columns: 1fr auto; gap: 3px; font-size: 13px; }
.track { grid-column: 1 / -1; height: 5px; border-radius: 3px; background: var(--line); }
.track span { display: block; height: 100%; border-radius: 3px; background: var(--accent); }

.finding { margin: 8px 0; border-left: 4px solid var(--tone); }
.finding > summary { padding: 11px 16px; }
.finding > summary .badge { float: right; margin-left: 14px; }
.promise, .finding .id { display: block; margin-left: 16px; }
.finding .id { color: var(--tone); }
.gap { margin: 8px 0; padding: 11px 16px; border-left: 4px solid var(--amber); }
.gap p { margin: 0; }
.facts { display: grid; grid-template-columns: max-content 1fr; gap: 3px 18px; font-size: 14px; }
.facts dt { color: var(--muted); }
.facts dd { margin: 0; }
.excerpt { margin: 14px 0; }
.excerpt h4 { letter-spacing: 0; text-transform: none; }
.notes { margin: 0; padding-left: 20px; }
.body { padding: 0 16px 2px; border-top: 1px solid var(--line); scroll-margin-top: 80px; }
.body > details, .others > details { margin: 10px 0; }
.others > :not(summary) { margin-left: 18px; }
.message { font-weight: 600; }
.shell { user-select: all; }
.steps { margin: 10px 0; border: 1px solid var(--line); border-radius: 6px; }
.burst { border-left: 3px solid var(--amber); }
.burst > p { margin: 0; padding: 5px 9px; color: var(--amber); font-size: 13px; font-weight: 600; }
.burst > details { margin-left: -3px; }
.steps > * + *, .burst > details { border-top: 1px solid var(--line); }
.steps summary { display: grid; grid-template-columns: 2ch 6ch 1fr auto 1ch; gap: 12px; padding: 7px 12px;
  font: 13px/1.5 var(--mono); }
.steps summary::after { content: "+"; color: var(--muted); }
.steps [open] > summary::after { content: "−"; }
.steps i { color: var(--amber); font-style: normal; }
.steps .pair { margin: 4px 12px 12px; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(260px, 1fr)); gap: 12px; margin: 14px 0; }
.compared pre { background: var(--tint); }

table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 5px 14px; text-align: left; vertical-align: top; }
tbody tr { border-top: 1px solid var(--line); }
.grid { overflow-wrap: normal; }
.grid th { font-weight: 600; }
.grid th code { display: block; font-size: 11.5px; font-weight: 400; }
.grid td, .grid thead th + th { padding: 5px 4px; text-align: center; vertical-align: middle; }
.cell { display: inline-block; min-width: 40px; padding: 1px 4px; border: 1px solid transparent; border-radius: 5px;
  background: var(--tint); color: var(--tone); font: 600 12px/1.6 var(--mono); text-align: center; }
.cell.failed { background: var(--tone); color: var(--panel); }
.cell.warned { border-color: var(--tone); }
.cell.skipped { border: 1px dashed var(--tone); background: none; }
.rules { margin: 8px 0; }
.rules summary { padding: 9px 14px; }
.rules td:first-child { width: 38%; }

.figures { display: flex; flex-wrap: wrap; gap: 14px; }
figure { flex: auto; margin: 0; padding: 12px 16px; }
figcaption { font-weight: 600; }
svg { display: block; max-width: 100%; margin: 6px auto; fill: var(--ink); font: 12px var(--mono); }
svg .state { fill: var(--page); stroke: var(--muted); }
svg .divider { stroke: var(--line); }
svg .label { fill: var(--panel); stroke: var(--line); }
svg .name { font-size: 13px; font-weight: 700; text-anchor: middle; }
svg tspan, svg polygon, text.failed, text.not-reached { fill: var(--tone); }
text.failed { font-weight: 700; }
.arrow path { fill: none; stroke: var(--tone); stroke-width: 1.5; }
.arrow.not-reached path { stroke-dasharray: 4 4; }
`;
