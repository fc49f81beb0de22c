// None of these takes in a quote or a backslash, so a JSON line stays valid.
const CREDENTIALS = new RegExp(
  [
    /\bBearer(?: |%20)+[\w.~+/=|-]{8,}/,
    /\bbe_[0-9a-fA-F]{64}/,
    /\bsk[_-][\w-]{8,}/,
    /\bagt_\w{32,}/,
    /PersonalAccessToken_\w+/,
    /\beyJ[\w-]{8,}\.[\w-]+\.[\w-]*/,
    /:\/\/[^\s"\\/@]+@/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** Blanks whatever has the shape of a key, a token or a URL's password, wherever it stands in a log. */
export const hideCredentials = (text: string): string =>
  text.replace(CREDENTIALS, (found) => (found.startsWith('://') ? '://[redacted]@' : '[redacted]'));
