import type { Schema } from '../contract/contract.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import { bare, wordsOf } from './names.ts';

/** Fields that tend to name a thing, the likeliest first. */
const handles = ['slug', 'login', 'username', 'key', 'name', 'handle', 'code', 'title', 'path'];
const ids = ['id', 'uuid', 'uid', 'publicid'];
const counters = ['number', 'index', 'iid'];

/** The fields that some schemas have, with those one level down as dotted paths. */
export function namesIn(...schemas: (Schema | undefined)[]): string[] {
  const names = schemas.flatMap(fieldsOf).flatMap(({ name, schema }) => {
    const { type } = shapeOf(schema);
    if (type === 'object') return fieldsOf(schema).map((inner) => `${name}.${inner.name}`);
    return type === 'array' || type === 'boolean' ? [] : [name];
  });
  return [...new Set(names)];
}

/**
 * The fields of a thing that may hold the value for a parameter, the likeliest first. `noun` is what the thing is
 * called. With no `available` fields to choose from, the usual names are given.
 */
export function keyFields(parameter: string, schema: Schema, noun: string, available: string[]): string[] {
  const words = wordsOf(parameter);
  const [whole, last = '', thing] = [words.join(''), words.at(-1), bare(noun)];
  const { type, format } = shapeOf(schema);
  const isId = type === 'integer' || format === 'uuid' || ids.includes(last);
  const usual = isId ? ids : [...handles, ...ids];
  const wanted = [
    whole,
    ...(words.includes('or') ? words : []),
    ...(counters.includes(last) ? counters : []),
    ...usual.flatMap((name) => [whole + name]),
    last,
    thing + last,
    ...(isId ? [`${thing}id`] : []),
  ];
  if (available.length === 0) return [...new Set([parameter, last, ...usual])];
  const having = (name: string): string[] => available.filter((field) => bare(field) === name);
  const own = available.filter((field) => !field.includes('.'));
  const sameEnd = isId
    ? []
    : own.filter((field) => wordsOf(field).at(-1) === last || (field.length > 3 && whole.endsWith(field)));
  const ownFirst = (fields: string[]): string[] =>
    fields.toSorted((a, b) => Number(a.includes('.')) - Number(b.includes('.')));
  // In `/repos/{repo}`, a field `repo.name` would be of some other repo.
  const named = wanted
    .flatMap(having)
    .filter((field) => !field.includes('.') || bare(field.split('.')[0] ?? '') !== thing);
  const found = [...new Set([...ownFirst(named), ...sameEnd, ...usual.flatMap(having)])].slice(0, 4);
  // A text that the path calls an id may be a thing's slug, or a table's field `table`.
  return found.length > 0 || type !== 'string'
    ? found
    : ['slug', 'key', 'handle', 'code', thing].flatMap(having).slice(0, 1);
}

/** The field by which a list's row is told from the others. */
export function identityFields(noun: string, available: string[]): string[] {
  return keyFields('id', { type: 'integer' }, noun, available).filter((field) => !field.includes('.'));
}

/** The field of a request in which a person would name the thing. */
export function labelAmong(names: string[]): string | undefined {
  const usual = [
    'name',
    'title',
    'subject',
    'username',
    'slug',
    'key',
    'label',
    'body',
    'text',
    'message',
    'comment',
    'content',
    'description',
  ];
  return usual.flatMap((label) => names.filter((name) => bare(name) === label))[0];
}
