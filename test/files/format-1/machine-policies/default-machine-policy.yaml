# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: machine-policies
name: Default Machine Policy
role: default
spec:
  ConnectionConnectTimeout: "00:01:00"
  ConnectionRetryCountLimit: 5
  ConnectionRetrySleepInterval: "00:00:01"
  ConnectionRetryTimeLimit: "00:05:00"
  IsDefault: true
  MachineCleanupPolicy:
    DeleteMachinesBehavior: DoNotDelete
    DeleteMachinesElapsedTimeSpan: "00:00:00"
  MachineConnectivityPolicy:
    MachineConnectivityBehavior: ExpectedToBeOnline
  MachineHealthCheckPolicy:
    BashHealthCheckPolicy:
      RunType: InheritFromDefault
      ScriptBody: null
    HealthCheckInterval: 1.00:00:00
    HealthCheckType: RunScript
    PowerShellHealthCheckPolicy:
      RunType: InheritFromDefault
      ScriptBody: null
  MachineUpdatePolicy:
    CalamariUpdateBehavior: UpdateOnDeployment
    TentacleUpdateAccountId: null
    TentacleUpdateBehavior: NeverUpdate
  PollingRequestQueueTimeout: "00:02:00"
