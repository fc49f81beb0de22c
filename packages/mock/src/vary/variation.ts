import type {
  Dialect,
  HandlerContext,
  Ids,
  OperationTypes,
  Refusal,
  RequestContext,
  Route,
  Services,
} from '@turnwise/domain';

type Success<Reply> = Extract<Reply, { status: 200 | 201 | 202 | 204 }>;

/** Takes the place of an operation's handler. `original` runs that handler, with the same input or another. */
export type Around<Operations extends OperationTypes, Id extends keyof Operations, Caller = unknown> = (
  input: Operations[Id]['input'],
  original: (input?: Operations[Id]['input']) => Promise<Success<Operations[Id]['reply']>>,
  context: HandlerContext<Caller, Services>,
) => Promise<Operations[Id]['reply']>;

export type Json = Record<string, unknown>;

/** One legal choice that differs from the reference server's. It fills in the places where it shows. */
export interface Variation<Operations extends OperationTypes = OperationTypes, Caller = unknown> {
  name: string;
  /** Their answers are checked against the spec, as any handler's are. */
  handlers?: { [Id in keyof Operations]?: Around<Operations, Id, Caller> };
  /** Like `handlers`, for every operation. */
  everyHandler?: Around<OperationTypes, string, Caller>;
  authenticate?(
    context: RequestContext & Services,
    original: (context: RequestContext & Services) => Promise<Caller>,
  ): Promise<Caller>;
  /** Changes a refusal before the API words it. */
  refusal?(refusal: Refusal): Refusal;
  /** Changes a refusal's status and body, once they have been checked. */
  refused?(answer: ReturnType<Dialect['refuse']>): ReturnType<Dialect['refuse']>;
  /** Changes a request's JSON body before it is validated. */
  requestBodies?: { [Id in keyof Operations]?: (body: Json) => Json };
  /** Changes the JSON of a success, once it has been checked. */
  body?(body: unknown, route: Route, status: number): unknown;
  /** Gives the events that are sent in place of one. */
  event?(event: Json): Json[];
  /** Changes the text of one server-sent event. */
  frame?(frame: string): string;
  /** Gives the pieces in which the agent says a word. */
  word?(word: string): string[];
  ids?(original: Ids): Partial<Ids>;
  webhook?(body: Json): Json;
}

/** Something on which a vendor is silent, with the one or two other choices that the mock can take there. */
export type OpenPoint = readonly [Variation, Variation?];

/** Forgets an API's own types. This is sound because each hook is handed only what its operation allows. */
export function openPoints<Operations extends OperationTypes, Caller = unknown>(
  points: (readonly [Variation<Operations, Caller>, Variation<Operations, Caller>?])[],
): readonly OpenPoint[] {
  return points as unknown as OpenPoint[];
}
