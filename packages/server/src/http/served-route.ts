import type { Input, Issue, RawParameters, Route, Schema } from '@turnwise/domain';

/** A request body that has been parsed. */
export interface ParsedBody {
  value: unknown;
  /** Its key in `mediaTypes`, if express-openapi-validator is to judge it. */
  mediaType?: string;
}

/** What a route takes beyond one value for each parameter and a JSON body. Our own four APIs take nothing more. */
export interface RichInput {
  /** Adds the parameters that `Route.parameters` leaves out to `input`, and returns what is wrong with them. */
  addParameters(input: Omit<Input, 'body'>, raw: RawParameters & { path: string }): Issue[];
  /** Takes the place of the JSON parser. */
  body?: {
    /** The schemas that express-openapi-validator judges bodies by. */
    mediaTypes: Record<string, Schema>;
    parse(bytes: Uint8Array, contentType: string | undefined): Promise<ParsedBody>;
  };
}

/** A route as the server takes it. A schema that has references holds their targets in `components.schemas`. */
export interface ServedRoute extends Route {
  rich?: RichInput;
}
