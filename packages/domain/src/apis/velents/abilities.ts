import { routes } from '../../generated/velents/routes.ts';
import type { Route } from '../../http/route.ts';

/** The ability that a support token needs for an operation. */
export const abilityFor = (route: Route): string | undefined => route.extensions?.['x-ability'] as string | undefined;

/** Every ability that the spec names. */
export const ABILITIES: string[] = routes.flatMap((route) => abilityFor(route) ?? []);
