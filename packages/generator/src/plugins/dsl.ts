// What our plugins add to hey-api's builder of TypeScript.
import { $, type DefinePlugin, type UserConfig } from '@hey-api/openapi-ts';
import { isJsonObject, referenceTo } from '@turnwise/openapi';

export type Instance = DefinePlugin['Instance'];
export type PluginConfig = NonNullable<UserConfig['plugins']>[number];
export type CodeSymbol = ReturnType<Instance['symbol']>;
export type TypeNode = ReturnType<
  typeof $.type | (typeof $.type)['and' | 'func' | 'idx' | 'literal' | 'object' | 'or']
>;
type Expression = ReturnType<typeof $ | typeof $.array | typeof $.literal | typeof $.object>;

const LONGEST_LINE = 100;

/** A plugin of ours. What it declares goes into the file of its name. */
export function plugin(name: string, file: string, handler: (instance: Instance) => void): PluginConfig {
  const config: DefinePlugin['Config'] = {
    name: `turnwise/${name}`,
    config: { '~hooks': { symbols: { getFilePath: ({ external }) => (external ? undefined : file) } } },
    handler: ({ plugin: instance }) => handler(instance),
  };
  return config as unknown as PluginConfig;
}

/** The type that hey-api has written for a named schema. */
export function schemaType(instance: Instance, name: string): ReturnType<typeof $.type> {
  return $.type(
    instance.referenceSymbol({ category: 'type', resource: 'definition', resourceId: referenceTo(name).$ref }),
  );
}

/** A type that is imported from a module. */
export function importedType(instance: Instance, module: string, name: string): ReturnType<typeof $.type> {
  return $.type(instance.symbol(name, { external: module, kind: 'type' }));
}

/** Paragraphs of a document as the lines of a comment that they cannot end. */
export function commentLines(paragraphs: (string | undefined)[]): string[] {
  const text = paragraphs.flatMap((paragraph) => paragraph?.trim() || []).join('\n\n');
  return text ? text.replaceAll('*/', '*\\/').split(/\r\n?|[\n\u2028\u2029]/) : [];
}

/** Stands in data for a constant that is declared elsewhere in the file. */
export class Constant {
  readonly symbol: CodeSymbol;

  constructor(symbol: CodeSymbol) {
    this.symbol = symbol;
  }

  toJSON(): string {
    return this.symbol.name;
  }
}

/** Data as an expression, on one line where it is short. A member that is `undefined` is left out. */
export function literal(value: unknown): Expression {
  if (value instanceof Constant) return $(value.symbol);
  const layout = (JSON.stringify(value) ?? '').length > LONGEST_LINE ? 'pretty' : 'inline';
  if (Array.isArray(value)) return $.array(...value.map(literal))[layout]();
  if (!isJsonObject(value)) return $.literal((value ?? null) as string | number | boolean | null);
  const object = $.object()[layout]();
  for (const [key, member] of Object.entries(value)) {
    if (member === undefined) continue;
    if (isAwkwardKey(key)) object.computed(`'${key}'`, literal(member));
    else object.prop(key, literal(member));
  }
  return object;
}

/** hey-api writes the key `007` as 7, and `__proto__` is no ordinary key to it or to JavaScript. */
export function isAwkwardKey(key: string): boolean {
  return key === '__proto__' || (/^\d+(\.\d+)?$/.test(key) && String(Number(key)) !== key);
}

/** Declares each distinct value once, as `<prefix>1`, `<prefix>2` and so on. */
export function constantPool(instance: Instance, prefix: string, type?: () => TypeNode): (value: unknown) => Constant {
  const constants = new Map<string, Constant>();
  return (value) => {
    const text = JSON.stringify(value);
    let constant = constants.get(text);
    if (!constant) {
      constant = new Constant(instance.symbol(`${prefix}${constants.size + 1}`));
      constants.set(text, constant);
      const declaration = $.const(constant.symbol).assign(literal(value));
      instance.node(type ? declaration.type(type()) : declaration);
    }
    return constant;
  };
}
