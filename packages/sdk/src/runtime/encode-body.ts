import { isRecord } from '../core/json.ts';
import { asItIs, fieldsOf, isGiven, joinFields, textOf, toPairs } from './styles.ts';
import type { Operation, Style, Styles } from './table.ts';

export interface Encoded {
  body?: BodyInit;
  /** Absent for multipart, where `fetch` adds it with the boundary. */
  contentType?: string;
}

export const JSON_TYPE = /[/+]json\s*(;|$)/i;

const isBytes = (value: unknown): value is Blob | Uint8Array<ArrayBuffer> | ArrayBuffer =>
  value instanceof Blob || value instanceof ArrayBuffer || ArrayBuffer.isView(value);

/** Writes a body in the operation's media type, in a form that can be sent twice. Throws what is wrong with it. */
export function encodeBody({ media = 'application/json', styles }: Operation, value: unknown): Encoded {
  if (JSON_TYPE.test(media)) return { body: JSON.stringify(plainData(value)), contentType: media };
  if (media === 'multipart/form-data') return { body: toFormData(formFields(value), styles?.body) };
  if (media === 'application/x-www-form-urlencoded') {
    return { body: joinFields(formFields(value), styles?.body, '&'), contentType: media };
  }
  if (typeof value !== 'string' && !isBytes(value)) throw new Error('it must be a string or a Blob');
  const own = (value instanceof Blob && value.type) || (typeof value === 'string' ? 'text/plain' : undefined);
  return { body: value, contentType: media.includes('*') ? (own ?? 'application/octet-stream') : media };
}

/** What has a tag, such as FormData, a Map or a promise, would be sent as if it were empty. */
function plainData(value: unknown): unknown {
  if (isRecord(value) && Symbol.toStringTag in value) throw new Error(`it must be plain data, not ${value}`);
  return value;
}

function formFields(value: unknown): object {
  if (!isRecord(plainData(value))) throw new Error("it must be an object with the form's fields");
  return value as object;
}

function toFormData(fields: object, styles: Styles | undefined): FormData {
  const form = new FormData();
  for (const [name, value, style] of fieldsOf(fields, styles)) {
    const items = [value].flat().filter(isGiven);
    if (items.some(isBytes)) for (const item of items) appendPart(form, name, item, style);
    else if (JSON_TYPE.test(style.contentType ?? '')) appendPart(form, name, JSON.stringify(value), style);
    else if (style.style === undefined && style.explode === undefined) {
      for (const item of items) appendPart(form, name, item, style);
    } else for (const pair of toPairs(name, value, style, asItIs)) form.append(...pair);
  }
  return form;
}

function appendPart(form: FormData, name: string, value: unknown, { contentType = '' }: Style): void {
  const type = /[*,]/.test(contentType) ? '' : contentType;
  if (isBytes(value)) {
    const blob = value instanceof Blob && value.type ? value : new Blob([value], { type });
    form.append(name, blob, ('name' in value && String(value.name)) || name);
  } else if (type && !type.startsWith('text/plain')) {
    // Only a Blob can have a media type. Without a file name it is still a field.
    form.append(name, new Blob([textOf(value)], { type }), '');
  } else {
    form.append(name, textOf(value));
  }
}
