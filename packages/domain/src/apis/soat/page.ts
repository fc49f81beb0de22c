import { invalid } from '../../http/refusal.ts';

interface Paging {
  limit: number;
  offset: number;
}

/** The page that a list request asks for. */
export function pageOf({ limit = 50, offset = 0 }: Partial<Paging>): Paging {
  for (const [name, value] of Object.entries({ limit, offset })) {
    if (value < 0) throw invalid({ in: 'query', field: [name], problem: 'must not be negative' });
  }
  return { limit, offset };
}
