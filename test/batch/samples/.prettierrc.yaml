# Keeps Prettier away from the samples. Its JSON parser ignores requirePragma.
parser: yaml
requirePragma: true
