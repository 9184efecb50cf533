import { describe, expect, test } from 'vitest';
import { differences, secret, secretsIn } from '../support/index.js';
import { followUpsOf, itemOf } from './report.js';
import { sharedRun } from './shared-run.js';

const key = (space) => secret(btoa(`key of ${space.name}`));
const GUID = '11111111-2222-3333-4444-555555555555';
const azure = { SubscriptionNumber: GUID, ClientId: GUID, TenantId: GUID };
const subjectKeys = { DeploymentSubjectKeys: ['space', 'project'], Audience: 'api://default' };

const accounts = (space) => ({
  UsernamePassword: { Username: 'deploy', Password: key(space) },
  Token: { Token: key(space) },
  SshKeyPair: { Username: 'deploy', PrivateKeyFile: key(space), PrivateKeyPassphrase: key(space) },
  AmazonWebServicesAccount: { AccessKey: 'EXAMPLE', SecretKey: key(space) },
  GoogleCloudAccount: { JsonKey: key(space) },
  AzureServicePrincipal: { ...azure, Password: key(space) },
  AzureSubscription: { SubscriptionNumber: GUID, CertificateBytes: key(space) },
  AzureOidc: { ...azure, ...subjectKeys },
  AmazonWebServicesOidcAccount: { RoleArn: 'arn:aws:iam::000000000000:role/deploy', ...subjectKeys },
  GenericOidcAccount: subjectKeys,
  GoogleCloudOidcAccount: subjectKeys,
  NotYetInvented: { Realm: { Names: ['north'] }, Passcode: key(space) },
});

const WITH_PASSWORD = [
  ...['NuGet', 'Docker', 'Maven', 'GitHub', 'Helm', 'OciRegistry', 'ArtifactoryGeneric', 'Npm', 'PyPi'],
  ...['AzureContainerRegistry', 'GoogleContainerRegistry', 'NotYetInvented'],
];
const feeds = (space) => ({
  ...Object.fromEntries(WITH_PASSWORD.map((type) => [type, { Username: 'deploy', Password: key(space) }])),
  AwsElasticContainerRegistry: { AccessKey: 'EXAMPLE', Region: 'eu-west-1', SecretKey: key(space) },
  S3: { AccessKey: 'EXAMPLE', UseMachineCredentials: false, SecretKey: key(space) },
  GcsStorage: { Project: 'shop', ServiceAccountJsonKey: key(space) },
});

const tentacle = { Uri: 'https://machine.example.com:10933/', Thumbprint: 'AB12' };
function endpoints(space) {
  const AccountId = space.id('accounts', 'Token');
  const ProxyId = space.id('proxies', 'Gateway');
  const DefaultWorkerPoolId = space.id('worker-pools', 'Linux');
  const certificate = space.id('certificates', 'Cluster');
  return {
    TentaclePassive: { ...tentacle, ProxyId },
    Ssh: { Host: 'machine.example.com', Port: 22, Fingerprint: 'SHA256:abc', AccountId, ProxyId },
    None: { DefaultWorkerPoolId },
    OfflineDrop: { Destination: { DestinationType: 'Artifact' }, SensitiveVariablesEncryptionPassword: key(space) },
    AzureWebApp: { AccountId, DefaultWorkerPoolId, WebAppName: 'shop', ResourceGroupName: 'shop' },
    AzureCloudService: { AccountId, DefaultWorkerPoolId, CloudServiceName: 'shop' },
    AwsEcsCluster: { AccountId, DefaultWorkerPoolId, ClusterName: 'shop', Region: 'eu-west-1' },
    AzureServiceFabricCluster: {
      DefaultWorkerPoolId,
      ClientCertVariable: certificate,
      AadUserCredentialPassword: key(space),
    },
    Kubernetes: {
      ClusterCertificate: certificate,
      Authentication: { AuthenticationType: 'KubernetesCertificate', ClientCertificate: certificate, AccountId },
      Container: { Image: 'tools', FeedId: space.id('feeds', 'Docker') },
      ProxyId,
      DefaultWorkerPoolId,
    },
    KubernetesTentacle: { TentacleEndpointConfiguration: { ...tentacle, CommunicationMode: 'Listening', ProxyId } },
    StepPackage: { DeploymentTargetTypeId: 'aws-ecs-target', DefaultWorkerPoolId, Inputs: { account: { AccountId } } },
    NotYetInvented: { Address: 'somewhere', AccountId },
  };
}

const STYLES = [
  ...['TentaclePassive', 'Ssh', 'None', 'OfflineDrop', 'AzureWebApp', 'AzureCloudService', 'AwsEcsCluster'],
  ...['AzureServiceFabricCluster', 'Kubernetes', 'KubernetesTentacle', 'StepPackage', 'NotYetInvented'],
];
const WORKER_STYLES = ['TentaclePassive', 'Ssh', 'KubernetesTentacle'];

/** One item of every type, named for it. */
function addEveryType(space, text: string) {
  space.environment('Test');
  space.proxy('Gateway');
  space.workerPool('Linux');
  space.certificate('Cluster');
  for (const [type, fields] of Object.entries(accounts(space)))
    space.account(type, { type, Description: text, ...fields });
  for (const [FeedType, fields] of Object.entries(feeds(space))) {
    space.feed(FeedType, { FeedType, FeedUri: `https://${text}.example.com`, ...fields });
  }
  for (const [style, fields] of Object.entries(endpoints(space))) {
    const Endpoint = { CommunicationStyle: style, ...fields };
    space.target(style, { environments: ['Test'], roles: [text], Endpoint });
    if (WORKER_STYLES.includes(style)) space.worker(style, { Endpoint, IsDisabled: text === 'old' });
  }
}

const TYPES = [
  ...Object.keys(accounts({})).map((type) => ['accounts', type]),
  ...Object.keys(feeds({})).map((type) => ['feeds', type]),
  ...STYLES.map((style) => ['targets', style]),
  ...WORKER_STYLES.map((style) => ['workers', style]),
];

describe('every type is created, with a follow-up for each of its secrets', () => {
  const run = sharedRun((source) => addEveryType(source, 'new'));
  test.for(TYPES)('%s: %s', ([kind, type]) => {
    expect(itemOf(run, kind, type)).toMatchObject({ outcome: 'created' });
    expect(differences(run.source[kind][type], run.after[kind][type])).toEqual([]);
    const addresses = followUpsOf(run, kind, type).flatMap(({ address }) => address ?? []);
    expect(new Set(addresses).size).toBe(Object.keys(secretsIn(run.source[kind][type])).length);
  });
});

describe("every type is updated, and keeps the destination's secrets", () => {
  const run = sharedRun(
    (source, destination) => {
      addEveryType(source, 'new');
      addEveryType(destination, 'old');
    },
    { mode: 'mirror-space' },
  );
  test.for(TYPES)('%s: %s', ([kind, type]) => {
    expect(itemOf(run, kind, type)).toMatchObject({ outcome: 'updated' });
    expect(differences(run.source[kind][type], run.after[kind][type])).toEqual([]);
    expect(secretsIn(run.after[kind][type])).toEqual(secretsIn(run.before[kind][type]));
  });
});

describe('a namesake of another type is left whole, since Octopus cannot change a type', () => {
  const run = sharedRun(
    (source, destination) => {
      source.account('Cloud', { type: 'Token' });
      source.feed('Packages', { FeedType: 'Docker' });
      source.stepTemplate('Notify');
      destination.account('Cloud');
      destination.feed('Packages', { Password: secret('kept') });
      destination.stepTemplate('Notify', { ActionType: 'Octopus.AwsRunScript' });
    },
    { mode: 'mirror-space', 'on-plan-error': 'continue' },
  );
  test.for([
    ['accounts', 'Cloud'],
    ['feeds', 'Packages'],
    ['step-templates', 'Notify'],
  ])('%s', ([kind, name]) => {
    expect(itemOf(run, kind, name).reason).toMatch(/type/i);
    expect(run.after).toEqual(run.before);
  });
});
