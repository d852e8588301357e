ARG BUILD_BASE=node:22-bookworm-slim
# A -bookworm tag: the bare tags are Alpine, where a glibc executable does not start.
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

# Nushell up to 0.44 has no registry. It looks on PATH, or from 0.15 in its own folder, and this is both.
FROM ${NU_BASE} AS nu-base
COPY --from=build /out/nu_plugin_len /usr/local/bin/
COPY --from=build /out/LICENSE /out/THIRD-PARTY-NOTICES.md /usr/local/share/doc/nu-evergreen/

# Last, so that it is the default. The base sets the user, whose registry this writes, and `nu` as the entry point.
FROM ${NUSHELL_BASE} AS nushell
COPY --from=build /out/nu_plugin_* /usr/local/bin/
COPY --from=build /out/LICENSE /out/THIRD-PARTY-NOTICES.md /usr/local/share/doc/nu-evergreen/
RUN ["nu", "-c", "for file in (glob /usr/local/bin/nu_plugin_*) { plugin add $file }"]
