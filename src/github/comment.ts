import type { getOctokit } from '@actions/github';
import { messageOf, UserError } from '../model/errors.js';
import type { Host } from '../model/host.js';
import type { RunResult } from '../model/result.js';
import { renderSummary } from '../report/index.js';
import { commentMarker } from './comment-marker.js';
import { failOnOf, type Publishing, typedValue } from './publishing.js';

type Octokit = ReturnType<typeof getOctokit>;
type Thread = { owner: string; repo: string; issue_number: number };

/** GitHub allows 65,536 characters. Counting bytes errs on the safe side, and the margin holds the marker and link. */
const MAX_BYTES = 64_000;
const TIMEOUT_MS = 30_000;
const TIMEOUT_WHEN_CANCELLED_MS = 1_500;

const PERMISSION_CURE =
  'Add "pull-requests: write" to the permissions of the job. The token of a pull request from a fork cannot comment.';

/** Keeps one comment per source and destination on the pull request that started the workflow, if one did. */
export async function postComment(result: RunResult, publishing: Publishing): Promise<void> {
  const { settings, host } = publishing;
  const isWanted = settings?.commentOnPr ?? /^(true|yes|on|1)$/i.test(typedValue(publishing, 'comment-on-pr') ?? '');
  if (!isWanted) return;

  // Most runs post nothing, and should not wait for Octokit to load.
  const { context, getOctokit } = await import('@actions/github');
  const { pull_request: pullRequest, issue } = context.payload;
  const number = pullRequest?.number ?? (issue?.pull_request ? issue.number : undefined);
  if (number === undefined) return;
  const token = settings?.githubToken ?? typedValue(publishing, 'github-token');
  if (!token) throw new UserError('there is no token. Set github-token.');

  const marker = commentMarker(publishing);
  const thread = { ...context.repo, issue_number: number };
  const runUrl = `${context.serverUrl}/${thread.owner}/${thread.repo}/actions/runs/${context.runId}`;
  const runLink = context.runId ? `\n<sub>[Workflow run](${runUrl})</sub>\n` : '';
  const body = `${marker.line}\n${renderSummary(result, failOnOf(publishing), MAX_BYTES)}${runLink}`;
  await withinTime(upsert(getOctokit(token), thread, body, marker.marks), host).catch((error) => {
    const isForbidden = error?.status === 403 || error?.status === 404;
    throw isForbidden ? new UserError(`${messageOf(error)}. ${PERMISSION_CURE}`) : error;
  });
}

async function upsert(octokit: Octokit, thread: Thread, body: string, marks: (body: string) => boolean): Promise<void> {
  const { issues } = octokit.rest;
  for await (const page of octokit.paginate.iterator(issues.listComments, { ...thread, per_page: 100 })) {
    for (const comment of page.data.filter((candidate) => marks(candidate.body ?? ''))) {
      // Anyone can paste the marker. A person's comment is ours only if the token is that person's.
      if (comment.user?.type === 'User' && comment.user.login !== (await loginOf(octokit))) continue;
      await issues.updateComment({ owner: thread.owner, repo: thread.repo, comment_id: comment.id, body });
      return;
    }
  }
  await issues.createComment({ ...thread, body });
}

/** A workflow's own token belongs to no user, and is refused here. */
async function loginOf(octokit: Octokit): Promise<string | undefined> {
  const answer = await octokit.rest.users.getAuthenticated().catch(() => undefined);
  return answer?.data.login;
}

function withinTime(work: Promise<void>, { signal }: Pick<Host, 'signal'>): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUpIn = (ms: number): unknown =>
      setTimeout(() => reject(new UserError('GitHub did not answer in time.')), ms).unref();
    giveUpIn(signal.aborted ? TIMEOUT_WHEN_CANCELLED_MS : TIMEOUT_MS);
    signal.addEventListener('abort', () => giveUpIn(TIMEOUT_WHEN_CANCELLED_MS), { once: true });
    work.then(resolve, reject);
  });
}
