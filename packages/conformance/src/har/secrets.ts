import { variableName } from '../config/fields.ts';
import type { Contract } from '../contract/contract.ts';
import { isObject, parseJson } from '../contract/json.ts';
import { bodyOf } from './body.ts';
import type { Entry, Message } from './read.ts';
import type { Match } from './routes.ts';

/** A shorter value is hidden only where it stands alone or under its name, or it would garble every word. */
const MIN_SEARCHED = 6;
/** Tested on a name's words, joined by hyphens. `author`, `keyword` and `max-tokens` are no secrets. */
const SECRET_NAME =
  /passw(or)?d|passphrase|secret|(token|jwt|cookies?|credentials?|authorization|signature|sessid|sessionid|assertion)(-value)?$|(^|-)(auth|pass|pwd|pin|otp|totp|sid|sig|csrf|xsrf|session|bearer)$|(api|access|private|session|auth|client|app|subscription|licen[sc]e|signing|encryption)-?keys?$|^(x-)?(access-|refresh-|api-)tokens$/;
/** In a body these are usually plain data. */
const SECRET_PARAMETER = /(^|-)(key|code)$|(^|-)(auth|session)(-|$)/;
/** `name=value`, `"name": "value"` and `<name>value`, in text that is no whole JSON. */
const NAMED_VALUE =
  /(?<![\w-])([\w-]{3,60})(?:\\?["']\s*:\s*\\?["']|["']?\s+(?:value|content)=["']|"\r?\n\r?\n|=["']?|>)(?=([^\s"'&<>;\\]{1,8192}))/g;
const QUOTED_VALUE = /"([\w-]{3,60})"\s*:\s*"((?:[^"\\]|\\.){1,8192})/g;
const SELF_EVIDENT = /\beyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*|(?<=\bBearer )[\w.~+/-]{12,}=*/g;

const wordsOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, '$1-$2')
    .replace(/[^a-z\d]+/gi, '-')
    .toLowerCase();

export const isSecretName = (name: string): boolean => SECRET_NAME.test(wordsOf(name));

/**
 * Finds the credentials in a recording, and replaces each by the name of a shell variable. It reads every entry, since
 * a token that one host gave may be echoed by another.
 */
export class RecordedSecrets {
  readonly #api: string;
  readonly #schemeNames: Set<string | undefined>;
  readonly #names = new Map<string, string>();
  /** The lengths of the secrets, by their first characters. A long recording has too many to search for one by one. */
  readonly #lengths = new Map<string, Set<number>>();

  constructor(api: string, contract: Contract, entries: Entry[], matches: Match[]) {
    this.#api = api;
    this.#schemeNames = new Set(contract.securitySchemes.map(({ name }) => name?.toLowerCase()));
    for (const { url, request, response } of entries) {
      this.#add('password', url.password || url.username);
      for (const message of [request, response]) {
        for (const [name, value] of Object.entries(message.headers)) this.#addHeader(name, value);
        for (const value of message.cookies) this.#addCookie(value);
      }
      for (const [name, value] of url.searchParams) if (this.isCredential(name)) this.#add(name, value);
      for (const message of [request, response]) this.#addBody(message);
    }
    for (const [name, value] of matches.flatMap(({ path }) => Object.entries(path))) {
      if (isSecretName(name)) this.#add(name, value);
    }
  }

  /** Whether a header or a query parameter of this name holds a credential. */
  isCredential(name: string): boolean {
    return this.#schemeNames.has(name.toLowerCase()) || isSecretName(name) || SECRET_PARAMETER.test(wordsOf(name));
  }

  placeholder(name: string): string {
    return `\${${variableName(this.#api, 'recorded', name)}}`;
  }

  hideHeader(value: string): string {
    return this.hideText(value);
  }

  hideText(text: string): string {
    const whole = this.#names.get(text);
    if (whole) return whole;
    this.#addNamed(text);
    let hidden = '';
    let from = 0;
    for (let at = 0; at + MIN_SEARCHED <= text.length; at++) {
      const lengths = this.#lengths.get(text.slice(at, at + MIN_SEARCHED));
      const found =
        lengths &&
        [...lengths]
          .sort((a, b) => b - a)
          .map((length) => text.slice(at, at + length))
          .find((part) => this.#names.has(part));
      if (!found) continue;
      hidden += text.slice(from, at) + this.#names.get(found);
      from = at + found.length;
      at = from - 1;
    }
    return (hidden + text.slice(from))
      .replace(/(?<=[="'/]|Bearer )[^\s"'&;/=]{1,5}(?=[\s"'&;/]|$)/g, (short) => this.#names.get(short) ?? short)
      .replace(SELF_EVIDENT, () => this.placeholder('token'));
  }

  /** `within` is the secret field that the value is a part of. */
  hide(value: unknown, within?: string): unknown {
    if (within && (typeof value === 'number' || (typeof value === 'string' && value !== '')))
      return this.placeholder(within);
    if (typeof value === 'string') return this.hideText(value);
    if (Array.isArray(value)) return value.map((item) => this.hide(item, within));
    if (!isObject(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [
        key.length < MIN_SEARCHED ? key : this.hideText(key),
        this.hide(item, isSecretName(key) ? key : within),
      ]),
    );
  }

  #addHeader(name: string, value: string): void {
    if (name === 'cookie' || name === 'set-cookie') {
      const cookies =
        name === 'cookie' ? value.split(';') : value.split(/\n|,(?= ?[\w-]+=)/).map((line) => line.replace(/;.*/s, ''));
      for (const cookie of cookies) this.#addCookie(cookie.replace(/^[^=]*=/, '').trim());
    } else if (this.isCredential(name) && !name.startsWith('access-control-')) {
      const [, scheme = '', secret = ''] = /^(\w+ +)?(.*)$/s.exec(value) ?? [];
      this.#add(name, secret);
      const login = /^basic/i.test(scheme) ? Buffer.from(secret, 'base64').toString() : '';
      this.#add('password', login.replace(/^[^:]*:(?=.)|:$/s, ''));
    } else this.#addNamed(value);
  }

  /** A short one is a setting, such as a language, and would be found in every answer. */
  #addCookie(value: string): void {
    if (value.length >= MIN_SEARCHED) this.#add('cookie', value.replace(/^"(.*)"$/s, '$1'));
  }

  #addBody(message: Message): void {
    if (/^(image|font|audio|video)\/|css|script/i.test(String(message.content.mimeType))) return;
    const { text, contentType } = bodyOf(message);
    const json = parseJson(text);
    if (json !== undefined) this.#addFields(json);
    else if (!/urlencoded/i.test(contentType)) this.#addNamed(text);
    else for (const [name, value] of new URLSearchParams(text)) if (this.isCredential(name)) this.#add(name, value);
  }

  #addFields(value: unknown, within?: string): void {
    if (typeof value === 'string' && within) this.#add(within, value, MIN_SEARCHED);
    else if (typeof value === 'string') this.#addNamed(value);
    if (typeof value !== 'object' || value === null) return;
    const label =
      isObject(value) && typeof value.name === 'string' && isSecretName(value.name) ? value.name : undefined;
    for (const [key, item] of Object.entries(value)) {
      const isKey = key === 'key' && /^(?=.*\d)[\w.+/=-]{16,}$/.test(String(item));
      // Only a list hands its name on. The fields of a session or a credential are mostly ordinary.
      const inherited = Array.isArray(value) || key === 'value' ? (within ?? label) : undefined;
      this.#addFields(item, isSecretName(key) || isKey ? key : inherited);
    }
  }

  #addNamed(text: string): void {
    for (const [, name = '', value = ''] of [...text.matchAll(QUOTED_VALUE), ...text.matchAll(NAMED_VALUE)]) {
      if (isSecretName(name) && !value.startsWith('${')) this.#add(name, value);
    }
  }

  /** A server may echo it encoded or decoded. */
  #add(name: string, value: string, shortest = 1): void {
    if (value.length < shortest || this.#names.has(value) || /^(true|false|null|undefined|\d)$/.test(value)) return;
    const forms = [
      value,
      new URLSearchParams({ value }).toString().slice('value='.length),
      encodeURIComponent(value.replace(/\p{Cs}/gu, '')),
      new URLSearchParams(`value=${value.replace(/[+&]/g, encodeURIComponent)}`).get('value') ?? value,
      JSON.stringify(value).slice(1, -1),
      Buffer.from(value).toString('base64'),
    ];
    for (const form of forms.filter(Boolean)) {
      this.#names.set(form, this.placeholder(name));
      const start = form.slice(0, MIN_SEARCHED);
      if (form.length >= MIN_SEARCHED)
        this.#lengths.set(start, (this.#lengths.get(start) ?? new Set<number>()).add(form.length));
    }
  }
}
