import { plantGitea } from './planted/gitea.ts';
import { plantPrefect } from './planted/prefect.ts';
import type { Plant } from './planted/readings.ts';
import { type RealServer, type StartOptions, startGitea, startPrefect } from './servers.ts';

/** A server, and the terms on which tools are measured against it. */
export interface Subject {
  name: string;
  start(options?: StartOptions): Promise<RealServer>;
  plant: Plant;
  basePath: string;
  /** Patterns for the operations that take an address or act on the whole server. */
  exclude: string[];
  /** How many operations the exclusions leave. */
  operations: number;
  /** The percentage of them that must answer 2xx. */
  reach: number;
}

export const subjects: Subject[] = [
  {
    name: 'gitea',
    start: startGitea,
    plant: plantGitea,
    basePath: '/api/v1',
    exclude: ['/admin/', '/activitypub/', '/repos/migrate', 'mirror', '/hooks', '/actions/', '/applications/oauth2'],
    operations: 341,
    reach: 60,
  },
  {
    name: 'prefect',
    start: startPrefect,
    plant: plantPrefect,
    basePath: '/api',
    exclude: ['/automations', '/templates/', '/block_', '/collections/', '/admin/', '/ui/schemas/'],
    operations: 148,
    reach: 70,
  },
];
