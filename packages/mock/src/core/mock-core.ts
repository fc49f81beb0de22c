import { type AnyApi, noRoute, type OperationTypes, type Route } from '@turnwise/domain';
import { chooseVariations } from '../vary/choose.ts';
import { COMMON_POINTS } from '../vary/common.ts';
import type { OpenPoint } from '../vary/variation.ts';
import { Varied } from '../vary/varied.ts';
import { requireOneOf } from './arguments.ts';
import { showCall } from './call-log.ts';
import type { Lifecycle, OperationControls, ReplyControls, StreamControls } from './controls.ts';
import { type ErrorDetails, planFault, requireStream } from './fault.ts';
import { warnOfForeignSignal } from './foreign-signal.ts';
import { handlerFor, type Responder } from './handler.ts';
import { StreamGate } from './held-stream.ts';
import { lifecycleOf } from './lifecycle.ts';
import { createMatcher, type Match, type Matcher } from './match-request.ts';
import { type MockOptions, type Settings, settingsFrom } from './options.ts';
import { overriddenEndpoint } from './override.ts';
import { type ActionStep, STEP_KEYS } from './reply-script.ts';
import { serveRequest, toResponse } from './serve-request.ts';
import { Session } from './session.ts';
import type { Saved } from './snapshot.ts';
import { StateStorage } from './state-storage.ts';
import { type MockWorld, type PlainWorld, worldOf } from './world.ts';

const VERSION_PATH = /\/api\/v1$/;

/** What the mock knows of an API beyond its domain. */
export interface ApiTraits {
  api: AnyApi;
  plainWorld: (world: never) => unknown;
  /** Where its vendor is silent. */
  openPoints: readonly OpenPoint[];
}

/** What the mocks of all APIs share. Each API's factory picks the controls that suit it, and adds its own. */
export class MockCore<Operations extends OperationTypes, Name extends string, Config extends { tenants: object[] }> {
  /** The first tenant, whose state is arranged, with the URL under the name that the SDK gives it. */
  readonly credentials: Config['tenants'][0] & { baseUrl: string };
  readonly world: MockWorld;
  readonly varied: Varied;
  readonly #api: AnyApi;
  readonly #settings: Settings;
  readonly #storage: StateStorage | undefined;
  readonly #match: Matcher;
  readonly #entry: Config & { url: string; disposable: true };
  #session: Session | undefined;
  #origin: Promise<Saved> | undefined;

  constructor({ api, plainWorld, openPoints }: ApiTraits, options: MockOptions) {
    this.#api = api;
    this.#settings = settingsFrom(options);
    const { baseUrl, world, storage, vary, seed, timeScale } = this.#settings;
    warnOfForeignSignal();
    // The SDK, too, lets a base URL end in the part that all paths begin with.
    const isVersioned = api.routes.every(({ path }) => path.startsWith('/api/v1/'));
    const url = isVersioned ? baseUrl.replace(VERSION_PATH, '') : baseUrl;
    this.world = worldOf(api, world, plainWorld as PlainWorld<unknown>);
    this.varied = new Varied(api, chooseVariations(api.name, [...openPoints, ...COMMON_POINTS], vary, seed));
    this.#match = createMatcher(url, api.routes);
    this.#entry = { url, disposable: true, ...(this.world.config(timeScale) as Config) };
    this.credentials = { baseUrl: url, ...this.#entry.tenants[0] };
    this.#storage = storage && new StateStorage(storage, api.name, url);
    this.#origin = this.#storage?.load();
  }

  /** Made at its first use, so that a reset costs nothing for an API that a test leaves alone. */
  get session(): Session {
    const { world, varied } = this;
    this.#session ??= new Session({ world, varied, origin: this.#origin, storage: this.#storage }, this.#settings);
    return this.#session;
  }

  lifecycle(): Lifecycle<Record<Name, Config>> {
    return lifecycleOf(this.#settings.baseUrl, [
      {
        name: this.#api.name,
        entry: this.#entry,
        resumed: this.#origin !== undefined,
        variations: this.varied.names,
        responder: this.#responder(),
        save: () => this.session.save(),
        restart: (origin) => this.#restart(origin),
        idle: () => this.session.idle(),
      },
    ]);
  }

  operationControls(details: ErrorDetails = {}): OperationControls<Operations> {
    const plan = (operation: string, fault: unknown) =>
      planFault(this.route(operation), this.#api.dialect, details, fault);
    return {
      fail: (operation, fault) => this.session.faults.always(operation, plan(operation, fault)),
      failOnce: (operation, fault) => this.session.faults.once(operation, plan(operation, fault)),
      override: (operation, answer, options) => handlerFor([this.#overrider(this.route(operation), answer)], options),
      calls: (operation) => {
        const route = operation === undefined ? undefined : this.route(operation);
        return this.session.calls.filter(({ match }) => !route || match.route === route).map(showCall) as never;
      },
    };
  }

  replyControls(keys = STEP_KEYS): ReplyControls<ActionStep> {
    return {
      reply: (script) => this.session.agent.always(script, keys),
      replyOnce: (script) => this.session.agent.once(script, keys),
    };
  }

  streamControls(): StreamControls<Operations> {
    return {
      holdStream: (operation) => {
        requireStream(this.route(operation), 'To make it wait, give failOnce() a delayMs.');
        const gate = new StreamGate();
        this.session.gates.once(operation, gate);
        return gate.controls as never;
      },
    };
  }

  route(operation: string): Route {
    const { name, routes } = this.#api;
    const ids = routes.map((route) => route.operation);
    requireOneOf(`An operation of ${name}`, operation, ids);
    return routes[ids.indexOf(operation)] as Route;
  }

  async #restart(origin: Promise<Saved> | undefined): Promise<void> {
    const old = this.#session;
    this.#session = undefined;
    this.#origin = origin;
    old?.close();
    if (!origin) this.#storage?.clear();
    // An empty change is enough to have the state stored.
    else if (this.#storage) await this.session.write(async () => {});
  }

  /** A path that is not the API's is left to the app's other handlers, and then to MSW. */
  #responder(): Responder {
    return {
      takes: (request) => {
        const match = this.#match(request);
        return match.route !== undefined || match.allow.length > 0;
      },
      respond: async (request) => {
        const { session } = this;
        const match = this.#match(request);
        if (!match.route) return toResponse(request, session.endpoint.refuse(noRoute(match.allow)));
        return this.#serve(request, match, session.endpoint);
      },
    };
  }

  #overrider(route: Route, answer: unknown): Responder {
    return {
      takes: (request) => this.#match(request).route === route,
      respond: (request) => {
        const endpoint = overriddenEndpoint(this.#api, this.varied.api, this.session.services, route.operation, answer);
        return this.#serve(request, this.#match(request) as Match, endpoint);
      },
    };
  }

  #serve(request: Request, match: Match, endpoint: Session['endpoint']): Promise<Response> {
    const { session, varied } = this;
    return serveRequest(request, match, { session, endpoint, varied, eventDelayMs: this.#settings.eventDelayMs });
  }
}
