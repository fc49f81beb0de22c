import type { Traffic } from '../http/traffic.ts';

const BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30, 120];

export interface Metrics {
  /** Every value comes from the route table or from our own code, so a caller cannot add a series. */
  record(api: string, operation: string, status: number, seconds: number): void;
  /** The Prometheus text format. */
  render(): Promise<{ contentType: string; text: string }>;
}

/** prom-client takes a while to load, so start-up does not wait for it. */
export function createMetrics(traffic: Traffic): Metrics {
  let loading: Promise<Metrics> | undefined;
  const load = () => (loading ??= import('prom-client').then((library) => metricsWith(library, traffic)));
  return {
    record: (...request) => void load().then(({ record }) => record(...request)),
    render: async () => (await load()).render(),
  };
}

function metricsWith({ Counter, Gauge, Histogram, Registry }: typeof import('prom-client'), traffic: Traffic): Metrics {
  const registry = new Registry();
  const registers = [registry];
  const requests = new Counter({
    name: 'turnwise_requests_total',
    help: 'API requests that have ended. Status 499 means that the connection closed before the answer ended.',
    labelNames: ['api', 'operation', 'status'],
    registers,
  });
  const durations = new Histogram({
    name: 'turnwise_request_duration_seconds',
    help: 'From the headers of an API request to the end of its answer.',
    labelNames: ['api', 'operation'],
    buckets: BUCKETS,
    registers,
  });
  const gauge = (name: string, help: string, read: () => number) =>
    new Gauge({
      name,
      help,
      registers,
      collect() {
        this.set(read());
      },
    });
  gauge('turnwise_open_requests', 'Requests being served, this scrape included.', () => traffic.requests);
  gauge('turnwise_open_streams', 'Event streams that are open.', () => traffic.streams);

  // prom-client's default set keeps timers and observers that cannot be stopped when a server closes.
  gauge('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss());
  gauge('nodejs_heap_size_used_bytes', 'JavaScript heap in use.', () => process.memoryUsage().heapUsed);
  gauge('process_start_time_seconds', 'When the process began, in Unix time.', () => performance.timeOrigin / 1000);
  new Counter({
    name: 'process_cpu_seconds_total',
    help: 'User and system CPU time.',
    registers,
    collect() {
      const { user, system } = process.cpuUsage();
      this.reset();
      this.inc((user + system) / 1e6);
    },
  });

  return {
    record(api, operation, status, seconds) {
      requests.inc({ api, operation, status });
      durations.observe({ api, operation }, seconds);
    },
    render: async () => ({ contentType: registry.contentType, text: await registry.metrics() }),
  };
}
