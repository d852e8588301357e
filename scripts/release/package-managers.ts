/**
 * Generates the Scoop manifest and the Homebrew formula. Both install each version in a directory of its own, and
 * `plugin add` stores a resolved path, which an upgrade would break. So both run `install.nu`, which copies the plugins
 * to a stable directory.
 */
import { archiveName, type Project } from "./project.ts";

export interface Download {
  readonly url: string;
  readonly sha256: string;
}

/** Returns the published archive for a target, if there is one. */
export type FindDownload = (target: string, extension: string) => Download | undefined;

export function scoopManifest(project: Project, downloads: FindDownload): string | undefined {
  const architectures = Object.entries({ "64bit": "windows-x64", arm64: "windows-arm64" }).flatMap(([name, target]) => {
    const zip = downloads(target, "zip");
    return zip ? [[name, { url: zip.url, hash: zip.sha256, extract_dir: archiveName(project, target) }]] : [];
  });
  if (architectures.length === 0) return undefined;
  const installer = "nu (Join-Path $dir 'install.nu')";
  const findNu = "(Get-Command nu -ErrorAction SilentlyContinue)";
  const manifest = {
    version: project.version,
    description: project.description,
    homepage: project.repository,
    license: project.license,
    // `depends` would install a second Nushell, which shadows one that was installed another way.
    suggest: { Nushell: "nu" },
    architecture: Object.fromEntries(architectures),
    pre_install: `if (!${findNu}) { throw 'Nushell is not on PATH; install it first, for example with: scoop install nu' }`,
    post_install: [installer, "if ($LASTEXITCODE -ne 0) { throw 'install.nu failed' }"],
    // Scoop also runs this hook on an update, when the old plugins must stay until the new ones have started.
    pre_uninstall: `if ($cmd -eq 'uninstall' -and ${findNu}) { ${installer} --uninstall }`,
  };
  return `${JSON.stringify(manifest, null, 4)}\n`;
}

/** Escapes `#{`, `#$` and `#@` as well, because Ruby interpolates them in a double-quoted string. */
function rubyString(text: string): string {
  return JSON.stringify(text).replace(/#(?=[{$@])/g, "\\#");
}

function rubyBlock(head: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`${head} do`, ...lines.map((line) => `  ${line}`), "end"] : [];
}

export function homebrewFormula(project: Project, downloads: FindDownload): string | undefined {
  function source(target: string): string[] {
    const archive = downloads(target, "tar.xz");
    return archive ? [`url ${rubyString(archive.url)}`, `sha256 ${rubyString(archive.sha256)}`] : [];
  }
  function sources(system: string): string[] {
    return [...rubyBlock("on_arm", source(`${system}-arm64`)), ...rubyBlock("on_intel", source(`${system}-x64`))];
  }
  const systems = [rubyBlock("on_macos", sources("darwin")), rubyBlock("on_linux", sources("linux"))]
    .filter((lines) => lines.length > 0)
    .map((lines) => `  ${lines.join("\n  ")}`);
  if (systems.length === 0) return undefined;

  const className = project.name.replace(/(?:^|[-_.])(\w)/g, (_, letter: string) => letter.toUpperCase());
  const command = `${project.name}-install`;
  // Homebrew's sandbox cannot write to the home directory, so the user must run the installer.
  return `class ${className} < Formula
  desc ${rubyString(project.description)}
  homepage ${rubyString(project.repository ?? "")}
  version ${rubyString(project.version)}
${project.license ? `  license ${rubyString(project.license)}\n` : ""}
  depends_on "nushell" => :test

${systems.join("\n\n")}

  def install
    libexec.install Dir["*"]
    bin.install_symlink libexec/"install.nu" => ${rubyString(command)}
  end

  def caveats
    <<~EOS
      To register the plugins with Nushell, now and after each upgrade, run:
        ${command}
      Before you uninstall this formula, run:
        ${command} --uninstall
    EOS
  end

  test do
    assert_match "Installed", shell_output("#{bin}/${command} --dir #{testpath}/plugins")
  end
end
`;
}
