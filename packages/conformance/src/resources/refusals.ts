import { stringsIn } from '../contract/json.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Input } from './inputs.ts';
import { bare, wordsOf } from './names.ts';

/** The inputs that a refusal speaks of. */
export function namedIn({ body, text }: Exchange, inputs: Input[]): Input[] {
  // Validators often echo the request, which names every field in it.
  const told =
    body === undefined
      ? [text]
      : [...stringsIn(body)].flatMap(([one, path]) =>
          path.some((key) => /^(input|request_?body|url|documentation_?url)$/i.test(key))
            ? []
            : [one, ...path.slice(1)],
        );
  const words = told.flatMap((one) => wordsOf(one.slice(0, 1000))).slice(0, 1000);
  const phrases = new Set(
    words.flatMap((_, at) => [1, 2, 3, 4].map((length) => words.slice(at, at + length).join(''))),
  );
  const isLocation = (input: Input): boolean =>
    /^(body|query|path|type|message|msg|value|code|detail|error)$/.test(input.name) &&
    !text.includes(`"${input.name}"]`) &&
    !text.toLowerCase().includes(`[${input.name}]`);
  const named = inputs.filter(({ name }) => phrases.has(bare(name)));
  return named.some((input) => !isLocation(input)) ? named.filter((input) => !isLocation(input)) : named;
}

/** The first of the values that a refusal lists, as in "must be one of: a, b". */
export const offeredIn = ({ text }: Exchange): string | undefined =>
  /(?:one of|should be|must be|allowed values?(?: are)?|expected)[\s:]*(?:[[('"`]|\\"|\b(?=\w+, ))+([\w.-]{1,40})/i.exec(
    text,
  )?.[1];

/** Whether a refusal says that a field should not have been sent. */
export const saysUnwanted = ({ text }: Exchange): boolean =>
  /not (allowed|permitted)|read.?only|unknown (field|property)|unrecogni[sz]ed|unexpected/i.test(text);
