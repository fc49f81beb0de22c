import type { Call } from '../core/call.ts';

/** How a value is spelt in a URL, a header or a form. What is left out defaults as OpenAPI says. */
export interface Style {
  style?: string;
  explode?: boolean;
  /** The value is sent as JSON text. */
  json?: true;
  /** The media type of one part of a multipart body. */
  contentType?: string;
}

export type Styles = Record<string, Style>;

/** One row of a generated table of operations. */
export interface Operation {
  id: string;
  method: string;
  path: string;
  /** The one security scheme that opens it. */
  scheme?: string;
  /** In place of `scheme`: any one of these sets opens it. With neither, the document does not say. */
  security?: string[][];
  /** By name, for the parameters and form fields that are not spelt in the default way. */
  styles?: { path?: Styles; query?: Styles; header?: Styles; cookie?: Styles; body?: Styles };
  requiredHeaders?: string[];
  /** When the caller gives none, an `optional` body is sent as an empty object and an `omissible` one not at all. */
  body?: 'required' | 'optional' | 'omissible';
  /** The media type of the body, if it is not `application/json`. */
  media?: string;
  /** The media types of the result, if they are not `application/json`. */
  accept?: string;
  /** Absent for JSON. With `any`, the answer's media type decides. */
  returns?: 'text' | 'blob' | 'nothing' | 'any';
  stream?: {
    /** The method that streams. It is `id` if the operation can do nothing else. */
    method: string;
    /** The data that ends a whole stream. */
    end?: string;
    /** The body asks for the stream with `stream: true`. */
    flag?: true;
    /** The media type of JSON lines, in place of server-sent events. */
    lines?: string;
  };
  paging?: Paging;
}

/** How a list goes on from one page to the next. Each list of names is a path into a page. */
export interface Paging {
  by: 'offset' | 'page' | 'cursor';
  in: 'query' | 'body';
  /** The parameter that selects a page. */
  name: string;
  /** The number of the first page, if it is not 1. */
  first?: number;
  items: string[];
  /** The field that tells one item from another. */
  key?: string;
  /** The next page's cursor or URL. Without it, a cursor is the last item's key. */
  next?: string[];
  /** How many items there are in all, and how many pages. */
  total?: string[];
  pages?: string[];
  hasMore?: string[];
}

export interface SecurityScheme {
  type: 'bearer' | 'basic' | 'header' | 'query' | 'cookie';
  /** Of the header, the query parameter or the cookie. */
  name?: string;
  /** The word that stands before the key in a header, such as `token`. */
  prefix?: string;
}

/** All that a client needs of an OpenAPI document. `turnwise generate` writes it. */
export interface ClientTable {
  name: string;
  /** The start that the operations' paths have from the document's `servers`. */
  basePath?: string;
  securitySchemes?: Record<string, SecurityScheme>;
  operations: Operation[];
}

/** The core hands each row back as it got it, with the fields that it does not know. */
export const rowOf = (call: Pick<Call, 'operation'>): Operation => call.operation;
