#!/usr/bin/env nu

# A release writes its own values into these two lines.
const PROJECT = "nu-evergreen"
const PLUGINS = ["evergreen","len","str_tools","ulid"]

const UNBRIDGE = 'let changed = (open --raw $env.DRAFT | into binary | from msgpackz | update plugins {|file|
  $file.plugins | each {|it| if $it.name == $env.SUBJECT { $it | upsert shell {|| null } } else { $it } }
} | to msgpackz); $changed | save --force --raw $env.DRAFT'

# Copy the plugins to a per-user folder, and register them with this Nushell.
#
# It is safe to run again, also while the plugins are in use. An install that fails changes nothing.
def main [
  ...plugins: string  # Which ones, by what follows `nu_plugin_`; all if left out
  --dir: string       # Where they go; give it again to uninstall
  --from: string      # The folder that holds the executables; by default this script's own
  --uninstall         # Unregister and delete them instead
] {
  try {
    if '' in [$dir $from] { fail "The name of a folder cannot be empty" }
    let folder = (resolve ($dir | default (own-folder)))
    let source = (resolve ($from | default ($env.CURRENT_FILE | path expand | path dirname)))
    let wanted = ($plugins | str replace --regex '^nu_plugin_' '' | str replace --all '-' '_')
    if $uninstall { uninstall $wanted $source $folder } else { install $wanted $source $folder }
  } catch {|error|
    print --stderr $error.msg
    exit 1
  }
}

def install [wanted: list<string>, source: string, folder: string] {
  let found = (executables $source)
  if ($found | is-empty) { fail $"There are no nu_plugin_ executables in ($source)" }
  let names = (choose $wanted $found.name)
  let registry = (registry)
  let before = (entries $registry)
  let plugins = ($found | where name in $names | insert target {|it| $folder | path join ($it.path | path basename) })
  let strangers = ($plugins | where {|it| $it.path != $it.target and (present $it.target) and not (ours $it.target) })

  in-workspaces [$folder ($registry | path dirname)] {
    mut swaps = []
    for plugin in $plugins { $swaps = ($swaps | append (prepare $plugin ($plugin in $strangers))) }
    swap-all $swaps { edit-registry $registry add $plugins.target }
  }

  for plugin in $plugins { print $"Installed ($plugin.target)" }
  for plugin in $strangers { report-renamed $plugin.target }
  report-replaced $before $plugins
  report-hidden (entries $registry) $names
  print "Restart Nushell to use them."
  report-unprotected $registry
}

def uninstall [wanted: list<string>, source: string, folder: string] {
  let names = if ($wanted | is-empty) { $PLUGINS } else {
    choose $wanted ($PLUGINS | append (executables $source).name | uniq)
  }
  let registry = (registry)
  let found = (executables $folder | where name in $names)
  let files = ($found | where {|it| ours $it.path }).path
  let strangers = ($found.path | where {|path| $path not-in $files })
  # By path, so that another plugin that has since taken the name stays registered.
  let registered = (entries $registry | where {|it|
    $it.name in $names and ($it.filename | path dirname) == $folder and $it.filename not-in $strangers
  })

  # Other people's plugins that run through one of ours could no longer start.
  let carried = (entries $registry | where {|it|
    let shell = ($it.shell? | default '')
    let is_going = (($shell | path dirname) == $folder and ($shell | path parse).stem in ($names | each { $"nu_plugin_($in)" }))
    $is_going and $shell not-in $strangers and $it.name not-in $registered.name
  })

  # The files go first, since on a full disk that makes the room to write the registry.
  for path in $files {
    discard $path
    print $"Removed ($path)"
  }
  if ($registered | is-not-empty) {
    in-workspaces [($registry | path dirname)] { edit-registry $registry rm $registered.name }
    print $"Unregistered ($registered.name | str join ', ')"
  }
  report-uses $registered.name
  for plugin in $carried { take-off-bridge $registry $plugin }
  for path in $files { if (present (aside $path)) { report-renamed $path } }
  for path in $strangers { print $"Left ($path) alone: it does not answer as a plugin of ($PROJECT)" }
  if ($found | is-empty) and ($registered | is-empty) and ($carried | is-empty) { print $"Nothing to remove in ($folder)" }
  sweep $folder
  if (is-own $folder) { remove-if-empty $folder }
}

def take-off-bridge [registry: string, plugin: record] {
  let edit = {|verb, subject| in-workspaces [($registry | path dirname)] { edit-registry $registry $verb [$subject] } }
  if (try { do $edit add $plugin.filename; true } catch { false }) {
    print $"Registered ($plugin.name) directly, as it fits this Nushell"
  } else {
    # It stays registered, since Nushell rejects a whole configuration that has `plugin use` of an unknown name.
    do $edit unbridge $plugin.name
    print $"($plugin.name) is registered without the bridge again, and needs a build for this Nushell: ($plugin.filename)"
  }
}

def choose [wanted: list<string>, known: list<string>] {
  for name in $wanted {
    if $name not-in $known { fail $"There is no plugin ($name); choose from ($known | str join ', ')" }
  }
  if ($wanted | is-empty) { $known } else { $wanted }
}

def executables [folder: string] {
  if ($folder | path type) != dir { return [] }
  contents $folder | parse --regex '^(?<file>nu_plugin_(?<name>\w+)(?:\.exe)?)$'
  | each {|it| {name: $it.name, path: ($folder | path join $it.file)} }
}

# A folder of the user's choice may hold another author's plugin by the same name.
def ours [path: string] {
  (is-own ($path | path dirname)) or (start-once $path).stdout =~ '^nu_plugin_\w+ \S+, a plugin for Nushell'
}

def aside [path: string] { $"($path).before-($PROJECT)" }

def report-renamed [path: string] {
  let undo = $"mv --force (aside $path | to nuon) ($path | to nuon); plugin add ($path | to nuon)"
  print $"Another file was at ($path), and has been renamed. To go back to it: ($undo)"
}

# ---- Checking a new copy ----

# Copies a plugin to the workspace and starts it there. Gives the swap that would put it in place, if any.
def prepare [plugin: record, over_stranger: bool] {
  if $plugin.path == $plugin.target {
    check-starts $plugin.path $plugin.path
    return []
  }
  let fresh = (workspace ($plugin.target | path dirname) | path join ($plugin.target | path basename))
  let old = if $over_stranger { aside $plugin.target } else { $"($fresh).old" }
  if (present $old) { fail $"Another file is at ($plugin.target), and ($old) is taken too; move one of them away" }
  if ($plugin.target | path type) == dir { fail $"($plugin.target) is a folder; move it away" }
  copy $plugin.path $fresh
  # Some ways of unpacking lose the mode.
  if $nu.os-info.name != windows { try { ^chmod +x $fresh | complete | ignore } }
  check-starts $fresh $plugin.path
  [{fresh: $fresh, target: $plugin.target, old: $old, ours: (not $over_stranger)}]
}

# When `cp` fails it prints why and carries on, so the copy itself is the only proof.
def copy [from: string, to: string] {
  let outcome = (quietly 'cp $env.FROM $env.TO' {FROM: $from, TO: $to})
  let made = ($outcome.exit_code == 0 and (present $to))
  if not $made or (open --raw $from | into binary) != (open --raw $to | into binary) {
    fail $"Cannot copy ($from | path basename) to ($to | path dirname --num-levels 2): (cause $outcome.stderr)"
  }
}

def start-once [path: string] {
  try {
    '' | run-external $path '--help' | complete
  } catch {|error| {stdout: '', stderr: $"($error.msg)\n($error.debug)", exit_code: 127} }
}

def check-starts [path: string, original: string] {
  let outcome = (start-once $path)
  if $outcome.exit_code != 0 { fail $"Cannot start ($path | path basename): (diagnose $path $original $outcome)" }
}

# Only after a failure, since an emulator may well run a build for another machine.
def diagnose [path: string, original: string, outcome: record] {
  let build = (build-of $path)
  let machine = (machine)
  let quarantined = (try { (^xattr -p com.apple.quarantine $path | complete).exit_code == 0 } catch { false })
  if $build != null and ($build | str replace '-musl' '') != ($machine | str replace '-musl' '') {
    $"it is built for ($build), and this machine is ($machine)"
  } else if $build != null and not (has-loader $path) {
    $"it is built for ($build), whose loader (loader-of $path) is missing; this machine is ($machine)"
  } else if $outcome.stderr =~ 'libstdc\+\+|libgcc_s' {
    "it needs libstdc++; on Alpine, run `apk add libstdc++`"
  } else if $quarantined {
    $"macOS has quarantined it; if you trust the download, run: xattr -d -r com.apple.quarantine ($original | path dirname | to nuon)"
  } else if $outcome.stderr =~ '(?i)not executable|permission ?denied' {
    "programs may not run from that folder, as on a noexec mount; choose another with --dir"
  } else if $outcome.exit_code == -9 and $nu.os-info.name == macos {
    $"it may be damaged, or macOS may refuse its signature; unpack it again, or run: codesign --force --sign - ($original | to nuon)"
  } else if $outcome.exit_code == -4 {
    "this processor lacks an instruction that it needs"
  } else {
    let said = if ($outcome.stderr | str trim | is-empty) { $"exit code ($outcome.exit_code)" } else { cause $outcome.stderr }
    $"it may be damaged, so unpack it again \(($said)\)"
  }
}

def head [path: string] { open --raw $path | into binary | first 4096 }

# The target that an executable's header names, in the words of the archives' names.
def build-of [path: string] {
  let hex = (try { head $path | encode hex } catch { '' })
  let matches = ([
    [header target];
    ['^7F454C46.{28}3E00' linux-x64] ['^7F454C46.{28}B700' linux-arm64]
    ['^CFFAEDFE07000001' darwin-x64] ['^CFFAEDFE0C000001' darwin-arm64]
    ['^4D5A.*504500006486' windows-x64] ['^4D5A.*5045000064AA' windows-arm64]
  ] | where {|it| $hex =~ $it.header })
  if ($matches | is-empty) { return null }
  $matches.0.target + (if (loader-of $path) =~ musl { '-musl' } else { '' })
}

def loader-of [path: string] {
  head $path | decode latin1 | parse --regex '(?<path>/lib\w*/ld-[\w.-]+)' | get path | get 0? | default ''
}

def has-loader [path: string] {
  let loader = (loader-of $path)
  $loader == '' or ($loader | path exists)
}

def machine [] {
  let system = ($nu.os-info.name | str replace macos darwin)
  let processor = ($nu.os-info.arch | str replace x86_64 x64 | str replace aarch64 arm64)
  # Nushell itself is often static, so the shell tells which C library is the system's.
  let musl = ($system == linux and (try { (loader-of /bin/sh) =~ musl } catch { false }))
  $"($system)-($processor)(if $musl { '-musl' })"
}

# ---- Changing files ----

# A folder of this run's own, on the same disk as its parent so that a move between them is a rename.
def workspace [folder: string] { $folder | path join $".($PROJECT)-($nu.pid)" }

# Runs `work` with a workspace in each folder. Folders that were made for it are kept only if it succeeds.
def in-workspaces [folders: list<string>, work: closure] {
  let made = ($folders | each {|folder| missing $folder } | flatten | uniq | sort --reverse)
  let failure = (try {
    for folder in $folders {
      sweep $folder
      make-workspace $folder
    }
    do $work
    null
  } catch {|error| $error.msg })
  for folder in $folders { sweep $folder }
  if $failure != null {
    for folder in $made { remove-if-empty $folder }
    fail $failure
  }
}

# On 0.98 `mkdir` resets the mode of a folder that exists, so it is only ever given a new one.
def make-workspace [folder: string] {
  try { mkdir (workspace $folder) } catch {|error| fail $"Cannot write to ($folder): (cause $"($error.msg)\n($error.debug)")" }
}

# Clears our workspace, and those of runs that were killed or that Windows did not let delete a running plugin.
def sweep [folder: string] {
  # On 0.108 and 0.109 a `for` directly over a `try` sees none of its items.
  let names = (try { contents $folder } catch { [] })
  for name in $names {
    for left in ($name | parse --regex '^\.(?<project>.+)-(?<pid>\d+)$' | where project == $PROJECT) {
      let idle = (try { ($left.pid | into int) == $nu.pid or ($left.pid | into int) not-in (ps).pid } catch { false })
      if $idle { quietly 'rm --recursive --permanent $env.FOLDER' {FOLDER: ($folder | path join $name)} | ignore }
    }
  }
}

# Renames, since a running executable cannot be written to. If one fails, or `finish` does, all are taken back.
def swap-all [swaps: list, finish: closure] {
  try {
    for swap in $swaps {
      if (present $swap.target) and not ($swap.ours and (link $swap.target $swap.old)) { move $swap.target $swap.old }
      move $swap.fresh $swap.target
    }
    do $finish
  } catch {|error|
    for swap in $swaps { take-back $swap }
    fail $error.msg
  }
}

def take-back [swap: record] {
  let placed = not (present $swap.fresh)
  if $placed and ($nu.os-info.name == windows or not (present $swap.old)) { move $swap.target $swap.fresh }
  if (present $swap.old) and ($placed or not (present $swap.target)) { move $swap.old $swap.target }
}

# With a second name, the old file can stay until the new one replaces it, so a run that is killed leaves one that works.
def link [path: string, name: string] {
  if $nu.os-info.name == windows or ($path | path type) != file { return false }
  try { (^ln $path $name | complete).exit_code == 0 } catch { false }
}

def move [from: string, to: string] {
  let said = (try { mv --force $from $to; '' } catch {|error| $"($error.msg)\n($error.debug)" })
  if (present $from) { fail $"Cannot move ($from) to ($to): (cause $said)" }
}

def discard [path: string] {
  let said = (quietly 'rm --permanent $env.FILE' {FILE: $path}).stderr
  if not (present $path) { return }
  if $nu.os-info.name != windows { fail $"Cannot delete ($path): (cause $said)" }
  # Windows will not delete a running executable, but lets it be renamed.
  make-workspace ($path | path dirname)
  move $path (workspace ($path | path dirname) | path join ($path | path basename))
}

def remove-if-empty [folder: string] {
  try { if (contents $folder | is-empty) { rm --permanent $folder } }
}

# ---- The registry ----

# `plugin add` empties the registry before it writes, so on a full disk it would lose every plugin. It gets a copy.
def edit-registry [registry: string, verb: string, subjects: list<string>] {
  let draft = (workspace ($registry | path dirname) | path join plugin.msgpackz)
  let code = if $verb == unbridge { $UNBRIDGE } else { $"plugin ($verb) --plugin-config $env.DRAFT $env.SUBJECT" }
  let ticket = (take-turn $registry)
  let failure = (try {
    if (present $registry) { copy $registry $draft }
    for subject in $subjects {
      '' | save --force $ticket
      let outcome = (quietly $code {DRAFT: $draft, SUBJECT: $subject})
      let whole = (try { open --raw $draft | from msgpackz | is-not-empty } catch { false })
      if $outcome.exit_code != 0 or not $whole {
        fail $"Cannot update ($subject | path basename) in ($registry): (cause $outcome.stderr)"
      }
    }
    move $draft $registry
    null
  } catch {|error| $error.msg })
  discard-ticket $ticket
  if $failure != null { fail $failure }
}

# Writers take turns, by the rules of `evergreen add`: put a ticket beside the registry, and go on if there is no other.
def take-turn [registry: string] {
  let prefix = $"($registry | path basename).turn-"
  let ticket = $"($registry).turn-($nu.pid)"
  loop {
    try { '' | save --force $ticket } catch {|error| fail $"Cannot write ($ticket): (cause $"($error.msg)\n($error.debug)")" }
    let others = (do { cd ($registry | path dirname); ls --all }
      | where {|it| $it.name | str starts-with $prefix }
      | insert pid {|it| try { $it.name | str replace $prefix '' | into int } catch { $nu.pid } }
      | where pid != $nu.pid)
    if ($others | is-empty) { break }
    discard-ticket $ticket
    # `ps` fails if any process ends meanwhile.
    let running = (try { (ps --long | where status != Zombie).pid } catch { $others.pid })
    # One that is a minute old has a process number that was given to another program.
    for left in ($others | where {|it| $it.pid not-in $running or ((date now) - ($it.modified? | default (date now)) | math abs) > 1min }) {
      discard-ticket $"($registry).turn-($left.pid)"
    }
    sleep ((random int 10..100) * 1ms)
  }
  $ticket
}

def discard-ticket [path: string] {
  quietly 'rm --force --permanent $env.FILE' {FILE: $path} | ignore
}

def entries [registry: string] {
  if not (present $registry) { return [] }
  try {
    let bytes = (open --raw $registry | into binary)
    if ($bytes | bytes length) == 0 { [] } else { $bytes | from msgpackz | get plugins }
  } catch { fail $"Cannot read the plugin registry ($registry); if it is damaged, move it away" }
}

def report-replaced [before: list, plugins: list] {
  for plugin in $plugins {
    for old in ($before | where name == $plugin.name and filename != $plugin.target) {
      let shell = if $old.shell? != null { $"--shell ($old.shell | to nuon) " } else { '' }
      let undo = if (present $old.filename) { $"To go back to it: plugin add ($shell)($old.filename | to nuon)" } else {
        "That file is gone."
      }
      print $"The name ($old.name) was registered to ($old.filename), and is no longer. ($undo)"
    }
  }
}

# Asks the bridge which plugins it would take on, by letting it do so in a copy of the registry.
def report-unprotected [registry: string] {
  let before = (entries $registry)
  let bridge = ($before | where name == evergreen and name in $PLUGINS).filename
  let direct = ($before | where {|it| $it.name not-in $PLUGINS and $it.shell? == null }).name
  if ($bridge | is-empty) or ($direct | is-empty) { return }
  let folder = ($registry | path dirname)
  let draft = (workspace $folder | path join plugin.msgpackz)
  let names = (try {
    make-workspace $folder
    copy $registry $draft
    let code = 'plugin use --plugin-config plugin.msgpackz evergreen; evergreen add --all --plugin-config plugin.msgpackz'
    do { cd (workspace $folder); quietly $code {} } | ignore
    (entries $draft | where {|it| $it.name in $direct and $it.shell? != null }).name
  } catch { [] })
  sweep $folder
  if ($names | is-empty) { return }
  let verb = if ($names | length) == 1 { 'is' } else { 'are' }
  print $"($names | length) of your other plugins ($verb) stale, or will be after an upgrade of Nushell: ($names | str join ', ')."
  print "To keep them working, run this once: evergreen add --all"
}

# Nushell rejects a whole configuration that has `plugin use` of an unknown name.
def report-uses [names: list<string>] {
  let files = ([(try { $nu.config-path }) (try { $nu.env-path })] | compact)
  for file in $files {
    let text = (try { open --raw $file | decode utf-8 } catch { '' })
    for name in ($names | where {|name| $text =~ $"\(?m)^[^#\\n]*plugin\\s+use\\s.*\(\\b|nu_plugin_)($name)\\b" }) {
      print $"Take `plugin use ($name)` out of ($file), or Nushell will reject that file."
    }
  }
}

# Nushell loads the registry in order, and of two commands with one name the later wins.
def report-hidden [entries: list, names: list<string>] {
  let loaded = ($entries | each {|it| {name: $it.name, commands: ($it.commands? | default [] | get sig.name)} })
  for later in ($loaded | enumerate) {
    let winner = $later.item
    for loser in ($loaded | first $later.index | where {|it| $it.name in $names or $winner.name in $names }) {
      let hidden = ($loser.commands | where {|command| $command in $winner.commands })
      if ($hidden | is-empty) { continue }
      print $"The plugin ($winner.name) hides these commands of ($loser.name): ($hidden | sort | str join ', ')."
      print $"  To use those of ($loser.name), put `plugin use ($loser.name)` in config.nu, or run `plugin rm ($winner.name)`."
    }
  }
}

# ---- Places ----

# `$nu` has no registry under `nu -n`, nor on some releases while the configuration folder is missing.
def registry [] {
  let known = (try { $nu.plugin-path | path expand })
  resolve ($known | default (home-for XDG_CONFIG_HOME APPDATA .config | path join nushell plugin.msgpackz))
}

def own-folder [] { home-for XDG_DATA_HOME LOCALAPPDATA .local/share | path join $PROJECT }

# If the default folder is a link, what it leads to is the user's.
def is-own [folder: string] { (own-folder | path type) == dir and $folder == (resolve (own-folder)) }

def home-for [xdg: string, windows: string, unix: string] {
  let variables = ($env | transpose name value | where name in [$xdg $windows] and value != '')
  let chosen = ($variables | where name == $xdg)
  if ($chosen | is-not-empty) { return $chosen.0.value }
  match $nu.os-info.name {
    windows => $variables.0.value
    macos => ('~/Library/Application Support' | path expand)
    _ => ('~' | path expand | path join $unix)
  }
}

# The path as the registry has it. `path expand` follows no link in a path whose end is missing.
def resolve [path: string] {
  let full = ($path | path expand)
  if (missing $full | is-empty) { return $full }
  resolve ($full | path dirname) | path join ($full | path basename)
}

# The path and those of its parents that do not exist.
def missing [path: string] {
  let parent = ($path | path dirname)
  if (present $path) or $parent in ['' $path] { [] } else { [$path] | append (missing $parent) }
}

def present [path: string] { try { $path | path exists --no-symlink } catch { false } }

def contents [folder: string] {
  cd $folder
  ls --all | get name
}

# ---- Errors ----

# Runs code in another Nushell, to catch what it and its plugins print. Values reach it as variables, never as code.
def quietly [code: string, values: record] {
  let script = (['try {' $code '} catch {|error| print --stderr $error.msg $error.debug; exit 1 }'] | str join ' ')
  with-env $values { run-external $nu.current-exe '--no-config-file' '--commands' $script | complete }
}

# One line for what a failed command said. Each release and system has its own words for these.
def cause [said: string] {
  let known = ([
    [pattern text];
    ['(?i)no space left|not enough space|storage ?full' 'the disk is full']
    ['(?i)quota ?exceeded' 'the disk quota is used up']
    ['(?i)read-?only ?file ?system|write protected' 'the file system is read-only']
    ['(?i)permission ?denied|access is denied' 'permission denied']
    ['(?i)not ?a ?directory|(file|already) ?exists' 'a file is in the way of the folder']
  ] | where {|it| $said =~ $it.pattern })
  $known.text | append ($said | lines | str trim | where {|line| $line != '' }) | get 0? | default 'it was cut short'
}

def fail [message: string] {
  error make --unspanned {msg: $message}
}
