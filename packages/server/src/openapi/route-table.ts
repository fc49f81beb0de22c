import type { OperationTypes, Parameter, Route, Schema } from '@turnwise/domain';

/** How a value is spelt in a URL, a header or a form. Both default as OpenAPI says. */
export interface Serialization {
  style?: 'simple' | 'label' | 'matrix' | 'form' | 'spaceDelimited' | 'pipeDelimited' | 'tabDelimited' | 'deepObject';
  explode?: boolean;
}

export interface TableParameter extends Omit<Parameter, 'in'>, Serialization {
  in: Parameter['in'] | 'cookie';
  /** Its text is JSON. */
  json?: true;
}

export interface MediaType {
  schema: Schema;
  /** By field, for a form. */
  encoding?: Record<string, Serialization & { contentType?: string }>;
}

/** One operation of any OpenAPI document. */
export interface TableRoute<Id extends string = string> extends Omit<Route<Id>, 'method' | 'parameters' | 'body'> {
  method: Route['method'] | 'HEAD' | 'OPTIONS' | 'TRACE';
  parameters: TableParameter[];
  /** Without `content`, it is `application/json` that fits `schema`. */
  body?: { required: boolean; schema: Schema; content?: Record<string, MediaType> };
  /** Its `security` in the document: a request must meet one of these. */
  requirements?: Record<string, string[]>[];
}

export interface SecurityScheme {
  type: 'http' | 'apiKey' | 'oauth2' | 'openIdConnect' | 'mutualTLS';
  scheme?: string;
  in?: 'header' | 'query' | 'cookie';
  name?: string;
}

/** All that a router needs of an OpenAPI document. `turnwise generate` writes it. */
export interface RouteTable<Operations extends OperationTypes = OperationTypes> {
  name: string;
  /** The start that the routes' paths have from the document's `servers`. */
  basePath?: string;
  routes: readonly TableRoute<keyof Operations & string>[];
  /** The targets of `{ $ref: '#/components/schemas/NAME' }`. */
  schemas?: Record<string, Schema>;
  securitySchemes?: Record<string, SecurityScheme>;
}
