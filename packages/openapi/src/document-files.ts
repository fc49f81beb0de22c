import { stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { parseData, readText, readTextFile, UserError } from '@turnwise/files';
import { pinReferences } from './anchors.ts';
import { type DownloadOptions, download, isUrl, printable } from './download.ts';
import { limits } from './limits.ts';
import { decodePercents } from './pointer.ts';

const READING = { kind: 'spec', env: false, maxBytes: limits.bytes } as const;

export interface DocumentFile {
  /** An absolute path, or the URL that it came from. */
  address: string;
  data: unknown;
  anchors: Map<string, string>;
}

/** A document is too large as a whole, which is no flaw of the operation that happened to be read last. */
export class TooLarge extends UserError {}

/** Reads the files of one document, each once, and decides what its `$ref`s may reach. */
export class DocumentFiles {
  readonly #source: string;
  readonly #files = new Map<string, Promise<DocumentFile>>();
  #options: DownloadOptions & { origin?: string };
  #size = 0;
  /** One at a time, so that a thousand files neither run out of handles nor pass the limit together. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(source: string, options: DownloadOptions) {
    this.#source = source;
    this.#options = options;
  }

  async root(): Promise<DocumentFile> {
    const file = await this.#read(this.#source);
    this.#files.set(file.address, Promise.resolve(file));
    if (isUrl(file.address)) {
      const { origin } = new URL(file.address);
      const headers = origin === new URL(this.#source).origin ? this.#options.headers : undefined;
      this.#options = { ...this.#options, origin, headers };
    }
    return file;
  }

  /** The file that `ref`, without its fragment, names from the file at `base`. */
  async follow(base: string, ref: string): Promise<DocumentFile> {
    const address = isUrl(base) ? locateUrl(base, ref) : await locateFile(base, ref);
    let file = this.#files.get(address);
    if (!file) {
      file = this.#queue.then(() => this.#read(address));
      this.#queue = file.catch(() => undefined);
      this.#files.set(address, file);
    }
    return file;
  }

  async #read(source: string): Promise<DocumentFile> {
    this.#checkLimits();
    const name = printable(source);
    const fetched = isUrl(source) ? await download(source, this.#options) : undefined;
    const text = await (fetched ? readText(() => fetched.body, name, READING) : readTextFile(source, READING));
    this.#size += text.length;
    this.#checkLimits();
    if (/^\s*<(!doctype|html)/i.test(text)) {
      throw new UserError(`${name}: This is a web page. Give the OpenAPI document that it shows, as JSON or YAML.`);
    }
    const data = parseData(text, name, READING);
    return { address: fetched?.url ?? resolve(source), data, anchors: pinReferences(data) };
  }

  #checkLimits(): void {
    if (this.#size <= limits.bytes && this.#files.size <= limits.files) return;
    const most = `${limits.files} files and ${limits.bytes / 2 ** 20} MiB`;
    throw new TooLarge(`${printable(this.#source)}: A document may have ${most} in all. Leave some paths out.`);
  }
}

function locateUrl(base: string, ref: string): string {
  const url = URL.canParse(ref, base) ? new URL(ref, base) : undefined;
  if (url && isUrl(url.href)) return url.href;
  throw new UserError('A fetched document may not refer to a local file.');
}

/** A document that came from elsewhere must not make us call a host, or open a device. */
async function locateFile(base: string, ref: string): Promise<string> {
  const path = decodePercents(ref).replaceAll('\\', '/');
  if (/^([a-z][\w+.-]*:|\/)/i.test(path) || !/\.(ya?ml|json)$/i.test(path)) {
    throw new UserError('Save its target as YAML or JSON, and use a relative path.');
  }
  const address = resolve(dirname(base), path);
  const found = await stat(address).catch(() => undefined);
  if (found?.isFile()) return address;
  throw new UserError(`There is no file ${path}.`);
}
