import { Graph, layout } from '@dagrejs/dagre';
import { type Markup, markup } from '../markup.ts';
import type { TransitionResult } from '../report.ts';
import { groupBy } from '../wording.ts';

/** The text is monospaced, so that it can be measured without a browser. */
const CHARACTER = 7.3;
const LINE = 18;
const PADDING = 12;
const TITLE = 30;
const PAGE_WIDTH = 1080;

type Status = TransitionResult['status'];
type Point = { x: number; y: number };

/** A state or an arrow's label. The layout adds its centre, and an arrow's points. */
interface Box extends Partial<Point> {
  transitions: TransitionResult[];
  width: number;
  height: number;
  points?: Point[];
}

const MARKS: Record<Status, string> = { passed: '✓', failed: '✗', 'not-reached': '○' };

/** Arrows are changes of state. What leaves a state as it is, allowed or refused, is listed inside its box. */
export function stateDiagram(subject: string, transitions: TransitionResult[]): Markup {
  const across = arrange(transitions, 'LR');
  const { width, height, states, arrows } = across.width <= PAGE_WIDTH ? across : arrange(transitions, 'TB');
  return markup`<svg role="img" aria-label="The states of ${subject}" viewBox="0 0 ${width} ${height}" width="${width}">
${arrows.map(arrow)}${arrows.map(arrowLabel)}${states.map(({ name, box }) => state(name, box))}</svg>`;
}

function arrange(transitions: TransitionResult[], rankdir: 'LR' | 'TB') {
  const graph = new Graph().setGraph({ rankdir, nodesep: 30, edgesep: 24, ranksep: 56, marginx: 8, marginy: 8 });
  const states = [...new Set(transitions.flatMap(({ from, to }) => [from, to]))].map((name) => {
    const inside = transitions.filter(({ from, to }) => from === name && to === name);
    const box: Box = {
      transitions: inside.sort((a, b) => a.outcome.localeCompare(b.outcome)),
      width: Math.max(textWidth(inside), name.length * CHARACTER * 1.1) + 2 * PADDING,
      height: TITLE + (inside.length > 0 ? inside.length * LINE + PADDING : 0),
    };
    graph.setNode(name, box);
    return { name, box };
  });
  const moves = transitions.filter(({ from, to }) => from !== to);
  const arrows = groupBy(moves, ({ from, to }) => `${from}\n${to}`).map(([ends, group]) => {
    const [from = '', to = ''] = ends.split('\n');
    const box = {
      transitions: group,
      width: textWidth(group) + PADDING,
      height: group.length * LINE + 4,
      labelpos: 'c',
    };
    graph.setEdge(from, to, box);
    return box;
  });
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, states, arrows };
}

function state(name: string, box: Box): Markup {
  const { width, height, transitions } = box;
  return markup`<g transform="${corner(box)}"><rect class="state" width="${width}" height="${height}" rx="10"/>
<text class="name" x="${width / 2}" y="20">${name}</text>
${transitions.length > 0 && markup`<path class="divider" d="M0 ${TITLE}h${width}"/>`}
${rows(transitions, PADDING, TITLE + LINE)}</g>`;
}

function arrow({ points = [], transitions }: Box): Markup {
  const [start, before, end] = [points[0], points.at(-2), points.at(-1)] as [Point, Point, Point];
  const curve = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2] as Point;
    const to = next === end ? end : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 };
    return `Q${point.x} ${point.y} ${to.x} ${to.y}`;
  });
  const angle = (Math.atan2(end.y - before.y, end.x - before.x) * 180) / Math.PI;
  const status = (['failed', 'passed'] as const).find((some) => transitions.some((each) => each.status === some));
  return markup`<g class="arrow ${status ?? 'not-reached'}"><path d="M${start.x} ${start.y}${curve.join('')}"/>
<polygon points="0,0 -10,-4.5 -10,4.5" transform="translate(${end.x} ${end.y}) rotate(${angle})"/></g>`;
}

function arrowLabel(box: Box): Markup {
  return markup`<g transform="${corner(box)}"><rect class="label" width="${box.width}" height="${box.height}" rx="6"/>
${rows(box.transitions, PADDING / 2, LINE - 3)}</g>`;
}

function rows(transitions: TransitionResult[], x: number, y: number): Markup[] {
  return transitions.map(
    (transition, index) =>
      markup`<text class="${transition.status}" x="${x}" y="${y + index * LINE}"><title>${transition.rule}</title><tspan>${MARKS[transition.status]}</tspan> ${caption(transition)}</text>`,
  );
}

const caption = ({ operation, outcome }: TransitionResult) =>
  outcome === 'refused' ? `refuses ${operation}` : operation;
const textWidth = (all: TransitionResult[]) =>
  Math.max(0, ...all.map((each) => (caption(each).length + 2) * CHARACTER));
const corner = ({ x = 0, y = 0, width, height }: Box) => `translate(${x - width / 2} ${y - height / 2})`;
