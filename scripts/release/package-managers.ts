/**
 * The files for Scoop and Homebrew. Both keep each version in a folder of its own, and `plugin add` stores a resolved
 * path, so neither registers the files where they lie: `install.nu` copies them to a folder that stays.
 */
import { archiveName, type Project } from "./project.ts";

export interface Download {
  readonly url: string;
  readonly sha256: string;
}

/** The published archive for a target, if there is one. */
export type FindDownload = (target: string, extension: string) => Download | undefined;

export function scoopManifest(project: Project, downloads: FindDownload): string | undefined {
  const zip = downloads("windows-x64", "zip");
  if (!zip) return undefined;
  const installer = "nu (Join-Path $dir 'install.nu')";
  const haveNu = "(Get-Command nu -ErrorAction SilentlyContinue)";
  const manifest = {
    version: project.version,
    description: project.description,
    homepage: project.repository,
    license: project.license,
    // Not `depends`, which would put a second Nushell in front of one that came from elsewhere.
    suggest: { Nushell: "nu" },
    architecture: { "64bit": { url: zip.url, hash: zip.sha256, extract_dir: archiveName(project, "windows-x64") } },
    pre_install: `if (!${haveNu}) { throw 'Nushell is not on PATH; install it first, as with: scoop install nu' }`,
    post_install: [installer, "if ($LASTEXITCODE -ne 0) { throw 'install.nu failed' }"],
    // Scoop runs this for an update too, where the old plugins must stay until the new ones have started.
    pre_uninstall: `if ($cmd -eq 'uninstall' -and ${haveNu}) { ${installer} --uninstall }`,
  };
  return `${JSON.stringify(manifest, null, 4)}\n`;
}

/** In double quotes Ruby runs what follows a `#`. */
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
  // Homebrew's sandbox keeps a formula out of the user's home, so the last step is the user's.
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
