import { unescape as percentDecoded } from "node:querystring";

const SCHEME_END = "://";
const TOKEN_PREFIXES = ["ghp_", "gho_", "ghs_", "ghu_", "github_pat_", "glpat-"];
const SHORTEST_UNPREFIXED_TOKEN = 32;
// A shorter secret, hidden wherever it occurs, would give itself away by garbling ordinary words.
const SHORTEST_HIDDEN_SECRET = 4;

export interface Redacted {
  /** The address without its secrets. */
  readonly address: string;
  readonly secrets: readonly string[];
}

/** Takes the password out of a git address, and also a user name that is an access token. */
export function redact(address: string): Redacted {
  const schemeEnd = address.indexOf(SCHEME_END);
  const start = schemeEnd < 0 ? 0 : schemeEnd + SCHEME_END.length;
  const rest = address.slice(start);
  const at = endOfUserInfo(rest, schemeEnd >= 0);
  if (at < 0) return { address, secrets: [] };

  const [user = "", ...passwordParts] = rest.slice(0, at).split(":");
  const userIsToken = schemeEnd >= 0 && isToken(user);
  const shownUser = userIsToken || user === "" ? "" : `${user}@`;
  const secrets = [passwordParts.join(":"), userIsToken ? user : ""].filter(Boolean);
  return {
    address: address.slice(0, start) + shownUser + rest.slice(at + 1),
    secrets: [...new Set(secrets.flatMap((secret) => [secret, percentDecoded(secret)]))],
  };
}

/** Removes the given secrets from free text, and the password of any URL in it. */
export function hideSecrets(text: string, secrets: readonly string[] = []): string {
  const withoutUrlPasswords = text.replace(/\S+/g, (word) => (word.includes(SCHEME_END) ? redact(word).address : word));
  return secrets
    .filter((secret) => secret.length >= SHORTEST_HIDDEN_SECRET)
    .reduce((hidden, secret) => hidden.replaceAll(secret, "***"), withoutUrlPasswords);
}

// `URL` would not do: it rejects the very addresses whose password was pasted in unescaped.
function endOfUserInfo(rest: string, hasScheme: boolean): number {
  const authority = upToSlash(rest, 0);
  const at = authority.lastIndexOf("@");
  // The colons of `[::1]` are no password's.
  const mayHavePassword = hasScheme && !authority.startsWith("[") && (authority.split("@")[0] ?? "").includes(":");
  // `user:12/x@host/path` may also be a port and a path. It is safer to hide too much.
  const beforeHost = rest.lastIndexOf("@", rest.lastIndexOf("/"));
  if (mayHavePassword && beforeHost > authority.length) return beforeHost;
  // `git@host:app.git` has no password, and `git:secret@host:app.git` has.
  if (at >= 0) return hasScheme || authority.slice(0, at).includes(":") ? at : -1;

  // `user:se/cret@host`, where what follows the colon is no port.
  const isPort = !Number.isNaN(Number(authority.slice(authority.indexOf(":") + 1)));
  const laterAt = rest.indexOf("@");
  return mayHavePassword && !isPort && laterAt >= 0 ? upToSlash(rest, laterAt).lastIndexOf("@") : -1;
}

function upToSlash(text: string, from: number): string {
  const slash = text.indexOf("/", from);
  return slash < 0 ? text : text.slice(0, slash);
}

function isToken(user: string): boolean {
  return user.length >= SHORTEST_UNPREFIXED_TOKEN || TOKEN_PREFIXES.some((prefix) => user.startsWith(prefix));
}
