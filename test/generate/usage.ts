// Compiled, and never run: what a user writes against the code of documents/shop.yaml.
import { createClient, type Item, isApiError } from './generated/shop/client.js';
import { createRouter } from './generated/shop/server.js';
import { validator } from './generated/shop/validator.js';

const is = <Wanted>(_: Wanted) => {};
const shop = createClient({ baseUrl: '', token: 'a', credentials: { key: 'b' }, validator });
// @ts-expect-error: there is no such scheme
createClient({ baseUrl: '', credentials: { kye: 'b' } });

is<Item | undefined>(await shop.createItem({ body: { name: 'a', pin: '1' } }));
// @ts-expect-error: the answer may be a 204
is<Item>(await shop.createItem({ body: { name: 'a', pin: '1' } }));
// @ts-expect-error: a request needs the field that is only written
await shop.createItem({ body: { name: 'a' } });
for await (const item of shop.listItems()) is<number>(item.id);
for await (const size of await shop.streamAnswer({ body: { text: '' } })) is<number | undefined>(size.w);
// @ts-expect-error: the method sets it
await shop.createAnswer({ body: { text: '', stream: true } });
is<Blob>(await shop.getPhoto({ path: { name: 'a' } }));
await shop.addPhotos({ body: { photos: [new Blob([])] } });
// @ts-expect-error: a name is not a file
await shop.addPhotos({ body: { photos: ['a.png'] } });
await shop.getStyles({ path: { simple: [], label: [], matrix: {} }, headers: { 'X-Size': { w: 1 }, 'X-More': 'a' } });

export function explain(error: unknown): void {
  if (isApiError(error, 'createItem', 409)) is<number>(error.body.holder);
  if (isApiError(error, 'createItem', 500)) is<string>(error.body.message);
  // @ts-expect-error: that is the body of another status
  if (isApiError(error, 'createItem', 500)) is<number>(error.body.holder);
}

createRouter({});
createRouter({ createItem: ({ body }) => ({ status: 201, body: { id: 1, name: body.name } }) });
createRouter({ createItem: async () => ({ status: 503, body: { message: 'Later.' } }) });
createRouter({ addPhotos: ({ body }) => ({ status: 200, body: body.photos.map((photo) => photo.name) }) });
// @ts-expect-error: the id is missing
createRouter({ createItem: () => ({ status: 201, body: { name: 'a' } }) });
// @ts-expect-error: `default` does not stand for a status that is documented
createRouter({ createItem: () => ({ status: 409, body: { message: 'Taken.' } }) });
// @ts-expect-error: the status is not documented
createRouter({ logIn: () => ({ status: 200 }) });
// @ts-expect-error: there is no such operation
createRouter({ logOut: () => ({ status: 204 }) });
