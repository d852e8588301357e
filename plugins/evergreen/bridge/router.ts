/** Connects the two peers, and passes each message through the steps that this pair of releases needs. */
import { ArgumentResolver, argumentsDiffer } from "./arguments/resolver.ts";
import type { Endpoints } from "./endpoints.ts";
import type { ForegroundTracker } from "./foreground.ts";
import { LegacyAdapter } from "./legacy/adapter.ts";
import { predates } from "./legacy-releases.ts";
import type { Message } from "./peer.ts";
import { Relay } from "./relay.ts";
import type { DisconnectReporter } from "./unknown-release.ts";

export function routeMessages(
  endpoints: Endpoints,
  foreground: ForegroundTracker,
  reporter: DisconnectReporter | undefined,
): void {
  const { engine, plugin } = endpoints;
  const [engineRelay, pluginRelay] = [new Relay(endpoints, "engine"), new Relay(endpoints, "plugin")];
  const legacy = predates(plugin.dialect, "signals") ? new LegacyAdapter(endpoints) : undefined;
  const resolver = argumentsDiffer(engine.dialect, plugin.dialect)
    ? new ArgumentResolver(endpoints, toPlugin)
    : undefined;

  function toPlugin(message: Message, failure?: string): void {
    if (legacy?.intercept(message)) return;
    if (engineRelay.forward(foreground.fromEngine(message), failure)) reporter?.observe(message);
  }

  function toEngine(message: Message): void {
    if (resolver?.consumeResponse(message)) return;
    const adapted = legacy ? legacy.fromPlugin(message) : message;
    if (!adapted) return;
    foreground.fromPlugin(adapted);
    reporter?.observe(adapted);
    pluginRelay.forward(adapted);
  }

  function batchEnd(): void {
    plugin.peer.flush();
    engine.peer.flush();
  }

  plugin.peer.listen({ message: toEngine, batchEnd });
  engine.peer.listen({ message: resolver ? (message) => resolver.fromEngine(message) : toPlugin, batchEnd });
}
