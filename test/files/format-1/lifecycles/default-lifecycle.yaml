# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: lifecycles
name: Default Lifecycle
spec:
  ReleaseRetentionPolicy:
    QuantityToKeep: 0
    ShouldKeepForever: true
    Strategy: Forever
    Unit: Days
  Slug: default-lifecycle
  TentacleRetentionPolicy:
    QuantityToKeep: 0
    ShouldKeepForever: true
    Strategy: Forever
    Unit: Days
