# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: channels
name: Hotfix
spec:
  Slug: hotfix
  Type: Lifecycle
