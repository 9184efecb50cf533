# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: lifecycles
name: Standard
spec:
  Phases:
    - Name: Test
      OptionalDeploymentTargets:
        - Test
    - Name: Production
      OptionalDeploymentTargets:
        - Production
  ReleaseRetentionPolicy:
    QuantityToKeep: 0
    ShouldKeepForever: true
    Strategy: Forever
    Unit: Days
  Slug: standard
  TentacleRetentionPolicy:
    QuantityToKeep: 0
    ShouldKeepForever: true
    Strategy: Forever
    Unit: Days
