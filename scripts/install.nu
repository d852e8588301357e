#!/usr/bin/env nu

# The installer that ships in every release archive. It must run on Nushell 0.98 and later, with no other tools. It
# changes the plugin registry only through `plugin add`, `plugin rm` and the `evergreen` commands.

# The release build replaces these two lines with the values of the project that it packages.
const PROJECT = "nu-evergreen"
const PLUGINS = []

# Copy the plugins to a per-user directory and register them with this Nushell.
#
# It is safe to run this again, even while the plugins are in use. A failed install changes nothing.
def main [
  ...plugins: string  # Plugins to install, named without the `nu_plugin_` prefix (default: all)
  --dir: string       # Directory to install into; pass the same one to uninstall
  --from: string      # Directory that contains the executables (default: this script's directory)
  --uninstall         # Unregister and delete the plugins
] {
  try {
    if '' in [$dir $from] { fail "--dir and --from cannot be empty" }
    let here = (script-path | path dirname)
    let is_uninstaller = (script-path) == (uninstaller-path $here)
    let directory = (resolve-path ($dir | default (if $is_uninstaller { $here } else { default-directory })))
    let is_clone = (exists ($here | path join bundled-plugins.ts))
    let source = (resolve-path ($from | default (if $is_clone { $here | path dirname | path join dist } else { $here })))
    let known = if $is_clone { list-names ($here | path dirname | path join plugins) | str replace --all '-' '_' } else { $PLUGINS }
    let known = ($known | append (if $is_uninstaller { [] } else { (list-executables $source).name }) | uniq)
    let requested = ($plugins | str replace --regex '^nu_plugin_' '' | str replace --all '-' '_')
    if $uninstall or $is_uninstaller { return (uninstall (select-names $requested $known) $known $source $directory) }
    if (list-executables $source | is-empty) {
      fail $"Found no nu_plugin_ executables in ($source); (if $is_clone { 'run `make` first' } else { 'name their directory with --from' })"
    }
    install (select-names $requested (list-executables $source).name) $known $source $directory
  } catch {|error|
    print --stderr $error.msg
    exit 1
  }
}

def install [names: list<string>, known: list<string>, source: string, directory: string] {
  let registry = (registry-path)
  let before = (list-registered $registry)
  let plugins = (list-executables $source | where name in $names
    | insert target {|it| $directory | path join ($it.path | path basename) }
    | insert is_foreign {|it| $it.path != $it.target and (exists $it.target) and not (is-our-plugin $it.target) }
    | where {|it| not (is-installed $it $before) })
  let replaced = ($before | where {|old| $plugins | any {|it| $it.name == $old.name and $it.target not-in (follow-links $old.filename) } })
  for old in $replaced {
    # A `plugin use` of the old path would fail, and a `plugin add` of it would undo the install.
    for place in (search-config $registry $"nu_plugin_($old.name)") {
      fail $"($place) loads ($old.name) by its path, which would change; remove that line, or change it to `plugin use ($old.name)`"
    }
  }

  if ($plugins | is-not-empty) {
    let created = ([$directory $registry] | each {|path| missing-ancestors $path } | flatten | sort)
    with-staging [$directory ($registry | path dirname)] {
      mut replacements = [(stage-uninstaller $directory $known)]
      for plugin in $plugins { $replacements = ($replacements | append (stage-plugin $plugin)) }
      apply-replacements $replacements { change-registry $registry $plugins.target {|file, path| plugin add --plugin-config $file $path } }
    }
    if $nu.os-info.name != windows and (is-admin) { inherit-owners [...$created ...$plugins.target (uninstaller-path $directory)] }
    for plugin in $plugins { print $"Installed ($plugin.target)" }
    for plugin in ($plugins | where is_foreign) { report-renamed $plugin.target }
    for old in $replaced { report-replaced $old }
    report-hidden $registry $names
    print $"Restart Nushell to use them. To uninstall them, run: (nu-command $registry) (uninstaller-path $directory | to nuon)"
  }
  clean-staging $directory --report
  if evergreen in $names { adopt-other-plugins $registry }
}

def uninstall [requested: list<string>, known: list<string>, source: string, directory: string] {
  let registry = (registry-path)
  let entries = (list-registered $registry)
  let foreign = (list-executables $directory | where {|it| $it.name in $requested and not (is-our-plugin $it.path) }).path
  # An entry may name one of our files through a link, and the file may be gone already.
  let leads_to = {|path, names| follow-links $path | any {|step|
    ($step | path dirname) == $directory and (plugin-name $step) in $names and $step not-in $foreign
  } }
  let registered = ($entries | where {|it| $it.name in $requested and (do $leads_to $it.filename $requested) }).name
  let kept = ($registered | each {|name| {name: $name, places: (find-uses $registry $name)} } | where places != [])
  let names = ($requested | where {|name| $name not-in $kept.name })
  let files = (list-executables $directory | where name in $names and path not-in $foreign).path
  let unused = ($registered | where {|name| $name in $names })
  let bridged = ($entries | where {|it| $it.shell != null and (do $leads_to $it.shell $names) }).name

  if ($bridged | is-not-empty) { remove-from-bridge $registry $bridged [...$files ...(list-executables $source).path] }
  # The files go first: on a full disk, that frees the space needed to write the registry.
  for path in $files { delete-executable $path }
  if ($unused | is-not-empty) {
    with-staging [($registry | path dirname)] {
      change-registry $registry $unused {|file, name| plugin rm --plugin-config $file $name }
    }
    print $"Unregistered ($unused | str join ', ')"
  }
  for it in $kept { print $"Kept ($it.name), because your configuration uses it at ($it.places | str join ', ')." }
  if ($kept | is-not-empty) { print "Remove those uses, and then run this command again." }
  for path in $files { if (exists (backup-path $path)) { report-renamed $path } }
  for path in $foreign { print $"Skipped ($path): it is not a ($PROJECT) plugin" }
  if ([...$files ...$foreign ...$registered ...$bridged] | is-empty) { print $"Nothing to remove in ($directory)" }
  let remaining = (list-executables $directory | where {|it| $it.name in $known and (is-our-plugin $it.path) })
  if ([...$remaining ...$kept] | is-empty) { delete (uninstaller-path $directory) }
  clean-staging $directory --report
  if (is-default-directory $directory) { remove-if-empty $directory }
}

def select-names [requested: list<string>, known: list<string>] {
  for name in $requested {
    if $name not-in $known { fail $"Unknown plugin ($name); choose from ($known | str join ', ')" }
  }
  if ($requested | is-empty) { $known } else { $requested }
}

def list-executables [directory: string] {
  list-names $directory | parse --regex '^(?<file>nu_plugin_(?<name>\w+)(?:\.exe)?)$'
  | each {|it| {name: $it.name, path: ($directory | path join $it.file)} }
}

def plugin-name [path: string] { ($path | path parse).stem | str replace --regex '^nu_plugin_' '' }

# A --dir directory may contain another author's plugin with the same file name. Ours are recognized by their --help.
def is-our-plugin [path: string] {
  (is-default-directory ($path | path dirname)) or (run-help $path).stdout =~ '^nu_plugin_\w+ \S+, a plugin for Nushell'
}

# The version is compared too, because a run that was killed may have replaced the file without registering it.
def is-installed [plugin: record, entries: list] {
  $entries | any {|it|
    $it.name == $plugin.name and $plugin.target in (follow-links $it.filename) and (is-same-content $plugin.path $plugin.target) and (
      (run-help $plugin.target).stdout | str contains $" ($it.version),")
  }
}

def report-renamed [path: string] {
  let undo = $"mv --force (backup-path $path | to nuon) ($path | to nuon); plugin add ($path | to nuon)"
  print $"A different file at ($path) was renamed to make room. To restore it: ($undo)"
}

# ---- Checking a new copy ----

# Copies a plugin to the staging directory and checks that it starts. Returns its replacement, unless it is in place.
def stage-plugin [plugin: record] {
  if $plugin.path == $plugin.target { check-starts $plugin.path $plugin.path; return [] }
  let staged = (staging-directory ($plugin.target | path dirname) | path join ($plugin.target | path basename))
  let backup = if $plugin.is_foreign { backup-path $plugin.target } else { $"($staged).old" }
  if (exists $backup) { fail $"Cannot back up ($plugin.target) because ($backup) already exists; move one of them" }
  if ($plugin.target | path type) == dir { fail $"($plugin.target) is a directory; move it or choose another --dir" }
  copy $plugin.path $staged
  if $nu.os-info.name != windows { try { ^chmod +x $staged | complete | ignore } }
  check-starts $staged $plugin.path
  {staged: $staged, target: $plugin.target, backup: $backup, is_ours: (not $plugin.is_foreign)}
}

# The uninstaller is a copy of this script, which knows its job from its name.
def stage-uninstaller [directory: string, known: list<string>] {
  let staged = (uninstaller-path (staging-directory $directory))
  let text = (open --raw (script-path) | decode utf-8 | str replace --regex '(?m)^const PLUGINS = .*' $"const PLUGINS = ($known | to json --raw)")
  attempt $"Cannot write to ($directory)" { $text | save --raw $staged }
  {staged: $staged, target: (uninstaller-path $directory), backup: $"($staged).old", is_ours: true}
}

def run-help [path: string] {
  try { '' | run-external $path '--help' | complete } catch {|error| {stdout: '', stderr: $"($error.msg)\n($error.debug)", exit_code: 127} }
  | stop-if-interrupted
}

def check-starts [path: string, original: string] {
  let outcome = (run-help $path)
  if $outcome.exit_code != 0 { fail $"Cannot start ($path | path basename): (diagnose-start-failure $path $original $outcome)" }
}

# Explains why an executable did not start. This is not checked in advance, since an emulator may run a foreign build.
def diagnose-start-failure [path: string, original: string, outcome: record] {
  let build = (executable-target $path)
  let machine = (host-target)
  let is_quarantined = (try { (^xattr -p com.apple.quarantine $path | complete).exit_code == 0 } catch { false })
  if $build != null and ($build | str replace '-musl' '') != ($machine | str replace '-musl' '') {
    $"it is built for ($build), and this machine is ($machine)"
  } else if $build != null and (loader-path $path) != '' and not (loader-path $path | path exists) {
    $"it is built for ($build), whose loader (loader-path $path) is missing; this machine is ($machine)"
  } else if $outcome.stderr =~ 'libstdc\+\+|libgcc_s' {
    "it needs libstdc++; on Alpine, run `apk add libstdc++`"
  } else if $is_quarantined {
    $"macOS has quarantined it; if you trust the download, run: xattr -d -r com.apple.quarantine ($original | path dirname | to nuon)"
  } else if $outcome.stderr =~ '(?i)not executable|permission ?denied' {
    "programs may not run from that directory, as on a noexec mount; choose another with --dir"
  } else if $outcome.exit_code == -9 and $nu.os-info.name == macos {
    $"it may be damaged, or macOS may have rejected its signature; unpack it again, or run: codesign --force --sign - ($original | to nuon)"
  } else if $outcome.exit_code == -4 {
    "this processor lacks an instruction that it needs"
  } else {
    let output = if ($outcome.stderr | str trim | is-empty) { $"exit code ($outcome.exit_code)" } else { summarize-error $outcome.stderr }
    $"it may be damaged, so unpack it again \(($output)\)"
  }
}

def read-header [path: string] { open --raw $path | into binary | first 4096 }

# Returns the target (such as linux-x64) that an executable's ELF, Mach-O or PE header describes, or null.
def executable-target [path: string] {
  let hex = (try { read-header $path | encode hex } catch { '' })
  let matches = ([
    [header target];
    ['^7F454C46.{28}3E00' linux-x64] ['^7F454C46.{28}B700' linux-arm64]
    ['^CFFAEDFE07000001' darwin-x64] ['^CFFAEDFE0C000001' darwin-arm64]
    ['^4D5A.*504500006486' windows-x64] ['^4D5A.*5045000064AA' windows-arm64]
  ] | where {|it| $hex =~ $it.header })
  if ($matches | is-empty) { return null }
  $matches.0.target + (if (loader-path $path) =~ musl { '-musl' } else { '' })
}

def loader-path [path: string] {
  read-header $path | decode latin1 | parse --regex '(?<path>/lib\w*/ld-[\w.-]+)' | get path | get 0? | default ''
}

def host-target [] {
  let system = ($nu.os-info.name | str replace macos darwin)
  let processor = ($nu.os-info.arch | str replace x86_64 x64 | str replace aarch64 arm64)
  # Nushell is often linked statically, so /bin/sh is used to detect the system's C library.
  let is_musl = ($system == linux and (try { (loader-path /bin/sh) =~ musl } catch { false }))
  $"($system)-($processor)(if $is_musl { '-musl' })"
}

# ---- Changing files ----

# This run's staging directory. It is inside the destination, so that moving a file out of it is an atomic rename.
def staging-directory [directory: string] { $directory | path join $".($PROJECT)-($nu.pid)" }

# Runs `work` with a staging directory in each directory. Directories created on the way are removed if `work` fails.
def with-staging [directories: list<string>, work: closure] {
  let created = ($directories | each {|directory| missing-ancestors $directory } | flatten | uniq | sort --reverse)
  let failure = (try {
    for directory in $directories { clean-staging $directory; create-staging $directory }
    do $work
    null
  } catch {|error| $error.msg })
  for directory in $directories { clean-staging $directory }
  if $failure == null { return }
  for directory in $created { remove-if-empty $directory }
  fail $failure
}

def create-staging [directory: string] {
  # Windows would report only that the path was not found.
  let existing = (missing-ancestors $directory | path dirname | prepend $directory | last)
  if ($existing | path type) == file { fail $"Cannot write to ($directory): part of the path is a file, not a directory" }
  attempt $"Cannot write to ($directory)" { mkdir (staging-directory $directory) }
}

# Deletes the staging directories of this run and of those that have ended. A run leaves one behind if it is killed, or
# if Windows does not let it delete a running plugin.
def clean-staging [directory: string, --report] {
  for it in (list-names $directory | parse --regex '^(?<name>\.(?<project>.+)-(?<pid>\d+))$' | where project == $PROJECT) {
    if not (try { ($it.pid | into int) == $nu.pid or ($it.pid | into int) not-in (ps).pid } catch { false }) { continue }
    let path = ($directory | path join $it.name)
    delete $path
    if not ($report and (exists $path)) { continue }
    print $"Old plugin files remain in ($path), because they are still running or cannot be deleted."
    print $"  Close every Nushell, then run this installer again, or: rm --recursive --permanent ($path | to nuon)"
  }
}

# Replaces files by renaming, since a running executable cannot be overwritten. If a rename or `finish` fails, every
# replacement is rolled back.
def apply-replacements [replacements: list, finish: closure] {
  try {
    for it in $replacements {
      # With a hard link as the backup, a working plugin stays in place even if the installer is killed.
      let can_link = $it.is_ours and $nu.os-info.name != windows and (try { $it.target | path type }) == file
      let is_linked = $can_link and (try { (^ln $it.target $it.backup | complete).exit_code == 0 } catch { false })
      if (exists $it.target) and not $is_linked { move $it.target $it.backup }
      move $it.staged $it.target
    }
    do $finish
  } catch {|error|
    for it in $replacements {
      let is_placed = not (exists $it.staged)
      if $is_placed and ($nu.os-info.name == windows or not (exists $it.backup)) { move $it.target $it.staged }
      if (exists $it.backup) and ($is_placed or not (exists $it.target)) { move $it.backup $it.target }
    }
    fail $error.msg
  }
}

# `cp` can print an error and still succeed. `save` also writes in place, which keeps a file's owner, mode and links.
def copy [from: string, to: string] {
  attempt $"Cannot copy ($from | path basename) to ($to | path dirname --num-levels 2)" { open --raw $from | save --force --raw $to }
}

def is-same-content [a: string, b: string] { try { (open --raw $a | into binary) == (open --raw $b | into binary) } catch { false } }

def move [from: string, to: string] {
  attempt $"Cannot move ($from) to ($to)" { mv --force $from $to; if (exists $from) { fail "it is still there" } }
}

def delete [path: string] { try { rm --force --recursive --permanent $path | ignore } }

def delete-executable [path: string] {
  delete $path
  if not (exists $path) { print $"Removed ($path)"; return }
  if $nu.os-info.name != windows { fail $"Cannot delete ($path); check that you may write to its directory" }
  # Windows cannot delete a running executable, but can rename it.
  let staging = (staging-directory ($path | path dirname))
  mkdir $staging
  move $path ($staging | path join ($path | path basename))
  print $"Moved ($path) aside, because Windows cannot delete a running program"
}

def remove-if-empty [directory: string] { try { if (list-names $directory | is-empty) { rm --permanent $directory } } }

# Root gives each new file the owner of its directory. Otherwise the user could not write to it later.
def inherit-owners [paths: list<string>] {
  for path in $paths {
    let directory = ($path | path dirname)
    let parent = (ls --all --long --directory $directory).0
    try { ^chown -h $"($parent.user):($parent.group)" $path | complete | ignore }
  }
}

# ---- The registry and the configuration ----

# Runs code in a second Nushell that has loaded this registry, with `input` in `$env.INPUT`.
def run-with [registry: string, code: string, input: string = ''] {
  cd ($registry | path dirname)
  with-env {INPUT: $input} { '' | run-external $nu.current-exe '--plugin-config' ($registry | path basename) '--commands' $code | complete } | stop-if-interrupted
}

def try-list [registry: string] {
  let outcome = (run-with $registry 'plugin list | select name version filename shell | to nuon')
  if $outcome.exit_code == 0 and $outcome.stderr !~ 'Error while reading' { $outcome.stdout | from nuon }
}

def list-registered [registry: string] {
  if not (exists $registry) { return [] }
  # Another shell's `plugin add` leaves the file cut short for a moment.
  for pause in [0ms 50ms 250ms] {
    sleep $pause
    let entries = (try-list $registry)
    if $entries != null { return $entries }
  }
  fail $"Cannot read the plugin registry ($registry); if it is damaged, rename or delete it"
}

# `plugin list` leaves out a command that another plugin hides, so this plugin is loaded last.
def list-commands [registry: string, name: string] {
  let listed = (run-with $registry $"plugin use ($name | to nuon); plugin list | where name == $env.INPUT | get commands | flatten | to nuon" $name)
  try { $listed.stdout | from nuon | each {|command| try { $command.name } catch { $command } } } catch { [] }
}

# Runs `command` on the registry for each subject. A trial on a copy comes first, because putting a backup in place
# would also undo what another shell has registered meanwhile.
def change-registry [registry: string, subjects: list<string>, command: closure] {
  let backup = (staging-directory ($registry | path dirname) | path join plugin.msgpackz)
  let existed = (exists $registry)
  if $existed { copy $registry $backup }
  for subject in $subjects {
    attempt $"Cannot update ($subject | path basename) in ($registry)" {
      do $command $backup $subject
      # On a full disk, Nushell leaves the file empty or cut short, and may report no error.
      if (try-list $backup) == null or (open --raw $backup | into binary | is-empty) { fail "no space left" }
    }
  }
  if $existed { copy $registry $backup }
  try { attempt $"Cannot update ($registry)" { for subject in $subjects { do $command $registry $subject } } } catch {|error|
    if not $existed { delete $registry } else if not (is-same-content $backup $registry) { copy $backup $registry }
    fail $error.msg
  }
}

# Evergreen runs from a registry of its own here, because the user's may no longer have a working one.
def remove-from-bridge [registry: string, names: list<string>, executables: list<string>] {
  let bridge = ($executables | where {|path| (plugin-name $path) == evergreen } | get 0?)
  if $bridge == null { fail $"Cannot take ($names | str join ', ') off the bridge without evergreen; use the installer of a release archive" }
  with-staging [($registry | path dirname)] {
    let own = (staging-directory ($registry | path dirname) | path join plugin.msgpackz)
    attempt $"Cannot start ($bridge)" { plugin add --plugin-config $own $bridge }
    let code = 'let it = ($env.INPUT | from nuon); evergreen rm --force --plugin-config $it.0 ...$it.1'
    let outcome = (run-with $own $code ([$registry $names] | to nuon))
    if $outcome.exit_code != 0 { fail $"Cannot take plugins off the bridge, so nothing was removed:\n($outcome.stderr)" }
    print --no-newline $"Took these off the bridge: ($names | str join ', ')\n($outcome.stderr)"
  }
}

# Moves bridged plugins to the installed bridge, since another copy may be a download that is about to be deleted. Then
# lists the plugins that `evergreen add --all` would help.
def adopt-other-plugins [registry: string] {
  let entries = (list-registered $registry)
  let bridge = ($entries | where name == evergreen).0.filename | path expand
  let is_stray = {|it| $it.shell != null and (plugin-name $it.shell) == evergreen and ($it.shell | path expand) != $bridge }
  let strays = ($entries | where {|it| do $is_stray $it }).name
  if ($strays | is-not-empty) {
    run-with $registry '$env.INPUT | evergreen add' ($strays | str join "\n") | ignore
    for it in (list-registered $registry | where name in $strays) {
      if not (do $is_stray $it) { print $"($it.name) now uses the installed bridge."; continue }
      print $"Keep ($it.shell): ($it.name) did not start, so it still uses that bridge."
    }
  }
  let rows = (try { (run-with $registry 'evergreen list | where note != null | to nuon').stdout | from nuon } catch { [] })
  let broken = ($rows | where status in [stale missing] and note =~ '`evergreen add').name
  let at_risk = ($rows | where name not-in $broken and note =~ '`evergreen add --all').name
  if ($broken | is-not-empty) { print $"These plugins do not work with this Nushell: ($broken | str join ', ')." }
  if ($at_risk | is-not-empty) { print $"These plugins work now, but an upgrade will break them: ($at_risk | str join ', ')." }
  if ([...$broken ...$at_risk] | is-empty) { return }
  print $"To fix that, run this and then restart Nushell: (nu-command $registry) -c \"evergreen add --all\""
}

# Returns the FILE:LINE of each place where the configuration needs a plugin. Nushell rejects a whole configuration that
# has `plugin use` of an unknown plugin, or that calls an unknown subcommand, so its parser is asked what would fail.
def find-uses [registry: string, name: string] {
  let parsed = (parse-config $registry | where exit_code == 0)
  let errors = if ($parsed | is-empty) { [] } else {
    let trial = (mktemp --tmpdir --suffix .msgpackz)
    copy $registry $trial
    plugin rm --plugin-config $trial $name
    let outcomes = (parse-config $trial | where files in $parsed.files and exit_code != 0)
    delete $trial
    $outcomes | each {|it| $it.stderr | ansi strip | parse --regex '[─-]\[(?<place>.+:\d+):\d+\]' | get 0?.place? | default $it.files.0 }
  }
  # These lines fail only when they run, or are in a file that does not parse here.
  let run_time = if $name == evergreen { '|evergreen\s+add' } else { '' }
  $errors | append (search-config $registry ('plugin\s+use\s+' + $name + '|nu_plugin_' + $name + $run_time)) | uniq
}

# Returns the FILE:LINE of each match in the configuration and the files that it loads, outside comments.
def search-config [registry: string, pattern: string] {
  let files = (parse-config $registry | each {|it| $it.files | append ($it.stdout | lines) } | flatten)
  $files | where {|file| $file ends-with .nu and ($file | path exists) } | path expand | uniq | each {|file|
    try { open --raw $file | decode utf-8 | lines | str replace --regex '(^|\s)#.*' '' | enumerate } catch { [] }
    | where item =~ ('\b(' + $pattern + ')\b') | each {|it| $"($file):($it.index + 1)" }
  } | flatten
}

# Has a second Nushell parse the startup files, in a command that is never called, and print every file that it read.
# They are parsed together, since one may need another's constants, and also alone, since another may have an error.
def parse-config [registry: string] {
  let autoloaded = ([$nu.vendor-autoload-dirs? $nu.user-autoload-dirs?] | compact | flatten
    | each {|directory| list-names $directory | each {|name| $directory | path join $name } } | flatten)
  let startup = ([(try { $nu.env-path }) (try { $nu.config-path }) (try { $nu.loginshell-path })] | compact | append $autoloaded
    | where {|file| $file ends-with .nu and ($file | path exists) })
  $startup | each {|file| [$file] } | append [$startup] | uniq | where {|files| $files | is-not-empty } | each {|files|
    let sources = ($files | each {|file| $"source ($file | to nuon)\n" } | str join)
    run-with $registry $"view files | get filename | to text | print\ndef never-called [] {\n($sources)}" | merge {files: $files}
  }
}

def report-replaced [old: record] {
  let shell = if $old.shell != null { $"--shell ($old.shell | to nuon) " } else { '' }
  let undo = if (exists $old.filename) { $"To restore it: plugin add ($shell)($old.filename | to nuon)" } else { "That file no longer exists." }
  print $"Replaced the registered plugin ($old.name), which was ($old.filename). ($undo)"
}

# Reports commands that two plugins both define. Nushell loads plugins in the order of their names, and the later wins.
def report-hidden [registry: string, names: list<string>] {
  let entries = (list-registered $registry | insert commands {|it| list-commands $registry $it.name })
  for winner in $entries {
    for loser in ($entries | where {|it| $it.name < $winner.name and ($it.name in $names or $winner.name in $names) }) {
      let hidden = ($loser.commands | where {|command| $command in $winner.commands })
      if ($hidden | is-empty) { continue }
      print $"The plugin ($winner.name) hides these commands of ($loser.name): ($hidden | sort | str join ', ')."
      print $"  To use the commands of ($loser.name), put `plugin use ($loser.name)` in config.nu, or run `plugin rm ($winner.name)`."
    }
  }
}

# The command line that starts this Nushell with this registry, for the user to type.
def nu-command [registry: string] {
  let is_on_path = (which --all nu | where type == external | get path | first 1 | path expand) == [($nu.current-exe | path expand)]
  let program = if $is_on_path { 'nu' } else if $nu.current-exe =~ '^[\w/\\:.@+-]+$' { $nu.current-exe } else { $"^($nu.current-exe | to nuon)" }
  if $registry == (resolve-path (default-registry)) { $program } else { $"($program) --plugin-config ($registry | to nuon)" }
}

# ---- Paths ----

def script-path [] { $env.CURRENT_FILE | path expand }
def uninstaller-path [directory: string] { $directory | path join $"uninstall-($PROJECT).nu" }
def backup-path [path: string] { $"($path).before-($PROJECT)" }
def default-directory [] { user-directory XDG_DATA_HOME LOCALAPPDATA .local/share | path join $PROJECT }
def default-registry [] { user-directory XDG_CONFIG_HOME APPDATA .config | path join nushell plugin.msgpackz }
def exists [path: string] { try { $path | path exists --no-symlink } catch { false } }
def list-names [directory: string] { try { cd $directory; ls --all | get name } catch { [] } }

# `$nu.plugin-path` is missing under `nu -n`, and on some releases when the config directory does not exist.
def registry-path [] { resolve-path (try { $nu.plugin-path | path expand } catch { default-registry }) }

# Only this project writes to the default directory. If that is a symlink, its target may contain the user's files.
def is-default-directory [directory: string] { (default-directory | path type) == dir and $directory == (resolve-path (default-directory)) }

def user-directory [xdg: string, windows: string, unix: string] {
  let variables = ($env | transpose name value | where name in [$xdg $windows] and value != '')
  let chosen = ($variables | where name == $xdg)
  if ($chosen | is-not-empty) { return $chosen.0.value }
  match $nu.os-info.name {
    windows => $variables.0.value
    macos => ('~/Library/Application Support' | path expand)
    _ => ('~' | path expand | path join $unix)
  }
}

# Resolves symlinks as the registry does. `path expand` alone resolves none if the end of the path does not exist.
def resolve-path [path: string] {
  let full = ($path | path expand)
  if (missing-ancestors $full | is-empty) { return $full }
  resolve-path ($full | path dirname) | path join ($full | path basename)
}

# Returns the path with its directory resolved, and then each link's target in turn, even if the last one is missing.
def follow-links [path: string] {
  mut steps = []
  mut next = $path
  loop {
    let step = (resolve-path ($next | path dirname) | path join ($next | path basename))
    if $step in $steps { break }
    $steps = ($steps | append $step)
    if (try { $step | path type }) != symlink { break }
    $next = ($step | path dirname | path join (ls --long --directory $step).0.target)
  }
  $steps
}

# Returns the path and its ancestors, as far as they do not exist.
def missing-ancestors [path: string] {
  let parent = ($path | path dirname)
  if (exists $path) or $parent in ['' $path] { [] } else { [$path] | append (missing-ancestors $parent) }
}

# ---- Errors ----

# Ctrl-C also ends a child process, which must not be taken for a fault of that program.
def stop-if-interrupted [] {
  let outcome = $in
  if $outcome.exit_code in [-2 130] or $outcome.stderr =~ '(?i)operation interrupted' { fail "Interrupted" }
  $outcome
}

def attempt [failure: string, work: closure] {
  try { do $work } catch {|error| fail $"($failure): (summarize-error $"($error.msg)\n($error.debug)")" }
}

# Reduces a failed command's output to one line. The wording of these errors varies by release and operating system.
def summarize-error [output: string] {
  let known = ([
    [pattern text];
    ['(?i)no space left|not enough space|storage ?full' 'the disk is full']
    ['(?i)file ?too ?large' 'the file is too large']
    ['(?i)quota ?exceeded' 'the disk quota is used up']
    ['(?i)read-?only ?file ?system|write protected' 'the file system is read-only']
    ['(?i)permission ?denied|access is denied' 'permission denied']
    ['(?i)not ?a ?directory|(file|already) ?exists' 'part of the path is a file, not a directory']
  ] | where {|it| $output =~ $it.pattern })
  $known.text | append ($output | lines | str trim | where {|line| $line != '' }) | get 0? | default 'the operation did not complete'
}

def fail [message: string] { error make --unspanned {msg: $message} }
