# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: tag-sets
name: Ring
spec:
  Scopes:
    - Tenant
  SortOrder: 0
  Tags:
    - Name: Early
      Description: null
      Color: "#333333"
  Type: MultiSelect
