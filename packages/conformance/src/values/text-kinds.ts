import type { Alternative } from './alternatives.ts';
import { diceFor } from './dice.ts';
import { firstUnusedId, isIdLike, wordsOf } from './harmless.ts';

/** A sort of text that has a syntax of its own. */
export interface TextKind {
  formats?: string[];
  /** Tried on the last words of the field's name. */
  names?: string;
  described?: RegExp;
  /** It can point at something real, so only these values are ever sent: no example, and nothing from a pattern. */
  points?: true;
  /** The likeliest to be accepted first. `word` is the mark as a label of a host name. */
  ordinary(word: string): string[];
  /** Valid too, and often mishandled. */
  awkward?: string[];
}

function digits(seed: string, count: number, radix: number): string {
  const dice = diceFor(seed);
  return Array.from({ length: count }, () => dice.nextInt(0, radix - 1).toString(radix)).join('');
}

const uuid = (seed: string): string => digits(seed, 30, 16).replace(/(.{8})(.{4})(.{3})(.{3})/, '$1-$2-4$3-8$4-');
const base64 = (text: string): string => Buffer.from(text).toString('base64');
const short = (word: string): string => `t${digits(word, 5, 36)}`;

export const unusedId = (seed: string): number => firstUnusedId + diceFor(seed).nextInt(0, 140_000_000);

export const idKind: TextKind = {
  ordinary: (word) => [uuid(word), String(unusedId(word)), digits(word, 32, 16), digits(word, 24, 16)],
};

const kinds: TextKind[] = [
  { formats: ['uuid', 'uuid4', 'guid'], names: 'uuid|guid', points: true, ordinary: (word) => [uuid(word)] },
  {
    formats: ['email', 'idn-email'],
    names: 'e ?mail|e ?mail address|mail|cc|bcc|reply to',
    described: /^(an? |the )?(\S+ )?e-?mail address/i,
    points: true,
    ordinary: (word) => [`${word}@turnwise.invalid`, `${word}@example.com`, `${short(word)}@t.invalid`],
    awkward: ['first.last+tag@turnwise.invalid', "o'turnwise@turnwise.invalid", 'Turn_Wise@sub.turnwise.invalid'],
  },
  {
    formats: ['uri', 'url', 'iri', 'uri-reference', 'iri-reference', 'uri-template'],
    names: 'url|uri|href|link|website|homepage|endpoint|webhook|callback|origin|(clone|remote) addr(ess)?|proxy',
    described: /^(an? |the )?(\S+ )?(URL|URI)\b/i,
    points: true,
    ordinary: (word) => [`https://turnwise.invalid/${word}`, `http://${word}.invalid`, 'https://t.invalid'],
    awkward: ['https://turnwise.invalid/a%20b/%2F?q=a+b&r=%26#top', 'https://turnwise.invalid:8443/A/b/'],
  },
  {
    formats: ['hostname', 'idn-hostname'],
    names: 'host|host ?name|domain|domain name|fqdn|server',
    points: true,
    ordinary: (word) => [`${word}.invalid`, `${short(word)}.invalid`],
    awkward: ['xn--bcher-kva.turnwise.invalid', '0-a.b.turnwise.invalid'],
  },
  {
    formats: ['ipv6'],
    names: 'ipv6',
    points: true,
    ordinary: () => ['2001:db8::1'],
    awkward: ['2001:db8:0:0:0:0:0:a'],
  },
  { formats: ['cidr'], names: 'cidr|subnet', points: true, ordinary: () => ['192.0.2.0/24', '2001:db8::/32'] },
  {
    formats: ['ipv4', 'ip', 'ipvanyaddress'],
    names: 'ip|ipv4|ip addr(ess)?',
    points: true,
    ordinary: () => ['192.0.2.1', '198.51.100.1', '203.0.113.255'],
  },
  {
    formats: ['phone', 'tel', 'e164'],
    names: '(phone|telephone|mobile|tel|fax|msisdn|whatsapp)( number| no)?|(to|from) number',
    described: /\bE\.?164\b|^(an? |the )?(\S+ )?phone number/i,
    points: true,
    ordinary: (word) =>
      ['+120255501', '+1 202 555 01', '120255501', '20255501', '202-555-01'].map(
        (start) => start + digits(word, 2, 10),
      ),
  },
  {
    formats: ['date-time', 'datetime'],
    names: '.+ at|timestamp|date ?time|(start|end|due|expiry|expiration|scheduled) time|since|until|deadline|expires',
    described: /RFC ?3339|ISO[ -]?8601(?! (duration|date\b))/i,
    ordinary: () => ['2035-06-15T12:30:00Z', '2020-06-15T12:30:00Z', '2035-06-15'],
    awkward: [
      '2036-02-29T23:59:59Z',
      '2038-01-19T03:14:08Z',
      '2035-12-31T23:30:00-08:00',
      '2035-01-01T00:15:00+05:45',
      '2035-06-15T12:30:00.123Z',
      '1969-12-31T23:59:59Z',
    ],
  },
  {
    formats: ['date'],
    names: 'date|birthday|dob|date of birth|(due|starts|ends|expires) on',
    described: /YYYY-MM-DD/i,
    ordinary: () => ['2035-06-15', '2020-06-15', '2035-06-15T12:30:00Z'],
    awkward: ['2036-02-29', '2035-12-31', '2035-01-02', '1969-12-31'],
  },
  { formats: ['time'], ordinary: () => ['12:30:00Z', '12:30:00'], awkward: ['00:00:00Z', '23:59:59+05:45'] },
  {
    formats: ['duration', 'time-delta'],
    names: 'duration|interval|timeout|ttl',
    ordinary: () => ['PT1H', '1h', '3600', '8h0m0s'],
  },
  {
    formats: ['timezone', 'time-zone'],
    names: 'time ?zone|tz',
    described: /\bIANA\b/,
    ordinary: () => ['UTC', 'Europe/Berlin'],
    awkward: ['Asia/Kathmandu', 'America/Argentina/Buenos_Aires', 'Etc/GMT+12'],
  },
  {
    formats: ['color', 'colour', 'hex-color'],
    names: 'colou?r',
    ordinary: () => ['#00aabb', '00aabb', 'blue'],
    awkward: ['#000000', '#001e10'],
  },
  { names: 'locale|lang|language|language code', ordinary: () => ['en', 'en-US', 'en_US'] },
  { names: 'currency|currency code', described: /ISO[ -]?4217/i, ordinary: () => ['USD', 'usd', 'EUR'] },
  { names: 'country|country code', described: /ISO[ -]?3166/i, ordinary: () => ['US', 'USA', 'us'] },
  { formats: ['semver'], names: 'version|semver', ordinary: () => ['1.0.0', 'v1.0.0', '1'] },
  // Once a year, so that what a run leaves behind does next to nothing.
  { formats: ['cron'], names: 'cron|cron expression|crontab', described: /\bcron\b/i, ordinary: () => ['0 0 1 1 *'] },
  { names: 'rrule', ordinary: () => ['FREQ=YEARLY;COUNT=1'] },
  { names: 'mime|(mime|content|media) ?type', ordinary: () => ['text/plain', 'application/json', 'json'] },
  {
    formats: ['byte', 'base64'],
    names: 'base64|b64',
    described: /base[ -]?64/i,
    ordinary: (word) => [base64(word), base64(short(word))],
    awkward: ['+/+/', base64('Grüße 你好 🎉\r\n'), 'YQ=='],
  },
  { formats: ['binary'], ordinary: (word) => [word] },
  {
    names: 'file ?name|file ?path',
    ordinary: (word) => [`${word}.txt`, `${short(word)}.txt`],
    awkward: ['turnwise a+b (1).tar.txt', 'turnwise-Grüße-你好.txt', 'turnwise-100%25.TXT'],
  },
  {
    formats: ['password'],
    names: 'password|passwd|passphrase',
    ordinary: (word) => [`Tw1!${digits(word, 16, 36)}`, `Tw1${digits(word, 9, 36)}`],
  },
  { names: 'sha|sha1|commit sha', points: true, ordinary: (word) => [digits(word, 40, 16)] },
  { names: 'sha256|checksum|digest', ordinary: (word) => [digits(word, 64, 16)] },
  { formats: ['json', 'json-string'], names: 'json', ordinary: (word) => [`{"note":"${word}"}`] },
  { formats: ['json-pointer'], ordinary: (word) => [`/${word}`] },
  { formats: ['relative-json-pointer'], ordinary: (word) => [`0/${word}`] },
  { formats: ['regex'], names: 'regex|regexp', ordinary: (word) => [word] },
  { formats: ['int32', 'int64', 'uint64', 'integer', 'decimal', 'number', 'double'], ordinary: () => ['1', '2'] },
  {
    names: 'slug|user ?name|login|handle',
    ordinary: (word) => [word, word.replaceAll('-', '_'), word.replaceAll('-', '')],
  },
];

const named = kinds.map((kind) => ({
  kind,
  shape: kind.names ? new RegExp(`(^| )(${kind.names})(s|es)?$`) : undefined,
}));

/** What sort of text a field holds, by its format, else its name, else its description. */
export function kindOf({ format, description, contentEncoding }: Alternative, name: string): TextKind | undefined {
  const stated = kinds.find(({ formats }) => formats?.includes(String(format ?? contentEncoding).toLowerCase()));
  if (isIdLike(name)) return stated?.points ? stated : idKind;
  const words = wordsOf(name);
  return (
    stated ??
    named.find(({ shape }) => shape?.test(words))?.kind ??
    kinds.find(({ described }) => described?.test(String(description ?? '').slice(0, 300)))
  );
}
