ARG BUILD_BASE=node:22-bookworm-slim
# Use a -bookworm tag. The default tags are Alpine, which cannot run a glibc executable.
ARG NUSHELL_BASE=ghcr.io/nushell/nushell:latest-bookworm
ARG NU_BASE=quay.io/nushell/nu-base:devel

FROM ${BUILD_BASE} AS build
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN ["npm", "ci", "--omit=dev"]
COPY tsconfig.json LICENSE ./
COPY plugins plugins
COPY shared shared
COPY scripts scripts
RUN ["node_modules/bun/bin/bun.exe", "scripts/dev/release.ts", "programs", "/out"]

# Nushell up to 0.44 has no plugin registry. It searches PATH or, from 0.15, its own directory. /usr/local/bin is both.
FROM ${NU_BASE} AS nu-base
COPY --from=build /out/nu_plugin_len /usr/local/bin/
COPY --from=build /out/LICENSE /out/THIRD-PARTY-NOTICES.md /usr/local/share/doc/nu-evergreen/

# The last stage is the default target. Its base image makes `nu` the entry point, and sets the user for whom the
# plugins are registered.
FROM ${NUSHELL_BASE} AS nushell
COPY --from=build /out/nu_plugin_* /usr/local/bin/
COPY --from=build /out/LICENSE /out/THIRD-PARTY-NOTICES.md /usr/local/share/doc/nu-evergreen/
RUN ["nu", "-c", "for file in (glob /usr/local/bin/nu_plugin_*) { plugin add $file }"]
