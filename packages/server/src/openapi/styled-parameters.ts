import { unescape as decode } from 'node:querystring';
import { checkSchema, type Issue, type Schema } from '@turnwise/domain';
import { parse as parseCookies } from 'cookie';
import { rawValues } from '../http/path-template.ts';
import type { RichInput } from '../http/served-route.ts';
import type { TableParameter } from './route-table.ts';
import { type Field, fromHeader, fromPath, isSpread, pairsOf, takeField } from './styles.ts';
import { fromJson, typedValue } from './typed-value.ts';

const SCALARS = new Set<unknown>(['string', 'integer', 'number', 'boolean']);
const GROUPS = { path: 'path', query: 'query', header: 'headers', cookie: 'cookies' } as const;

/** A parameter with its prepared schema. */
export type StyledParameter = TableParameter & Field & { schema: Schema };

/**
 * Whether express-openapi-validator judges a parameter rightly: one value of one type, spelt as it is. It knows neither
 * `label` nor `matrix`, needs a cookie parser in the app, splits a name at `[`, and coerces until two branches of a
 * `oneOf` both fit.
 */
export function isPlain({ name, in: where, style, json, schema }: TableParameter): boolean {
  const isOneValue = SCALARS.has(schema.type) && !['$ref', 'allOf', 'anyOf', 'oneOf'].some((key) => key in schema);
  const isAsItIs = !json && style !== 'label' && style !== 'matrix';
  const isFound = where !== 'cookie' && !name.includes('[') && !(where === 'header' && /^content-type$/i.test(name));
  return isOneValue && isAsItIs && isFound;
}

/** Reads and judges the parameters that are not plain. `otherQueryNames` belong to none of them. */
export function styledParameterReader(
  template: string,
  parameters: StyledParameter[],
  otherQueryNames: string[],
): RichInput['addParameters'] {
  const spreadLast = parameters.toSorted((a, b) => Number(isSpread(a)) - Number(isSpread(b)));

  return (input, { path, search, header }) => {
    if (parameters.length === 0) return [];
    const pairs = pairsOf(search.replace(/^\?/, ''));
    for (const name of otherQueryNames) pairs.delete(name);
    const cookies = parseCookies(header('cookie') ?? '');
    const inPath = rawValues(template, path);

    function untyped(parameter: StyledParameter): unknown {
      const { name, in: where, json } = parameter;
      if (where === 'query') return takeField(pairs, json ? { ...parameter, style: 'form', explode: true } : parameter);
      if (where === 'path') return json ? decode(inPath.get(name) ?? '') : fromPath(inPath.get(name) ?? '', parameter);
      const text = where === 'header' ? header(name) : cookies[name];
      if (text === undefined && where === 'cookie' && isSpread(parameter)) return spreadCookies(cookies, parameter);
      return text === undefined || json ? text : fromHeader(text, parameter);
    }

    const groups = input as Record<string, Record<string, unknown>>;
    return spreadLast.flatMap((parameter): Issue[] => {
      const { name, in: where, required, json, shape, schema, style } = parameter;
      const at: Omit<Issue, 'problem'> =
        where === 'cookie' ? { in: 'header', field: ['Cookie', name] } : { in: where, field: [name] };
      const group = groups[GROUPS[where]] ?? {};
      groups[GROUPS[where]] = group;

      const given = untyped(parameter);
      if (given === undefined && where === 'path') return [{ ...at, problem: `must be in the ${style} style` }];
      if (given === undefined) return required ? [{ ...at, problem: 'is required' }] : [];
      const value = json ? fromJson(String(given)) : typedValue(given, shape);
      if (value === undefined) return [{ ...at, problem: 'is not valid JSON' }];
      group[name] = value;
      return checkSchema(schema, value, at.in, at.field);
    });
  };
}

function spreadCookies(cookies: Record<string, string | undefined>, { shape }: Field): object | undefined {
  const entries = Object.entries(cookies).filter(([name]) => shape.propertyNames.includes(name));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
