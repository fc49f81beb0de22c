/** How a list is read page by page. Each name is that of a query parameter, or of a field of the request's body. */
export interface Paging {
  by: 'offset' | 'page' | 'cursor';
  /** The offset, the page's number or the cursor. */
  position: string;
  /** The size of a page. */
  limit?: string;
  /** The number of the first page. Default: 1. */
  first?: number;
  /** For a cursor: where the answer has the next one, as a dotted path. */
  next?: string;
  /** The size of a page when no limit is given. */
  defaultLimit?: number;
}

export interface ListDeclaration {
  operation: string;
  /** Where the answer has its rows, as a dotted path. `''` is the whole body. */
  rows?: string;
  /** Where the answer has the length of the whole list, as a dotted path. */
  total?: string;
  paging?: Paging;
  /** By query parameter, the field that must equal it in every row. */
  filters?: Record<string, string>;
  /** The order of the rows, by when they were made. Default: none is promised. */
  order?: 'oldest-first' | 'newest-first';
}

/** What an operation does to a thing's state. It must be refused in every state that no transition of it starts from. */
export interface TransitionDeclaration {
  operation: string;
  from: string | string[];
  /** Default: the state stays. */
  to?: string;
  /** Fields to set in the request's body, where one operation makes several transitions. */
  body?: Record<string, unknown>;
}

export interface States {
  /** The field that shows the state. */
  field: string;
  initial: string;
  transitions: TransitionDeclaration[];
}

/** A kind of thing that the API keeps. Operations are named by their ids. What is left out is inferred. */
export interface ResourceDeclaration {
  /** The resource that it belongs to. */
  parent?: string;
  create?: string;
  read?: string;
  update?: string | string[];
  remove?: string;
  list?: string | ListDeclaration;
  /** The field that names a thing in paths. For several, by path parameter: `{ owner: 'owner.login', repo: 'name' }`. */
  id?: string | Record<string, string>;
  /** Fields that need not read back as they were written. */
  ignore?: string[];
  /** Other tenants may see it. */
  shared?: boolean;
  states?: States;
}
