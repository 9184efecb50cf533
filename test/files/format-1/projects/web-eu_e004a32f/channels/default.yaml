# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: channels
name: Default
role: default
spec:
  IsDefault: true
  Slug: default
  Type: Lifecycle
