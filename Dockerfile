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

# The base image makes `nu` the entry point, and sets the user for whom the plugins are registered.
FROM ${NUSHELL_BASE} AS nushell
COPY --from=build /out/nu_plugin_* /usr/local/bin/
COPY --from=build /out/LICENSE /out/THIRD-PARTY-NOTICES.md /usr/local/share/doc/nu-evergreen/
RUN ["nu", "-c", "for file in (glob /usr/local/bin/nu_plugin_*) { plugin add $file }"]

# Without BuildKit, Docker builds every stage up to the target. This stage comes after `nushell`, so that `make image`
# does not need its abandoned base.
FROM ${NU_BASE} AS nu-base
# Nushell up to 0.44 has no plugin registry. Most builds search PATH or their own directory, and /usr/local/bin is both.
# A debug build from November 2019 to 0.10 searches only ./target/debug.
WORKDIR /code
COPY --from=build /out/nu_plugin_len /usr/local/bin/
COPY --from=build /out/nu_plugin_len target/debug/
COPY --from=build /out/LICENSE /out/THIRD-PARTY-NOTICES.md /usr/local/share/doc/nu-evergreen/

# The last stage is the default target.
FROM nushell
