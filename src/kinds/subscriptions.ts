import { type KindDefinition, permissionsNamed } from './definition.js';
import { locals, ONCE, refersTo } from './form/shape.js';

// The teams decide which events a notification may reveal, so they limit as the filters do.
const teams = refersTo('teams', 'limit');

export const subscriptions: KindDefinition = {
  noun: 'subscription',
  route: 'subscriptions',
  page: (id) => `configuration/subscriptions/${id}`,
  permissions: permissionsNamed('Subscription'),
  shape: {
    fields: {
      IsDisabled: ONCE,
      EventNotificationSubscription: {
        fields: {
          EmailTeams: teams,
          WebhookTeams: teams,
          Filter: {
            fields: {
              Users: refersTo('users', 'limit'),
              Projects: refersTo('projects', 'limit'),
              ProjectGroups: refersTo('project-groups', 'limit'),
              Environments: refersTo('environments', 'limit'),
              Tenants: refersTo('tenants', 'limit'),
              Tags: refersTo('tags', 'limit'),
            },
          },
          ...locals('EmailDigestLastProcessed', 'EmailDigestLastProcessedEventAutoId'),
          ...locals('WebhookLastProcessed', 'WebhookLastProcessedEventAutoId'),
        },
      },
    },
  },
};
