/** What a recording may hold. */
export const limits = {
  bytes: 100 * 2 ** 20,
  /** Of the file, and of each JSON body in it. */
  depth: 100,
  /** Of one body, once it is decompressed. */
  bodyBytes: 32 * 2 ** 20,
};

/** Whether JSON text nests deeper than the limit. It builds nothing, so it is safe before any parser. */
export function isTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > limits.depth) return true;
  }
  return false;
}
