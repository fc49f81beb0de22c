import type { Operations, Types } from '@turnwise/domain/velents';
import { idFormats } from '../../vary/id-formats.ts';
import { isJson, leavingOut } from '../../vary/json.ts';
import { openPoints, type Variation } from '../../vary/variation.ts';

type VelentsVariation = Variation<Operations>;

const PER_PAGE = 15;

const smallPages: VelentsVariation = {
  name: 'velents/small-pages',
  handlers: {
    async listTickets(input, original) {
      const pageOf = async (page: number) => (await original({ ...input, query: { ...input.query, page } })).body;
      const { page = 1 } = input.query;
      const { meta: { per_page: served = 1, total = 0 } = {}, links } = await pageOf(1);
      const from = Math.min((page - 1) * PER_PAGE, total);
      // A small page lies within two of the server's.
      const first = Math.floor(from / served) + 1;
      const tickets: Types.Ticket[] = [...(await pageOf(first)).data, ...(await pageOf(first + 1)).data];
      const lastPage = Math.max(Math.ceil(total / PER_PAGE), 1);
      const link = (number: number) => {
        const url = new URL(links?.first ?? '');
        url.searchParams.set('page', String(number));
        return url.href;
      };
      return {
        status: 200,
        body: {
          data: tickets.slice(from % served, (from % served) + PER_PAGE),
          meta: { current_page: page, per_page: PER_PAGE, total, last_page: lastPage },
          links: {
            first: link(1),
            last: link(lastPage),
            prev: page > 1 ? link(Math.min(page - 1, lastPage)) : null,
            next: page < lastPage ? link(page + 1) : null,
          },
        },
      };
    },
  },
};

const phoneLast: VelentsVariation = {
  name: 'velents/phone-column-last',
  handlers: {
    async getBatchTemplate(_input, original) {
      const reply = await original();
      return { ...reply, body: String(reply.body).replace(/^phone,(.*?)(\r?\n)?$/s, '$1,phone$2') };
    },
  },
};

const zonedWebhooks: VelentsVariation = {
  name: 'velents/webhook-times-with-zone',
  webhook({ conversation, ...rest }) {
    const time = isJson(conversation) && conversation.created_at;
    const zoned = typeof time === 'string' && { created_at: `${time.replace(' ', 'T')}.000000Z` };
    return { ...rest, conversation: { ...(conversation as object), ...zoned } };
  },
};

export const velentsPoints = [
  idFormats('velents'),
  ...openPoints<Operations>([
    [smallPages],
    [phoneLast],
    [zonedWebhooks],
    [
      {
        name: 'velents/absent-fields',
        body: leavingOut(
          (name, _value, path) =>
            name === 'last_page' || name === 'channel' || (name === 'name' && path.includes('author')),
        ),
      },
    ],
  ]),
];
