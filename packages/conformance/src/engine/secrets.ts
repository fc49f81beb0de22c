import { variableName } from '../config/fields.ts';
import type { GenericTenant, TargetConfig } from '../config/target-schema.ts';
import { credentialOf, notFetched } from '../config/token-source.ts';
import { isObject, stringsIn } from '../contract/json.ts';
import { basicCredential, CREDENTIAL_NAME } from './credentials.ts';
import { alteredHeader, alteredSecret } from './wrong-credentials.ts';

/** A shorter secret is hidden only where it is a whole header, or it would garble every word that holds it. */
const minSearchedLength = 8;

/** Knows a target's secrets, and replaces each by the name of a shell variable. */
export class Secrets {
  readonly #api: string;
  readonly #names = new Map<string, string>();

  /** Credentials that may stand in a query, a cookie or a field, where even a short one must be hidden. */
  readonly #credentials = new Set<string>();
  readonly #generic: boolean;
  #forms: [form: string | RegExp, name: string][] | undefined;

  /** `generic` is for an API that is known by its document, whose tenants have more kinds of credential. */
  constructor(api: string, target: TargetConfig, generic = false) {
    this.#api = api;
    this.#generic = generic;
    for (const [index, tenant] of target.tenants.entries()) {
      for (const [value, path] of stringsIn(tenant)) {
        const [key = ''] = path;
        const isSecret = credentialOf(key) ? path.at(-1) === 'clientSecret' : /token|jwt/i.test(key);
        if (isSecret && value !== notFetched) this.add([index + 1, ...path].join('_'), value);
      }
    }
    for (const [name, value] of Object.entries(target.headers ?? {})) this.#addHeader('HEADER', name, value);
    for (const [index, tenant] of (generic ? (target.tenants as GenericTenant[]) : []).entries()) {
      const { username = '', password = '', headers = {} } = tenant;
      this.#name(`${index + 1}_BASIC`, basicCredential(tenant) ?? '');
      this.#addLogin(String(index + 1), username, password);
      for (const [name, value] of Object.entries(headers)) this.#addHeader(`${index + 1}_HEADER`, name, value);
    }
  }

  add(name: string, value: string): string {
    this.#name(name, value);
    if (!this.#generic || value === '') return value;
    for (const [label, form] of [
      [name, value],
      [`${name}_ALTERED`, alteredSecret(value)],
    ] as const) {
      this.#name(label, form);
      // A query holds it encoded, and the shell variable of a curl line must too.
      this.#name(`${label}_ENCODED`, encodeURIComponent(form));
      this.#credentials.add(form).add(encodeURIComponent(form));
    }
    return value;
  }

  #name(name: string, value: string): void {
    if (value !== '' && !this.#names.has(value)) this.#names.set(value, `\${${variableName(this.#api, name)}}`);
    this.#forms = undefined;
  }

  #addHeader(prefix: string, header: string, value: string): void {
    const name = `${prefix}_${header}`;
    this.#name(name, value);
    if (!this.#generic) return;
    if (CREDENTIAL_NAME.test(header) && value !== '') this.#credentials.add(value);
    const [, basic] = /^Basic +(.*)/i.exec(value) ?? [];
    if (basic) {
      const [, username = '', password = ''] = /^([^:]*):?(.*)$/s.exec(Buffer.from(basic, 'base64').toString()) ?? [];
      this.#addLogin(name, username, password);
    } else this.#name(`${name}_ALTERED`, alteredHeader(header, value));
    const cookies = header.toLowerCase() === 'cookie' ? value.matchAll(/([^=; ]+)=([^;]+)/g) : [];
    for (const [, cookie, secret = ''] of cookies) this.add(`${name}_${cookie}`, secret);
  }

  /** A user name with no password is an API key. */
  #addLogin(prefix: string, username: string, password: string): void {
    const secret = password || username;
    if (password) this.#name(`${prefix}_LOGIN`, `${username}:${password}`);
    this.#name(`${prefix}_${password ? 'PASSWORD' : 'USERNAME'}`, secret);
    if (secret) this.#credentials.add(secret);
  }

  /** A secret made from a known one, such as a token with one character changed. */
  derive(from: string, suffix: string, value: string): string {
    const name = this.#names.get(from);
    if (name && !this.#names.has(value)) this.#names.set(value, name.replace('}', `_${suffix}}`));
    this.#forms = undefined;
    return value;
  }

  hideHeader(value: string): string {
    const [, scheme = '', rest = ''] = /^([\w-]+ )?(.*)$/s.exec(value) ?? [];
    return this.#names.get(value) ?? (this.#names.has(rest) ? scheme + this.#names.get(rest) : this.hideText(value));
  }

  hideText(text: string): string {
    if (this.#credentials.has(text)) return this.#names.get(text) ?? '';
    this.#forms ??= [...this.#names]
      .sort(([a], [b]) => b.length - a.length)
      .flatMap(([secret, name]) => this.#formsOf(secret).map((form): [string | RegExp, string] => [form, name]));
    return this.#forms.reduce((hidden, [form, name]) => hidden.replaceAll(form, () => name), text);
  }

  /** A target may echo a secret without its scheme, or encoded. */
  #formsOf(secret: string): (string | RegExp)[] {
    const bare = secret.replace(/^\w+ /, '');
    if (bare.length >= minSearchedLength) {
      const forms = [secret, bare, encodeURIComponent(bare), JSON.stringify(bare).slice(1, -1), btoa(encodeURI(bare))];
      return [...new Set(forms)];
    }
    if (secret !== bare && this.#generic) return [secret];
    const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return this.#credentials.has(secret)
      ? [new RegExp(`(?<=[="']|(?:[Bb]earer|[Tt]oken|[Kk]ey):? )${literal}(?![\\w%-])`, 'g')]
      : [];
  }

  hide(value: unknown): unknown {
    if (typeof value === 'string') return this.hideText(value);
    if (Array.isArray(value)) return value.map((item) => this.hide(item));
    if (!isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [this.hideText(key), this.hide(item)]));
  }
}
