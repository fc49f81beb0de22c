/** The text of a request's body, or `undefined` as soon as it is longer than the limit. */
export async function readLimited(request: Request, maxBytes: number): Promise<string | undefined> {
  if (Number(request.headers.get('content-length')) > maxBytes) return undefined;
  const reader = request.body?.getReader();
  if (!reader) return '';
  const utf8 = new TextDecoder();
  let text = '';
  let bytes = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    bytes += read.value.length;
    if (bytes > maxBytes) return undefined;
    text += utf8.decode(read.value, { stream: true });
  }
  return text + utf8.decode();
}
