// Path templates as OpenAPI writes them, such as `/pets/{id}/photo:crop`.

const PARAMETER = /\{([^}]+)\}/;
const NOT_ASCII = /[^!-~]+/gu;

/** Literal texts at the even places, and the names of parameters at the odd ones. */
const piecesOf = (template: string): string[] => template.split(PARAMETER);

const segmentsOf = (template: string): string[] => withoutLastSlash(template).split('/');

export const withoutLastSlash = (template: string): string => template.replace(/(?<=.)\/+$/, '');

/** The template with its literal texts as a URL spells them. */
export function onTheWire(template: string): string {
  const spelt = (piece: string, at: number) => (at % 2 ? `{${piece}}` : piece.replace(NOT_ASCII, encodeURI));
  return piecesOf(template).map(spelt).join('');
}

/** The same path in Express's syntax. */
export function toExpressPath(template: string): string {
  const spelt = (piece: string, at: number) =>
    at % 2 ? `:${JSON.stringify(piece)}` : piece.replace(/[{}()[\]+?!:*\\]/g, '\\$&');
  return piecesOf(onTheWire(template)).map(spelt).join('');
}

/** The value of each parameter in a path that fits the template, still percent-encoded. */
export function rawValues(template: string, path: string): Map<string, string> {
  const pieces = piecesOf(withoutLastSlash(onTheWire(template)));
  const source = pieces.map((piece, at) => (at % 2 ? '([^/]+)' : piece.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')));
  const values = new RegExp(`^${source.join('')}/?$`).exec(path)?.slice(1) ?? [];
  return new Map(values.map((value, at) => [pieces[2 * at + 1] as string, value]));
}

/** Orders templates so that `/pets/mine` is tried before `/pets/{id}.{format}`, and that before `/pets/{id}`. */
export function specificFirst(a: string, b: string): number {
  const rankOf = (segment: string) => {
    const pieces = piecesOf(segment);
    if (pieces.length === 1) return 'a';
    return pieces.some((piece, at) => at % 2 === 0 && piece !== '') ? 'b' : 'c';
  };
  const [first, second] = [a, b].map((template) => segmentsOf(template).map(rankOf).join('')) as [string, string];
  return first.localeCompare(second, 'en');
}

/** Whether one URL might fit both templates, for a router that ignores case and a last slash. */
export function mayOverlap(a: string, b: string): boolean {
  const [first, second] = [segmentsOf(a.toLowerCase()), segmentsOf(b.toLowerCase())];
  const alike = (segment: string, other = '') => segment === other || PARAMETER.test(segment) || PARAMETER.test(other);
  return first.length === second.length && first.every((segment, at) => alike(segment, second[at]));
}

/** Express refuses a path with a broken escape. Escaped once more, it names nothing, like any other unknown id. */
export function withSoundEscapes(url: string): string {
  return url.replace(/^[^?]*/, (path) => path.split('/').map(soundSegment).join('/'));
}

function soundSegment(segment: string): string {
  try {
    // The result is used, because the bundler drops a bare call as one without effect.
    return decodeURIComponent(segment) && segment;
  } catch {
    return segment.replaceAll('%', '%25');
  }
}
