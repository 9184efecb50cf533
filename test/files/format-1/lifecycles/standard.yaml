# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: lifecycles
name: Standard
spec:
  Description: null
  Phases:
    - Name: Test
      IsPriorityPhase: false
      OptionalDeploymentTargets:
        - Test
    - Name: Production
      IsPriorityPhase: false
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
