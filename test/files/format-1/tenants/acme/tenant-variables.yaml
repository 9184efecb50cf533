# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: tenant-variables
spec:
  Values:
    - Project: Web / EU
      Template: Host
      Value: acme.example.com
      Environment: Production
    - VariableSet: Shared
      Template: Currency
      Value: EUR
