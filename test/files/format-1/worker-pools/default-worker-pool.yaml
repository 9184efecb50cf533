# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: worker-pools
name: Default Worker Pool
role: default
spec:
  IsDefault: true
  Slug: default-worker-pool
  SortOrder: 0
