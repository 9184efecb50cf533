# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: environments
name: Production
spec:
  AllowDynamicInfrastructure: false
  Slug: production
  SortOrder: 1
  UseGuidedFailure: false
