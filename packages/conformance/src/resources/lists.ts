import type { Operation } from '../contract/contract.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import type { Paging } from './declaration.ts';
import { type Input, inputsOf } from './inputs.ts';
import { bare } from './names.ts';
import { answerOf, rowsOf } from './records.ts';
import type { List } from './resource.ts';

const limits = /^(limit|perpage|pagesize|size|pagelimit|maxresults|maxitems|take|top|first|count)$/;
const offsets = /^(offset|skip|start|startat|startindex|pageoffset)$/;
const pages = /^(page|pagenumber|pagenum|pageno|pageindex)$/;
const cursors = /^(cursor|after|pagetoken|nexttoken|continuationtoken|marker|pagecursor)$/;
const nextCursors = /^(next(cursor|pagetoken|token|marker)?|endcursor|cursor|continuationtoken|after)$/;
const totals = /^(total(count|items|results|elements|entries|records|rows|size)?)$/;

/** How an operation lists things, as far as its parameters and its answer's schema tell. */
export function inferList(operation: Operation): List | undefined {
  const rows = rowsOf(operation);
  if (!rows) return undefined;
  const shown = fieldsOf(rows.schema);
  const paging = pagingOf(operation);
  const filters = inputsOf(operation).flatMap(({ in: part, name, schema }) => {
    const field = shown.find((one) => bare(one.name) === bare(name));
    const isScalar = !['array', 'object'].includes(shapeOf(schema).type ?? '');
    return part === 'query' && field && isScalar && name !== paging?.position && name !== paging?.limit
      ? [[name, field.name]]
      : [];
  });
  const total = envelopeField(operation, totals);
  return { operation, rows: rows.at.join('.'), total, paging, filters: Object.fromEntries(filters) };
}

function pagingOf(operation: Operation): Paging | undefined {
  const find = (names: RegExp, isNumber: boolean): Input | undefined =>
    inputsOf(operation).find(
      ({ name, schema, in: part }) =>
        part !== 'path' && names.test(bare(name)) && /integer|number/.test(shapeOf(schema).type ?? '') === isNumber,
    );
  const [limit, offset, page, cursor] = [
    find(limits, true),
    find(offsets, true),
    find(pages, true),
    find(cursors, false),
  ];
  const given = shapeOf(limit?.schema).default;
  const size = { limit: limit?.name, defaultLimit: typeof given === 'number' ? given : undefined };
  const next = envelopeField(operation, nextCursors);
  if (cursor && next) return { by: 'cursor', position: cursor.name, next, ...size };
  if (offset) return { by: 'offset', position: offset.name, ...size };
  if (!page) return undefined;
  const { minimum, default: usual = minimum } = shapeOf(page.schema);
  return { by: 'page', position: page.name, first: usual === 0 || usual === 1 ? usual : undefined, ...size };
}

/** A field beside the rows, or in an object beside them, as a dotted path. */
function envelopeField(operation: Operation, names: RegExp): string | undefined {
  const paths = fieldsOf(answerOf(operation)).flatMap(({ name, schema }) =>
    shapeOf(schema).type === 'object' ? fieldsOf(schema).map((inner) => [name, inner.name]) : [[name]],
  );
  return paths.find((path) => names.test(bare(path.at(-1) ?? '')) && path[0] !== 'links')?.join('.');
}
