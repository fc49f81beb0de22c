import { httpTool } from '../../agent/http-tool.ts';
import type { Tool } from '../../agent/run-turn.ts';
import { originOf, placeholdersOf } from '../../agent/url-template.ts';
import type { CustomTool, CustomToolParameter } from '../../generated/elva/types.gen.ts';
import { type Issue, invalidAll } from '../../http/refusal.ts';
import type { Outbound } from '../../ports/outbound.ts';
import { authHeaders, authProblems, secretsOf } from './tool-auth.ts';

const JSON_TYPES = ['string', 'number', 'integer', 'boolean', 'object', 'array'];

/** The tools that a caller brings for one turn. Their secrets live in these closures and nowhere else. */
export function customTools(outbound: Outbound, conversationId: string, given: CustomTool[]): Tool[] {
  const issues = given.flatMap((tool, index) =>
    [...urlProblems(tool.url), ...authProblems(tool)].map(
      ({ field, problem }): Issue => ({ in: 'body', field: ['customTools', String(index), ...field], problem }),
    ),
  );
  if (issues.length > 0) throw invalidAll(issues);

  // Tools often share an endpoint, so one may echo the secret of another.
  const secrets = given.flatMap(secretsOf);
  return [...new Map(given.map((tool) => [tool.name, tool])).values()].map((tool) => {
    const { name, description, url, method } = tool;
    const offer = { name: `custom_${conversationId}_${name}`, description, parameters: argumentsSchema(tool) };
    return httpTool(outbound, offer, { url, method, headers: authHeaders(tool) }, secrets);
  });
}

// A URL may hold a key, so no problem quotes it.
function urlProblems(url: string): Omit<Issue, 'in'>[] {
  const refuse = (problem: string) => [{ field: ['url'], problem }];
  if (!/^https:\/\//i.test(url)) return refuse('must start with https://');
  const origin = originOf(url);
  if (!origin) return refuse('must have a valid host and port, with no {placeholder} in them');
  return origin.username || origin.password ? refuse('must not hold a user or password: use authConfig') : [];
}

/** The model has to fill in every placeholder, whether it is declared or not. */
function argumentsSchema({ url, parameters = [] }: CustomTool): Record<string, unknown> {
  const placeholders = placeholdersOf(url);
  const properties = new Map([
    ...placeholders.map((name): [string, object] => [name, { type: 'string' }]),
    ...parameters.map((parameter): [string, object] => [parameter.name, propertySchema(parameter)]),
  ]);
  const required = new Set([...placeholders, ...parameters.flatMap(({ name, required }) => (required ? [name] : []))]);
  return { type: 'object', properties: Object.fromEntries(properties), required: [...required] };
}

/** `type` is free text, but providers refuse a type that JSON Schema lacks, and an array without `items`. */
function propertySchema({ type, description }: CustomToolParameter): object {
  const known = JSON_TYPES.find((name) => name === type.toLowerCase());
  return { type: known ?? 'string', description, ...(known === 'array' && { items: {} }) };
}
