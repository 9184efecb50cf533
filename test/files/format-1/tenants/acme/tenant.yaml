# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: tenants
name: Acme
spec:
  Connections:
    - Project: Web / EU
      Environments:
        - Production
  IsDisabled: false
  Slug: acme
  TenantTags:
    - Ring/Early
