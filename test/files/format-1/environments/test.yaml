# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: environments
name: Test
spec:
  AllowDynamicInfrastructure: false
  Slug: test
  SortOrder: 0
  UseGuidedFailure: false
