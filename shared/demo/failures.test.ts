import { afterAll, describe, expect, test } from "bun:test";
import { runScript } from "../testing/nu.ts";
import { DEMO, NEWEST } from "../testing/support/engines.ts";

const listen = (data) => Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data } });

const servers = {
  resets: listen((socket) => socket.terminate()),
  stalls: listen(() => {}),
  "is down": listen(() => {}),
};
const addresses = Object.entries(servers).map(([state, { port }]) => [state, `127.0.0.1:${port}`]);
servers["is down"].stop(true);

afterAll(() => {
  for (const server of Object.values(servers)) server.stop(true);
});

const errorOf = (args) =>
  runScript(NEWEST.nu, [DEMO], `try { demo provoke ${args} } catch {|error| $error.debug }`, {
    env: { NU_PLUGIN_BACKTRACE: "0" },
  });

describe.each(addresses)("when a server %s", (_, address) => {
  test.each(["fetch", "sql", "redis"])("the error from Bun's %s client is not reported as a bug", async (client) => {
    expect(await errorOf(`${client} '${address}'`)).toMatch(
      /^(?!.*bug).*`demo provoke` failed: [^"]*(?:connect|timed out).*nu_evergreen::error/is,
    );
  });
});

test.each([
  ["plain", /failed: Connection terminated/],
  ["class", /failed: Over the quota.*50 of 50 used/s],
  ["object", /failed: Try later/],
  ["string", /failed: Not today/],
  ["aggregate", /First down.*Second down/s],
  ["syntax", /failed: JSON Parse error/],
  ["circular", /^(?!(?:.*Its own cause){2}).*failed: Its own cause/s],
])("the operational error `%s` is shown with its own message and causes", async (way, pattern) => {
  const error = await errorOf(way);
  expect(error).toMatch(pattern);
  expect(error).toContain("nu_evergreen::error");
});

test.each(["property", "argument", "assertion", "number"])("the programming error `%s` is a bug", async (way) => {
  expect(await errorOf(way)).toMatch(/Bug in `demo provoke`.*nu_evergreen::bug/s);
});
