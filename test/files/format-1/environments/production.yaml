# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: environments
name: Production
spec:
  Description: null
  AllowDynamicInfrastructure: false
  EnvironmentTags: []
  ExtensionSettings: []
  Slug: production
  SortOrder: 1
  UseGuidedFailure: false
