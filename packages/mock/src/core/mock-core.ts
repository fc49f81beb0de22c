import { type AnyApi, noRoute, type OperationTypes, type Route } from '@turnwise/domain';
import type { HttpHandler, RequestHandlerOptions } from 'msw';
import { requireOneOf } from './arguments.ts';
import { showCall } from './call-log.ts';
import type { Lifecycle, MockConfig, OperationControls, ReplyControls, StreamControls } from './controls.ts';
import { demoWorldOf } from './demo-world.ts';
import { type ErrorDetails, planFault, requireStream } from './fault.ts';
import { warnOfForeignSignal } from './foreign-signal.ts';
import { StreamGate } from './held-stream.ts';
import { createMatcher, type Match, type Matcher } from './match-request.ts';
import { MatchedHandler } from './matched-handler.ts';
import { type MockOptions, type Settings, settingsFrom } from './options.ts';
import { overriddenEndpoint } from './override.ts';
import { type ActionStep, STEP_KEYS } from './reply-script.ts';
import { serveRequest, toResponse } from './serve-request.ts';
import { Session } from './session.ts';
import { type Saved, savedIn, snapshotOf } from './snapshot.ts';

const VERSION_PATH = /\/api\/v1$/;

/** What the mocks of all APIs share. Each API's factory picks the controls that suit it, and adds its own. */
export class MockCore<Operations extends OperationTypes, Name extends string, Config extends { tenants: object[] }> {
  /** The first tenant, whose state is arranged, with the URL under the name that the SDK gives it. */
  readonly credentials: Config['tenants'][0] & { baseUrl: string };
  readonly #api: AnyApi;
  readonly #settings: Settings;
  readonly #match: Matcher;
  readonly #entry: Config & { url: string; disposable: true };
  #session: Session | undefined;
  #origin: Promise<Saved> | undefined;

  constructor(api: AnyApi, options: MockOptions) {
    this.#api = api;
    this.#settings = settingsFrom(options);
    warnOfForeignSignal();
    // The SDK, too, lets a base URL end in the part that all paths begin with.
    const isVersioned = api.routes.every(({ path }) => path.startsWith('/api/v1/'));
    const url = isVersioned ? this.#settings.baseUrl.replace(VERSION_PATH, '') : this.#settings.baseUrl;
    this.#match = createMatcher(url, api.routes);
    this.#entry = { url, disposable: true, ...(demoWorldOf(api).config(this.#settings.timeScale) as Config) };
    this.credentials = { baseUrl: url, ...this.#entry.tenants[0] };
  }

  /** Made at its first use, so that a reset costs nothing for an API that a test leaves alone. */
  get session(): Session {
    this.#session ??= new Session(this.#api, this.#settings, this.#origin);
    return this.#session;
  }

  lifecycle(): Lifecycle<Record<Name, Config>> {
    const { name, routes } = this.#api;
    return {
      handlers: [...routes.map((route) => this.#handler(route)), this.#wrongMethodHandler()],
      config: { formatVersion: 1, apis: { [name]: this.#entry } } as unknown as MockConfig<Record<Name, Config>>,
      reset: () => this.#restart(undefined),
      snapshot: () => snapshotOf(name, this.session.save()),
      restore: (snapshot) => this.#restart(savedIn(snapshot, name)),
      idle: () => this.session.idle(),
    };
  }

  operationControls(details: ErrorDetails = {}): OperationControls<Operations> {
    const plan = (operation: string, fault: unknown) =>
      planFault(this.route(operation), this.#api.dialect, details, fault);
    return {
      fail: (operation, fault) => this.session.faults.always(operation, plan(operation, fault)),
      failOnce: (operation, fault) => this.session.faults.once(operation, plan(operation, fault)),
      override: (operation, answer, options) => this.#handler(this.route(operation), answer, options),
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

  #restart(origin: Promise<Saved> | undefined): void {
    const old = this.#session;
    this.#session = undefined;
    this.#origin = origin;
    old?.close();
  }

  #handler(route: Route, override?: unknown, options?: RequestHandlerOptions): HttpHandler {
    const url = this.#entry.url + route.path.replaceAll(':', '\\:').replace(/\{(\w+)\}/g, ':$1');
    const matches = (request: Request) => this.#match(request).route === route;
    const respond = (request: Request) => {
      const { session } = this;
      const endpoint = override
        ? overriddenEndpoint(this.#api, session.services, route.operation, override)
        : session.endpoint;
      const { eventDelayMs } = this.#settings;
      return serveRequest(request, this.#match(request) as Match, { session, endpoint, eventDelayMs });
    };
    return new MatchedHandler({ method: route.method, url, matches }, respond, options);
  }

  /** A path that is not the API's is left to the app's other handlers, and then to `onUnhandledRequest`. */
  #wrongMethodHandler(): HttpHandler {
    const allowed = (request: Request) => {
      const match = this.#match(request);
      return match.route ? [] : match.allow;
    };
    return new MatchedHandler(
      { method: /.+/, url: `${this.#entry.url}/*`, matches: (request) => allowed(request).length > 0 },
      async (request) => toResponse(request, this.session.endpoint.refuse(noRoute(allowed(request)))),
    );
  }
}
