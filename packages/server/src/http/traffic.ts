/** What one server is doing now. */
export interface Traffic {
  /** Requests whose answer has not ended. */
  requests: number;
  /** Handlers that have not returned, which they may do after their caller has left. */
  handlers: number;
  streams: number;
  /** The server is stopping, and keeps no connection open for a further request. */
  draining: boolean;
}

export const noTraffic = (): Traffic => ({ requests: 0, handlers: 0, streams: 0, draining: false });
