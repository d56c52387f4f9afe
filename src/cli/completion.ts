import { basename } from "node:path";
import { RULES } from "../engine/catalog.js";
import { ASSUMPTIONS } from "../python/proofs/assumptions.js";
import { COMMANDS, ROWS } from "./command-line.js";
import { UsageError } from "./exit-status.js";
import { dashed, type Flag, type Flags, spellingsOf } from "./flag-table.js";

type Row = [name: string, flag: Flag];

// The scripts are written from the tables of flags. Those of yargs start Node at each Tab, and offer the commands in
// place of the paths.
const RULE_NAMES = [...RULES, ...ASSUMPTIONS].map(({ name }) => name).join(" ");
const WITH_VALUES = ROWS.filter(([, { type }]) => type === "string");
const ANY_WITH_VALUE = WITH_VALUES.flatMap(dashedSpellingsOf).join("|");

/** With no `shell`, the script is for the login shell. Throws a UsageError. */
export function completionScript(shell: string): string {
  const name = shell || basename(process.env.SHELL ?? "bash", ".exe");
  if (name.includes("bash")) return bashScript();
  if (name.includes("zsh")) return zshScript();
  throw new UsageError(`--completion needs bash or zsh, and your shell is ${name}`);
}

function dashedSpellingsOf([name, flag]: Row): string[] {
  return spellingsOf(name, flag).map(dashed);
}

function bashScript(): string {
  const valueCases = WITH_VALUES.flatMap(([name, flag]) => {
    const words = (flag.completions ?? flag.choices)?.join(" ");
    return words ? [`    ${dashedSpellingsOf([name, flag]).join("|")}) words="${words}" ;;`] : [];
  });
  const flagWords = (flags: Flags): string => Object.entries(flags).flatMap(dashedSpellingsOf).join(" ");

  return `# Completion for kwfix in bash. In ~/.bashrc: eval "$(kwfix --completion bash)"
_kwfix() {
  local current=\${COMP_WORDS[COMP_CWORD]} first= flag= words= only_paths= word
  COMPREPLY=()
  # Finds the first argument, and the flag that waits for a value. Bash makes a word of the = in --flag=value.
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $flag ]]; then
      [[ $word == = ]] || flag=
      continue
    fi
    case $word in
      --) only_paths=1; break ;;
      ${ANY_WITH_VALUE}) flag=$word ;;
      -?*) ;;
      *) first=\${first:-$word} ;;
    esac
  done
  [[ $only_paths ]] && return
  [[ $flag && $current == = ]] && current=

  case $flag in
${valueCases.join("\n")}
    "")
      case $first:$current in
        batch:-*) words="${flagWords(COMMANDS.batch)}" ;;
        rules:-*) words="${flagWords(COMMANDS.rules)}" ;;
        rules:*) words="${RULE_NAMES}" ;;
        *:-*) words="${flagWords(COMMANDS.fix)}" ;;
        :*)
          for word in $(compgen -W "batch rules" -- "$current"); do COMPREPLY+=("$word"); done
          # Bash offers paths only if nothing else fits, so here they are added.
          if ((\${#COMPREPLY[@]})); then
            compopt -o filenames 2>/dev/null
            while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
          fi
          return 0 ;;
      esac ;;
  esac
  # In a list, only the part after the last comma is completed.
  local last=\${current##*,}
  for word in $(compgen -W "$words" -- "$last"); do COMPREPLY+=("\${current%"$last"}$word"); done
}
complete -o bashdefault -o default -F _kwfix kwfix
`;
}

function zshScript(): string {
  const specs = (flags: Flags): string =>
    Object.entries(flags)
      .flatMap(zshSpecs)
      .map((spec) => `        '${spec.replaceAll("'", "'\\''")}' \\\n`)
      .join("");

  return `#compdef kwfix
# Completion for kwfix in zsh. In ~/.zshrc, after compinit: eval "$(kwfix --completion zsh)"
_kwfix() {
  local first index
  for ((index = 2; index < CURRENT; index++)); do
    case $words[index] in
      --) break ;;
      ${ANY_WITH_VALUE}) ((index++)) ;;
      -?*) ;;
      *) first=$words[index]; break ;;
    esac
  done
  case $first in
    batch)
      _arguments -s -S \\
${specs(COMMANDS.batch)}        '*:repository:_files -/' ;;
    rules)
      _arguments -s -S \\
${specs(COMMANDS.rules)}        '1:command:(rules)' '2:rule:(${RULE_NAMES})' ;;
    *)
      _arguments -s -S \\
${specs(COMMANDS.fix)}        '1: : _alternative "commands:command:(batch rules)" "files:path:_files"' '*:path:_files' ;;
  esac
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _kwfix "$@"; else compdef _kwfix kwfix; fi
`;
}

/** In the form that `_arguments` takes. */
function zshSpecs([name, flag]: Row): string[] {
  const description = `[${flag.description.replace(/[\\[\]:]/g, "\\$&")}]`;
  const choices = flag.choices ? `(${flag.choices.join(" ")})` : "_files";
  const action = flag.completions ? `_sequence compadd - ${flag.completions.join(" ")}` : choices;
  return dashedSpellingsOf([name, flag]).map((spelling) => {
    if (spelling === `--no-${name}`) return `${spelling}[The opposite of --${name}]`;
    if (flag.type === "boolean") return spelling + description;
    return `${flag.array ? "*" : ""}${spelling}${spelling.startsWith("--") ? "=" : "+"}${description}:${name}:${action}`;
  });
}
