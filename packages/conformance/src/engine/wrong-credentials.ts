/** An altered user name could be someone's, and failed logins could lock that account. */
const NOBODY = `Basic ${btoa('turnwise-nobody:turnwise-wrong-password')}`;
/** Each character is replaced within its own set, so that digits stay digits and hex stays hex. */
const ALPHABETS = ['0123456789', 'abcdef', 'ghijklmnopqrstuvwxyz', 'ABCDEF', 'GHIJKLMNOPQRSTUVWXYZ'];
const CHANGED = 6;

/** A secret of the same form that is nobody's. Its start may name its kind, and the end of base64 may mean nothing. */
export function alteredSecret(secret: string): string {
  const all = [...secret.matchAll(/%[\da-f]{2}|[a-z\d]/gi)].filter(([text]) => text.length === 1);
  const places = new Set((all.length > CHANGED ? all.slice(-CHANGED - 1, -1) : all).map(({ index }) => index));
  if (places.size === 0) return `${secret}0`;
  return secret.replace(/[a-z\d]/gi, (character, index: number) => {
    const alphabet = ALPHABETS.find((set) => set.includes(character)) ?? '';
    return places.has(index) ? alphabet.charAt((alphabet.indexOf(character) + 3) % alphabet.length) : character;
  });
}

/** A header that carries a credential, with each secret in it altered. */
export function alteredHeader(name: string, value: string): string {
  if (name.toLowerCase() === 'cookie') return value.replace(/(?<==)[^;]+/g, alteredSecret);
  if (/^Basic /i.test(value)) return NOBODY;
  const [, scheme = '', secret = ''] = /^([\w-]+ +)?(.*)$/s.exec(value) ?? [];
  return scheme + alteredSecret(secret);
}
