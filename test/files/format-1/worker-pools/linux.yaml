# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: worker-pools
name: Linux
spec:
  IsDefault: false
  Slug: linux
  SortOrder: 1
