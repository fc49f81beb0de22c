import { variableName } from '../config/fields.ts';
import type { TargetConfig } from '../config/target-schema.ts';
import { credentialOf, notFetched } from '../config/token-source.ts';
import { isObject, stringsIn } from '../contract/json.ts';

/** A shorter secret is hidden only where it is a whole header, or it would garble every word that holds it. */
const minSearchedLength = 8;

/** Knows a target's secrets, and replaces each by the name of a shell variable. */
export class Secrets {
  readonly #api: string;
  readonly #names = new Map<string, string>();

  constructor(api: string, target: TargetConfig) {
    this.#api = api;
    for (const [index, tenant] of target.tenants.entries()) {
      for (const [value, path] of stringsIn(tenant)) {
        const [key = ''] = path;
        const isSecret = credentialOf(key) ? path.at(-1) === 'clientSecret' : /token|jwt/i.test(key);
        if (isSecret && value !== notFetched) this.add([index + 1, ...path].join('_'), value);
      }
    }
    for (const [name, value] of Object.entries(target.headers ?? {})) this.add(`HEADER_${name}`, value);
  }

  add(name: string, value: string): string {
    if (value !== '' && !this.#names.has(value)) this.#names.set(value, `\${${variableName(this.#api, name)}}`);
    return value;
  }

  /** A secret made from a known one, such as a token with one character changed. */
  derive(from: string, suffix: string, value: string): string {
    const name = this.#names.get(from);
    if (name && !this.#names.has(value)) this.#names.set(value, name.replace('}', `_${suffix}}`));
    return value;
  }

  hideHeader(value: string): string {
    const [, scheme = '', rest = ''] = /^(Bearer |Basic )?(.*)$/s.exec(value) ?? [];
    return this.#names.get(value) ?? scheme + (this.#names.get(rest) ?? this.hideText(rest));
  }

  hideText(text: string): string {
    let hidden = text;
    for (const [secret, name] of [...this.#names].sort(([a], [b]) => b.length - a.length)) {
      // A target may echo a secret without its scheme, or encoded.
      const bare = secret.replace(/^\w+ /, '');
      const forms = [secret, bare, encodeURIComponent(bare), JSON.stringify(bare).slice(1, -1), btoa(encodeURI(bare))];
      if (bare.length >= minSearchedLength) for (const form of forms) hidden = hidden.replaceAll(form, () => name);
    }
    return hidden;
  }

  hide(value: unknown): unknown {
    if (typeof value === 'string') return this.hideText(value);
    if (Array.isArray(value)) return value.map((item) => this.hide(item));
    if (!isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [this.hideText(key), this.hide(item)]));
  }
}
