# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: script-modules
name: Retry
spec:
  Language: Bash
  Script: |
    retry() {
      "$@" || "$@"
    }
