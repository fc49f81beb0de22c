import { useInfiniteQuery, useMutation, useQueryClient } from '@tanstack/react-query';
import { ApiError } from '@turnwise/sdk';

const KEY = ['conversations'];

/** SOAT's conversations, a page at a time. */
export function useConversations(soat, limit = 20) {
  return useInfiniteQuery({
    queryKey: [...KEY, limit],
    // The signal cancels the request when the component goes. TanStack Query retries, so the SDK need not.
    queryFn: async ({ pageParam: offset, signal }) =>
      await soat.listConversations({ query: { limit, offset }, signal, maxRetries: 0 }),
    initialPageParam: 0,
    getNextPageParam: ({ data, offset, total }) => (offset + data.length < total ? offset + data.length : undefined),
    select: ({ pages }) => pages.flatMap(({ data }) => data),
    retry: (failures, error) => failures < 2 && !(error instanceof ApiError && error.status < 500),
  });
}

export function useCreateConversation(soat, projectId) {
  const queryClient = useQueryClient();
  return useMutation({
    mutationFn: (name) => soat.createConversation({ body: { name, project_id: projectId } }),
    onSuccess: () => queryClient.invalidateQueries({ queryKey: KEY }),
  });
}
