# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: targets
name: web-1
spec:
  Endpoint:
    CommunicationStyle: TentaclePassive
    ProxyId: null
    Thumbprint: 1A2B3C4D5E6F1A2B3C4D5E6F1A2B3C4D5E6F1A2B
    Uri: https://web-1.example.com:10933/
  EnvironmentIds:
    - Production
  IsDisabled: false
  MachinePolicyId: Default Machine Policy
  Roles:
    - web
  Slug: web-1
  TenantIds:
    - Acme
  TenantedDeploymentParticipation: TenantedOrUntenanted
  Thumbprint: 1A2B3C4D5E6F1A2B3C4D5E6F1A2B3C4D5E6F1A2B
  Uri: https://web-1.example.com:10933/
