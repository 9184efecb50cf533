# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: triggers
name: Nightly
spec:
  Action:
    ActionType: RunRunbook
    EnvironmentIds:
      - Production
    RunbookId: Backup
    TenantIds: []
    TenantTags: []
  Filter:
    CronExpression: 0 0 3 * * *
    FilterType: CronExpressionSchedule
    Timezone: UTC
  IsDisabled: false
