import { mediaKind } from '@turnwise/openapi';
import type { Operation, Schema } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import { asText, Unsendable, wellFormed } from './encode.ts';
import { pairs } from './parameter-styles.ts';

/** A request's body in the operation's media type, with the `Content-Type` that goes with it. */
export function requestBody(operation: Operation, value: unknown): { type: string; text: string } {
  const { bodyType: type = 'application/json', bodyEncoding = {} } = operation;
  const kind = mediaKind(type);
  if (kind === 'json') return { type, text: JSON.stringify(value) };
  if (kind === 'lines' && typeof value !== 'string') {
    const lines = [value].flat().map((item) => `${JSON.stringify(item)}\n`);
    return { type, text: lines.join('') };
  }
  if (kind === 'form' || kind === 'multipart') {
    if (!isObject(value)) throw new Unsendable('Only a set of fields can be sent as a form.');
    if (kind === 'multipart') return multipart(operation, value);
    const fields = Object.entries(value).flatMap(([name, field]) => {
      const { style, explode, contentType = '' } = bodyEncoding[name] ?? {};
      const json = style === undefined && explode === undefined && (isObject(field) || /json/.test(contentType));
      return pairs(name, field, { style, explode, json: json || undefined });
    });
    return { type, text: fields.join('&') };
  }
  // JSON is YAML too. In any other type it would be refused, and the server blamed for that.
  if (typeof value === 'object' && !/yaml$|^text\/plain$/.test(type)) {
    throw new Unsendable(`A structured body cannot be written as ${type}.`);
  }
  return { type, text: wellFormed(asText(value)) };
}

function multipart({ body, bodyEncoding = {} }: Operation, fields: JsonObject): { type: string; text: string } {
  const { properties = {} } = shapeOf(body);
  const parts = Object.entries(fields).flatMap(([name, field]) => {
    const schema = shapeOf(Object.hasOwn(properties, name) ? properties[name] : undefined);
    const file = isFile(schema) || isFile(shapeOf(schema.items));
    const stated = bodyEncoding[name]?.contentType?.split(',').find((type) => /^ ?[\w.+-]+\/[\w.+-]+$/.test(type));
    const items = Array.isArray(field) && !/json/.test(stated ?? '') ? field : [field];
    return items
      .filter((item) => item !== undefined && item !== null)
      .map((item) => {
        const type = stated?.trim() ?? (file ? 'application/octet-stream' : isObject(item) && 'application/json');
        const quoted = name.replace(/["\r\n]/g, encodeURIComponent);
        const disposition = `form-data; name="${quoted}"${file ? '; filename="turnwise.txt"' : ''}`;
        return `Content-Disposition: ${disposition}\r\n${type ? `Content-Type: ${type}\r\n` : ''}\r\n${asText(item)}\r\n`;
      });
  });
  // It is the same each time, so that a repeat sends the same bytes.
  let boundary = 'turnwise-boundary';
  for (let count = 0; parts.some((part) => part.includes(boundary)); count++) boundary = `turnwise-${count}-boundary`;
  const text = `${parts.map((part) => `--${boundary}\r\n${part}`).join('')}--${boundary}--\r\n`;
  return { type: `multipart/form-data; boundary=${boundary}`, text: wellFormed(text) };
}

function isFile({ format, contentMediaType, contentEncoding }: Schema): boolean {
  return format === 'binary' || (contentMediaType !== undefined && contentEncoding === undefined);
}
